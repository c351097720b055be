/* C that test_translator.c runs both natively and on a module: every instruction, every helper, and
 * every kind of control flow. */
#ifndef TESTS_SIM_MODULE_OPERATIONS_H
#define TESTS_SIM_MODULE_OPERATIONS_H

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* X(name, assembly of %1 and %2 into %0, the same in C of a and b). The compiler might pick other
 * instructions for the C, so the module runs the assembly. */
#define INSTRUCTIONS(X)                                                                            \
    X(add, "add %0, %1, %2", a + b)                                                                \
    X(sub, "sub %0, %1, %2", a - b)                                                                \
    X(sll, "sll %0, %1, %2", a << b % 32)                                                          \
    X(srl, "srl %0, %1, %2", a >> b % 32)                                                          \
    X(sra, "sra %0, %1, %2", (int32_t)a >> b % 32)                                                 \
    X(slt, "slt %0, %1, %2", (int32_t)a < (int32_t)b)                                              \
    X(sltu, "sltu %0, %1, %2", a < b)                                                              \
    X(xor_, "xor %0, %1, %2", a ^ b)                                                               \
    X(or_, "or %0, %1, %2", a | b)                                                                 \
    X(and_, "and %0, %1, %2", (a & b))                                                             \
    X(addi, "addi %0, %1, -2048", a - 2048)                                                        \
    X(slti, "slti %0, %1, -1", (int32_t)a < -1)                                                    \
    X(sltiu, "sltiu %0, %1, -1", a < UINT32_MAX)                                                   \
    X(xori, "xori %0, %1, -3", a ^ ~2u)                                                            \
    X(ori, "ori %0, %1, 2047", a | 2047)                                                           \
    X(andi, "andi %0, %1, -16", a & ~15u)                                                          \
    X(slli, "slli %0, %1, 31", a << 31)                                                            \
    X(srli, "srli %0, %1, 7", a >> 7)                                                              \
    X(srai, "srai %0, %1, 7", (int32_t)a >> 7)                                                     \
    X(lui, "lui %0, 0xfedcb", 0xfedcb000)                                                          \
    X(auipc, "auipc t0, 0; auipc %0, 1; sub %0, %0, t0", 4100)                                     \
    X(zero, "add x0, %1, %2; fence; sub %0, x0, %1", -a)                                           \
    X(andn, "andn %0, %1, %2", a & ~b)                                                             \
    X(orn, "orn %0, %1, %2", a | ~b)                                                               \
    X(xnor, "xnor %0, %1, %2", ~(a ^ b))                                                           \
    X(min, "min %0, %1, %2", (int32_t)a < (int32_t)b ? a : b)                                      \
    X(max, "max %0, %1, %2", (int32_t)a > (int32_t)b ? a : b)                                      \
    X(minu, "minu %0, %1, %2", a < b ? a : b)                                                      \
    X(maxu, "maxu %0, %1, %2", a > b ? a : b)                                                      \
    X(rol, "rol %0, %1, %2", a << b % 32 | a >> -b % 32)                                           \
    X(ror, "ror %0, %1, %2", a >> b % 32 | a << -b % 32)                                           \
    X(rori, "rori %0, %1, 5", a >> 5 | a << 27)                                                    \
    X(clz, "clz %0, %1", __builtin_clzll((uint64_t)a << 32 | 1u << 31))                            \
    X(ctz, "ctz %0, %1", __builtin_ctzll(a | 1ull << 32))                                          \
    X(cpop, "cpop %0, %1", __builtin_popcount(a))                                                  \
    X(sext_b, "sext.b %0, %1", (int8_t)a)                                                          \
    X(sext_h, "sext.h %0, %1", (int16_t)a)                                                         \
    X(zext_h, "zext.h %0, %1", a & 0xffff)                                                         \
    X(rev8, "rev8 %0, %1", __builtin_bswap32(a))                                                   \
    X(orc_b, "orc.b %0, %1",                                                                       \
      ANY_OF(0xffu) | ANY_OF(0xff00u) | ANY_OF(0xff0000u) | ANY_OF(~0u << 24))                     \
    X(beq, BRANCH(beq), a == b)                                                                    \
    X(bne, BRANCH(bne), a != b)                                                                    \
    X(blt, BRANCH(blt), (int32_t)a < (int32_t)b)                                                   \
    X(bge, BRANCH(bge), (int32_t)a >= (int32_t)b)                                                  \
    X(bltu, BRANCH(bltu), a < b)                                                                   \
    X(bgeu, BRANCH(bgeu), a >= b)                                                                  \
    X(jal, "mv %0, %1; j 1f; mv %0, %2; 1:", a)                                                    \
    X(lb, "sw %1, 0(%3); lb %0, 3(%3)", (int8_t)(a >> 24))                                         \
    X(lbu, "sw %1, 0(%3); lbu %0, 3(%3)", a >> 24)                                                 \
    X(lh, "sw %1, 0(%3); lh %0, 2(%3)", (int16_t)(a >> 16))                                        \
    X(lhu, "sw %1, 0(%3); lhu %0, 2(%3)", a >> 16)                                                 \
    X(sb, "sw %1, 0(%3); sb %2, 1(%3); lw %0, 0(%3)", (a & ~0xff00u) | (b & 0xff) << 8)            \
    X(sh, "addi t0, %3, 4; sw %1, -4(t0); sh %2, -2(t0); lw %0, -4(t0)", (a & 0xffff) | b << 16)

#define ANY_OF(mask) ((a & (mask)) ? (mask) : 0)
#define BRANCH(name) "li %0, 1; " #name " %1, %2, 1f; li %0, 0; 1:"

#ifdef __riscv
/* NOLINTBEGIN(bugprone-macro-parentheses): assembly must be a bare string */
#define DEFINE_INSTRUCTION(name, assembly, meaning)                                                \
    static uint64_t run_##name(uint64_t x, uint64_t y)                                             \
    {                                                                                              \
        uint32_t result, memory;                                                                   \
        __asm__(assembly                                                                           \
                : "=&r"(result)                                                                    \
                : "r"((uint32_t)x), "r"((uint32_t)y), "r"(&memory)                                 \
                : "t0", "memory");                                                                 \
        return result;                                                                             \
    }
/* NOLINTEND(bugprone-macro-parentheses) */
#else
#define DEFINE_INSTRUCTION(name, assembly, meaning)                                                \
    static uint64_t run_##name(uint64_t x, uint64_t y)                                             \
    {                                                                                              \
        uint32_t a = (uint32_t)x, b = (uint32_t)y;                                                 \
        (void)a, (void)b;                                                                          \
        return (uint32_t)(meaning);                                                                \
    }
#endif
INSTRUCTIONS(DEFINE_INSTRUCTION)

typedef union number {
    uint64_t u64;
    int64_t i64;
    uint32_t u32;
    int32_t i32;
    float f32;
    double f64;
} number;

/* Which NaN comes out is up to the machine. */
static uint64_t bits_of(double value)
{
    return __builtin_isnan(value) ? 1 : (number){.f64 = value}.u64;
}

static uint64_t bits_of_float(float value)
{
    return __builtin_isnan(value) ? 1 : (number){.f32 = value}.u32;
}

/* Recursion, and calls that are not the last thing that a function does. */
static __attribute__((noinline)) uint64_t walk_tree(uint64_t seed, uint32_t depth)
{
    if (depth == 0)
        return seed;
    return walk_tree(seed + depth, depth - 1) ^ walk_tree(seed << 1, depth - 1) >> 1;
}

/* A table of jumps inside a loop, with many values alive across it. */
static uint64_t interpret(uint64_t code, uint64_t x)
{
    uint64_t y = 1, z = 2;
    for (; code; code >>= 3) {
        /* clang-format off */
        switch (code & 7) {
        case 0: x += y; break;
        case 1: y ^= x >> 7; break;
        case 2: z -= x; /* fall through */
        case 3: x = x << 3 | z >> 61; break;
        case 4: y = walk_tree(z, 2); break;
        case 5: continue;
        case 6: z = x < y ? x : y; break;
        default: y = ~y;
        }
        /* clang-format on */
        x++;
    }
    return x ^ y ^ z;
}

static __attribute__((noinline)) uint64_t sum_arguments(int count, ...)
{
    va_list arguments;
    va_start(arguments, count);
    uint64_t sum = 0;
    while (count-- > 0) {
        sum = sum << 1 ^ va_arg(arguments, uint32_t);
        sum += va_arg(arguments, uint64_t);
    }
    va_end(arguments);
    return sum;
}

typedef struct bundle {
    uint64_t words[9];
} bundle;

static __attribute__((noinline)) bundle sorted(bundle b)
{
    for (int i = 1; i < 9; i++)
        for (int j = i; j > 0 && (int64_t)b.words[j] < (int64_t)b.words[j - 1]; j--) {
            uint64_t larger = b.words[j - 1];
            b.words[j - 1] = b.words[j];
            b.words[j] = larger;
        }
    return b;
}

static uint64_t sign_of(int order)
{
    return order < 0 ? 2 : order > 0;
}

static uint64_t place_in(const char *text, const void *found)
{
    return found ? (uint64_t)((const char *)found - text) : 99;
}

static uint64_t use_strings(uint64_t x, uint64_t y)
{
    char a[16] = {0}, b[16] = {0}, both[40];
    for (unsigned i = 0; i < x % 12; i++)
        a[i] = " -12"[x >> (8 + 2 * i) & 3];
    for (unsigned i = 0; i < y % 4; i++)
        b[i] = " -12"[y >> (8 + 2 * i) & 3];
    memset(both, (int)y, sizeof both);
    /* NOLINTBEGIN(clang-analyzer-security.insecureAPI.strcpy) */
    strncat(strcat(strcpy(both, a), b), a, 16 + y % 5);
    /* NOLINTEND(clang-analyzer-security.insecureAPI.strcpy) */
    strncpy(both + 20, b, 16 + x % 4);
    memmove(both + x % 9, both + y % 9, (x >> 4) % 30);
    memset(both + y % 5, (int)x, (y >> 4) % 11);
    uint64_t facts[] = {strlen(a),
                        sign_of(strcmp(a, b)),
                        sign_of(strncmp(a, b, 2)),
                        sign_of(memcmp(a, both, x % 16)),
                        place_in(a, strchr(a, b[0])),
                        place_in(a, strrchr(a, b[0])),
                        place_in(a, strstr(a, b)),
                        place_in(a, memchr(a, '1', y % 16)),
                        (uint32_t)atoi(b)};
    uint64_t digest = 0;
    for (unsigned i = 0; i < sizeof both; i++)
        digest = (digest << 5 | digest >> 59) + (uint8_t)both[i] + facts[i % 9];
    return digest;
}

#define DIVISIBLE(x, y, least) ((y) != 0 && ((x) != (least) || (y) != -1))
#define WITHIN(value, low, high, type)                                                             \
    ((value) > (low) && (value) < (high) ? (uint64_t)(type)(value) : 0)
#define RELATIONS(x, y)                                                                            \
    (((x) == (y)) | ((x) < (y)) << 1 | ((x) <= (y)) << 2 | ((x) > (y)) << 3 | ((x) >= (y)) << 4)

/* X(name, C of the numbers a and b) */
#define EXPRESSIONS(X)                                                                             \
    X(multiply_32, (uint32_t)(a.u32 * b.u32))                                                      \
    X(multiply_64, (a.u64 * b.u64))                                                                \
    X(divide_u32, b.u32 ? a.u32 / b.u32 : 0)                                                       \
    X(modulo_u32, b.u32 ? a.u32 % b.u32 : 0)                                                       \
    X(divide_i32, DIVISIBLE(a.i32, b.i32, INT32_MIN) ? a.i32 / b.i32 : 0)                          \
    X(modulo_i32, DIVISIBLE(a.i32, b.i32, INT32_MIN) ? a.i32 % b.i32 : 0)                          \
    X(divide_u64, b.u64 ? a.u64 / b.u64 : 0)                                                       \
    X(modulo_u64, b.u64 ? a.u64 % b.u64 : 0)                                                       \
    X(divide_i64, DIVISIBLE(a.i64, b.i64, INT64_MIN) ? a.i64 / b.i64 : 0)                          \
    X(modulo_i64, DIVISIBLE(a.i64, b.i64, INT64_MIN) ? a.i64 % b.i64 : 0)                          \
    X(shift_left, a.u64 << b.u32 % 64)                                                             \
    X(shift_right, a.u64 >> b.u32 % 64)                                                            \
    X(shift_signed, a.i64 >> b.u32 % 64)                                                           \
    X(add_64, (a.u64 + b.u64) ^ (a.u64 - b.u64) << 1)                                              \
    X(relate_64, RELATIONS(a.u64, b.u64) << 8 | RELATIONS(a.i64, b.i64))                           \
    X(add_f32, bits_of_float(a.f32 + b.f32))                                                       \
    X(subtract_f32, bits_of_float(a.f32 - b.f32))                                                  \
    X(multiply_f32, bits_of_float(a.f32 *b.f32))                                                   \
    X(divide_f32, bits_of_float(a.f32 / b.f32))                                                    \
    X(relate_f32, RELATIONS(a.f32, b.f32))                                                         \
    X(differ_f32, a.f32 != b.f32)                                                                  \
    X(f32_to_i32, WITHIN(a.f32, -2e9f, 2e9f, int32_t))                                             \
    X(f32_to_u32, WITHIN(a.f32, -1, 4e9f, uint32_t))                                               \
    X(f32_to_i64, WITHIN(a.f32, -9e18f, 9e18f, int64_t))                                           \
    X(f32_to_u64, WITHIN(a.f32, -1, 18e18f, uint64_t))                                             \
    X(f32_from_32, bits_of_float((float)a.i32) << 32 | bits_of_float((float)b.u32))                \
    X(f32_from_64, bits_of_float((float)a.i64) << 32 | bits_of_float((float)b.u64))                \
    X(add_f64, bits_of(a.f64 + b.f64))                                                             \
    X(subtract_f64, bits_of(a.f64 - b.f64))                                                        \
    X(multiply_f64, bits_of(a.f64 *b.f64))                                                         \
    X(divide_f64, bits_of(a.f64 / b.f64))                                                          \
    X(relate_f64, RELATIONS(a.f64, b.f64))                                                         \
    X(differ_f64, a.f64 != b.f64)                                                                  \
    X(f64_to_i32, WITHIN(a.f64, -2e9, 2e9, int32_t))                                               \
    X(f64_to_u32, WITHIN(a.f64, -1, 4e9, uint32_t))                                                \
    X(f64_to_i64, WITHIN(a.f64, -9e18, 9e18, int64_t))                                             \
    X(f64_to_u64, WITHIN(a.f64, -1, 18e18, uint64_t))                                              \
    X(f64_from_32, bits_of(a.i32) ^ bits_of(b.u32) >> 1)                                           \
    X(f64_from_64, bits_of((double)a.i64) ^ bits_of((double)b.u64) >> 1)                           \
    X(widen, bits_of(a.f32))                                                                       \
    X(narrow, bits_of_float((float)a.f64))                                                         \
    X(recursion, walk_tree(a.u64, b.u32 % 7))                                                      \
    X(switches, interpret(a.u64, b.u64))                                                           \
    X(variadic, sum_arguments(4, a.u32, b.u64, 2u, a.u64, b.u32, ~a.u64, 4u, ~b.u64))              \
    X(structs, sorted((bundle){{a.u64, b.u64, ~a.u64, 5, -b.u64, a.u32}}).words[b.u32 % 9])        \
    X(strings, use_strings(a.u64, b.u64))

#define DEFINE_EXPRESSION(name, expression)                                                        \
    static SIZE_ATTRIBUTE uint64_t run_##name(uint64_t x, uint64_t y)                              \
    {                                                                                              \
        number a = {x}, b = {y};                                                                   \
        (void)b;                                                                                   \
        return (uint64_t)(expression);                                                             \
    }

/* Only when it wants the least size does clang call helpers for 64-bit shifts. */
#if defined(__riscv) && defined(__OPTIMIZE_SIZE__)
#define SIZE_ATTRIBUTE __attribute__((minsize))
#else
#define SIZE_ATTRIBUTE
#endif
EXPRESSIONS(DEFINE_EXPRESSION)

#define ROW(name, ...) {#name, run_##name},
static const struct {
    const char *name;
    uint64_t (*run)(uint64_t a, uint64_t b);
} operations[] = {INSTRUCTIONS(ROW) EXPRESSIONS(ROW)};

#define OPERATION_COUNT (sizeof operations / sizeof operations[0])

/* A module's MRAM heap is an array of these. */
typedef struct trial {
    uint64_t a, b, results[OPERATION_COUNT];
} trial;

#endif
