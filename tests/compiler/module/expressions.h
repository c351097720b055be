/* C that must mean the same on a module as on a 64-bit host. Define EXPRESSION(value), then include
 * this where a and b are uint64_t, and x and y are the same as int64_t. */

/* long */
EXPRESSION((long)(int)a *(int)b >> 20)
EXPRESSION((unsigned long)a / (b | 1))
EXPRESSION(1UL << (a & 63))
EXPRESSION(~0lu >> (b & 63))
EXPRESSION((int)a * 3L + 0x7fffffffL)
EXPRESSION(sizeof(long unsigned const int) + sizeof(long long) + sizeof(__typeof__(1l)))
EXPRESSION(x<LONG_MAX / 3 && x> LONG_MIN / 5 && b < ULONG_MAX / 2)
EXPRESSION(__builtin_clzl(a | 1) + 64 * __builtin_ctzl(b | 1ull << 63))
EXPRESSION(__builtin_popcountl(a) + 128 * __builtin_ffsl(y))
EXPRESSION(labs(x / 2) + ldiv(x / 2, 7).rem)
EXPRESSION(__builtin_uaddl_overflow(a, b, &(unsigned long){0}))
EXPRESSION(__builtin_expect(x &y, 0))
EXPRESSION(_Generic(x, int : 1, long : 2, long long : 2))

/* Comparisons, choices and shifts of 64 bits */
EXPRESSION((a < b) + 2 * (a <= b) + 4 * (a > b) + 8 * (a >= b) + 16 * (a == b) + 32 * (a != b))
EXPRESSION((x < y) + 2 * (x <= y) + 4 * (x > y) + 8 * (x >= y) + 16 * (x < 0) + 32 * (y > -2))
EXPRESSION(a < b ? a : b)
EXPRESSION(x > y ? x : y)
EXPRESSION(a == b ? 5 : a > 0xffffffff ? b : 7)
EXPRESSION(a << (b & 63))
EXPRESSION(a >> (b & 63))
EXPRESSION(x >> (b & 63))
EXPRESSION(a << (b & 63) | a >> (-b & 63))

/* Products */
EXPRESSION((uint8_t)a *(uint8_t)b)
EXPRESSION((int8_t)a *(uint8_t)b)
EXPRESSION((int16_t)a *(int16_t)b)
EXPRESSION((uint8_t)((uint8_t)a *(uint8_t)b))
EXPRESSION((uint16_t)((uint32_t)(uint16_t)a *(uint16_t)b))
EXPRESSION((uint32_t)a * 104u + (uint32_t)b * -15u)
EXPRESSION((uint32_t)a * 0x80000001u + (uint32_t)b * 0x9e3779b9u)
EXPRESSION(a * 1000 + b * (uint64_t)-7)
EXPRESSION(a * 0xe000000000000003u + b * 0x8000000000000000u)
EXPRESSION((uint32_t)a / ((uint32_t)b | 1) ^ (uint32_t)a % ((uint32_t)b | 1))
EXPRESSION((int32_t)a / 10 + (int32_t)a % 10)
