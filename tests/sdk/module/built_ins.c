/* Each builtin beside the same thing in plain C, on the operands that the host gives. */
#include <built_ins.h>
#include <perfcounter.h>
#include <stdint.h>

__host uint32_t operands[2];
__host uint32_t wrong_line, checks, instructions;

#define EXPECT(condition) (checks++, wrong_line = (condition) ? wrong_line : __LINE__)

#define CHECK_AS(type, builtin, wanted, ...)                                                       \
    do {                                                                                           \
        type got;                                                                                  \
        __builtin_##builtin(got, __VA_ARGS__);                                                     \
        EXPECT(got == (type)(wanted));                                                             \
    } while (0)
#define CHECK(...) CHECK_AS(uint32_t, __VA_ARGS__)

static void check_arithmetic(uint32_t a, uint32_t b)
{
    CHECK(add_rrr, a + b, a, b);
    CHECK(add_rri, a + 0x12345678, a, "0x12345678");
    CHECK(sub_rir, -7 - a, "-7", a);
    CHECK(sub_rrif, a - 9, a, "9", "false");
    CHECK(rsub_rrr, b - a, a, b);
    CHECK(nand_rrr, ~(a & b), a, b);
    CHECK(nor_rrr, ~(a | b), a, b);
    CHECK(nxor_rrr, ~(a ^ b), a, b);
    CHECK(andn_rrr, ~a & b, a, b);
    CHECK(orn_rrr, ~a | b, a, b);
    CHECK_AS(int64_t, add_s_rrr, (int32_t)(a + b), a, b);
    CHECK_AS(uint64_t, and_u_rki, a & 0xff00ff00, a, "0xff00ff00");
}

static void check_shifts(uint32_t a, uint32_t b)
{
    uint32_t n = b % 32, left_out = (uint32_t)((uint64_t)a << n >> 32);
    uint32_t right_out = (uint32_t)((uint64_t)a << 32 >> n), low = (1u << n) - 1, rest = ~0u >> n;
    CHECK(lsl_rrr, a << n, a, b);
    CHECK(asr_rri, (int32_t)a >> 5, a, "5");
    CHECK(rol_rrr, a << n | left_out, a, b);
    CHECK(ror_rrr, a >> n | right_out, a, b);
    CHECK(lslx_rrr, left_out, a, b);
    CHECK(lsrx_rrr, right_out, a, b);
    CHECK(lsl1_rrr, a << n | low, a, b);
    CHECK(lsr1_rrr, a >> n | ~rest, a, b);
    CHECK(lsl1x_rrr, left_out | ~low, a, b);
    CHECK(lsr1x_rrr, right_out | rest, a, b);
    CHECK(lsl_add_rrri, a + (b << 3), a, b, "3");
    CHECK(lsl_sub_rrri, a - (b << 3), a, b, "3");
    CHECK(lsr_add_rrri, a + (b >> 3), a, b, "3");
    CHECK(rol_add_rrri, a + (b << 3 | b >> 29), a, b, "3");
}

static uint32_t leading(uint32_t word, uint32_t bit)
{
    uint32_t count = 0;
    while (count < 32 && (word >> (31 - count) & 1) == bit)
        count++;
    return count;
}

static void check_bits(uint32_t a, uint32_t b)
{
    uint32_t equal_bytes = 0;
    for (int i = 0; i < 32; i += 8)
        equal_bytes |= (uint32_t)((uint8_t)(a >> i) == (uint8_t)(b >> i)) << i;
    CHECK(cmpb4_rrr, equal_bytes, a, b);
    CHECK(mul_ul_uh_rrr, (a & 255) * (b >> 8 & 255), a, b);
    CHECK(mul_sh_ul_rrr, (int8_t)(a >> 8) * (int)(b & 255), a, b);
    CHECK_AS(int64_t, mul_sl_sh_s_rrr, (int8_t)a * (int8_t)(b >> 8), a, b);
    CHECK(clz_rr, leading(a, 0), a);
    CHECK(clo_rr, leading(a, 1), a);
    CHECK(cls_rr, leading(a, a >> 31) - 1, a);
    CHECK(cao_rr, __builtin_popcount(a), a);
    CHECK(extsb_rr, (int8_t)a, a);
    CHECK(extuh_rr, (uint16_t)a, a);
}

static void check_conditions(uint32_t a, uint32_t b)
{
    int32_t unused;
    CHECK(and_rrrc, (a & b) == 0, a, b, "z");
    CHECK(xor_rrrc, a != b, a, b, "nz");
    CHECK(sub_rrrc, a < b, a, b, "ltu");
    CHECK(sub_rrrc, a <= b, a, b, "leu");
    CHECK(sub_rrrc, (int32_t)a >= (int32_t)b, a, b, "ges");
    CHECK(sub_rric, (int32_t)a > -3, a, "-3", "gts");
    CHECK(sub_rrrc, (int32_t)(a - b) < 0, a, b, "mi");
    CHECK(sub_rrrc, (int32_t)a >= 0, a, b, "spl");
    CHECK(sub_rrrc, __builtin_sub_overflow((int32_t)a, (int32_t)b, &unused), a, b, "ov");
}

static void check_memory(uint32_t a, uint32_t b)
{
    static uint64_t pair;
    uint64_t both = (uint64_t)a << 32 | b, wide;
    uint32_t word;
    __builtin_sd_erir("!big", &pair, "0", both);
    EXPECT(pair == __builtin_bswap64(both));
    __builtin_ld_erri("!big", wide, &pair, "0");
    EXPECT(wide == both);
    __builtin_lw_erri("!little", word, &pair, "4");
    EXPECT(word == __builtin_bswap32(b));
    __builtin_lhs_erri("!big", word, &pair, "0");
    EXPECT(word == (uint32_t)((int32_t)a >> 16));
    __builtin_sw_erii("!little", &pair, "0", "-2");
    __builtin_sh_erir("!big", &pair, "2", a);
    EXPECT((uint32_t)pair == (0xfffeu | (uint32_t)__builtin_bswap16((uint16_t)a) << 16));
}

#define FOUR_TIMES(statement) statement, statement, statement, statement

/* 64 builtins, which take several instructions each in RV32. */
static void count_instructions(uint32_t a, uint32_t b)
{
    perfcounter_config(COUNT_INSTRUCTIONS, true);
    FOUR_TIMES(FOUR_TIMES(({
        __builtin_mul_sl_uh_rrr(a, a, b);
        __builtin_cmpb4_rrr(b, a, b);
        __builtin_lsl1x_rrr(a, a, b);
        __builtin_nop_();
    })));
    operands[0] = a;
    instructions = (uint32_t)perfcounter_get();
}

int main(void)
{
    uint32_t a = operands[0], b = operands[1];
    check_arithmetic(a, b);
    check_shifts(a, b);
    check_bits(a, b);
    check_conditions(a, b);
    check_memory(a, b);
    count_instructions(a, b);
    return 0;
}
