/* Multiplication, division and floating point, which a DPU does in software.
 *
 * The host computes each result. The cost is that of UPMEM's routine on the same operands, less its
 * return, which the stub pays. Costs are means, counted by running the routines of SDK 2025.1 on
 * random operands, except that the additions are fitted to measurements.
 */
#include <math.h>
#include <string.h>

#include "sim/core/module.h"

/* From 36 products of bytes. Floating point calls it for each wide product. */
#define MULTIPLY_64 122

typedef struct outcome {
    uint64_t bits;
    uint32_t instructions;
} outcome;

typedef struct operands {
    pim_tasklet *tasklet;
    uint32_t a, b;           /* if they have 32 bits */
    uint64_t wide_a, wide_b; /* if they have 64 */
} operands;

static uint32_t significant_bits(uint64_t value)
{
    return value ? 64 - (uint32_t)__builtin_clzll(value) : 0;
}

/* ---- Integers. pim_prelude.h has the 32-bit product. ---- */

typedef enum division { QUOTIENT = 0, REMAINDER = 1, SIGNED = 2, WIDE = 4 } division;

static uint64_t negate_if(bool negative, uint64_t value)
{
    return negative ? -value : value;
}

/* Of 64 bits, each step is a turn of a loop, which is longer where the quotient has a 1. */
static uint32_t wide_division_instructions(uint64_t quotient, uint32_t steps)
{
    return quotient == 0 ? 12 : 21 + 20 * steps + 3 * (uint32_t)__builtin_popcountll(quotient);
}

/* One step for each bit of the quotient. */
static outcome divide(const operands *o, unsigned kind)
{
    bool is_signed = kind & SIGNED;
    uint64_t a = kind & WIDE ? o->wide_a : is_signed ? (uint64_t)(int32_t)o->a : o->a;
    uint64_t b = kind & WIDE ? o->wide_b : is_signed ? (uint64_t)(int32_t)o->b : o->b;
    if (b == 0)
        pim_fault(o->tasklet, pim_caller(o->tasklet), "division by zero");
    bool a_negative = is_signed && a >> 63, b_negative = is_signed && b >> 63;
    a = negate_if(a_negative, a);
    b = negate_if(b_negative, b);
    uint32_t a_bits = significant_bits(a), b_bits = significant_bits(b);
    uint32_t steps = a_bits >= b_bits ? a_bits - b_bits + 1 : 0;
    /* UPMEM's routine for a remainder calls the one for a quotient. */
    uint32_t instructions = kind & WIDE  ? wide_division_instructions(a / b, steps)
                            : steps == 0 ? 4
                                         : 6 + steps;
    instructions += (is_signed ? 7u : 0) + (kind & REMAINDER && !(kind & WIDE) ? 10u : 0);
    return (outcome){kind & REMAINDER ? negate_if(a_negative, a % b)
                                      : negate_if(a_negative != b_negative, a / b),
                     instructions};
}

/* ---- Floating point ---- */

static float as_float(uint32_t bits)
{
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static double as_double(uint64_t bits)
{
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static outcome float_result(float value, uint32_t instructions)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (outcome){bits, instructions};
}

static outcome double_result(double value, uint32_t instructions)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (outcome){bits, instructions};
}

/* A zero, an infinity or a NaN takes a short way out. */
static uint32_t unless_special(double a, double b, uint32_t instructions, uint32_t if_special)
{
    return a == 0 || b == 0 || !isfinite(a) || !isfinite(b) ? if_special : instructions;
}

/* To 64 bits, a value is split into its words by products of doubles. The second product is by 0
 * unless there is a high word. */
static uint32_t splitting_instructions(double value, bool is_signed)
{
    uint32_t instructions = value == 0 ? 30 : fabs(value) < 0x1p32 ? 800 : 1450;
    return instructions + (is_signed ? 33 : 0);
}

/* A float holds 24 bits, and more must be rounded. */
static outcome integer_to_float(float value, uint32_t instructions, uint32_t to_round)
{
    return float_result(value,
                        value == 0 ? 3 : instructions + (fabsf(value) > 0x1p24f ? to_round : 0));
}

static outcome compare(double a, double b, int if_unordered, uint32_t instructions)
{
    return (outcome){(uint32_t)(isunordered(a, b) ? if_unordered : (a > b) - (a < b)),
                     instructions};
}

/* Out of range, the result saturates. */
static outcome to_signed(double value, int bits, uint32_t instructions)
{
    uint64_t limit = (uint64_t)1 << (bits - 1);
    if (!(fabs(value) < (double)limit))
        return (outcome){signbit(value) ? -limit : limit - 1, instructions};
    return (outcome){(uint64_t)(int64_t)value, instructions};
}

static outcome to_unsigned(double value, int bits, uint32_t instructions)
{
    if (signbit(value))
        return (outcome){0, instructions};
    return (outcome){value < ldexp(1, bits) ? (uint64_t)value : UINT64_MAX, instructions};
}

/* clang-format off */
#define CASE(name, result) case PIM_HELPER_##name: return result
/* clang-format on */

static outcome compute_double(const operands *o, enum pim_helper helper)
{
    double a = as_double(o->wide_a), b = as_double(o->wide_b);
    switch (helper) {
        CASE(__adddf3, double_result(a + b, unless_special(a, b, 95, 30)));
        CASE(__subdf3, double_result(a - b, unless_special(a, b, 102, 37)));
        CASE(__muldf3, double_result(a * b, unless_special(a, b, 133 + 4 * MULTIPLY_64, 47)));
        CASE(__divdf3, double_result(a / b, unless_special(a, b, 213 + 15 * MULTIPLY_64, 50)));
    case PIM_HELPER___eqdf2:
    case PIM_HELPER___nedf2:
    case PIM_HELPER___ltdf2:
        CASE(__ledf2, compare(a, b, 1, 24));
    case PIM_HELPER___gedf2:
        CASE(__gtdf2, compare(a, b, -1, 24));
        CASE(__unorddf2, ((outcome){isunordered(a, b) ? 1u : 0u, 11}));
        CASE(__fixdfsi, to_signed(a, 32, fabs(a) < 1 ? 5 : 17));
        CASE(__fixunsdfsi, to_unsigned(a, 32, a < 1 ? 8 : 18));
        CASE(__fixdfdi, to_signed(a, 64, splitting_instructions(a, true)));
        CASE(__fixunsdfdi, to_unsigned(a, 64, splitting_instructions(a, false)));
        CASE(__floatsidf, double_result((int32_t)o->a, 25));
        CASE(__floatunsidf, double_result(o->a, 15));
        CASE(__floatdidf, double_result((double)(int64_t)o->wide_a, o->b != 0 ? 890 : 195));
        CASE(__floatundidf, double_result((double)o->wide_a, 210));
        CASE(__truncdfsf2, float_result((float)a, 21));
    default:
        pim_fault(o->tasklet, pim_caller(o->tasklet), "helper %d is not arithmetic", (int)helper);
    }
}

static outcome compute_float(const operands *o, enum pim_helper helper)
{
    float a = as_float(o->a), b = as_float(o->b);
    switch (helper) {
        CASE(__addsf3, float_result(a + b, unless_special(a, b, 62, 17)));
        CASE(__subsf3, float_result(a - b, unless_special(a, b, 67, 23)));
        CASE(__mulsf3, float_result(a * b, unless_special(a, b, 44 + MULTIPLY_64, 29)));
        CASE(__divsf3, float_result(a / b, unless_special(a, b, 128 + 7 * MULTIPLY_64, 34)));
    case PIM_HELPER___eqsf2:
    case PIM_HELPER___nesf2:
    case PIM_HELPER___ltsf2:
        CASE(__lesf2, compare(a, b, 1, 11));
    case PIM_HELPER___gesf2:
        CASE(__gtsf2, compare(a, b, -1, 11));
        CASE(__unordsf2, ((outcome){isunordered(a, b) ? 1u : 0u, 6}));
        CASE(__fixsfsi, to_signed(a, 32, fabsf(a) < 1 ? 10 : 28));
        CASE(__fixunssfsi, to_unsigned(a, 32, a < 1 ? 6 : 14));
        CASE(__fixsfdi, to_signed(a, 64, splitting_instructions(a, true)));
        CASE(__fixunssfdi, to_unsigned(a, 64, splitting_instructions(a, false)));
        CASE(__floatsisf, integer_to_float((float)(int32_t)o->a, 15, 8));
        CASE(__floatunsisf, integer_to_float((float)o->a, 10, 8));
        CASE(__floatdisf, integer_to_float((float)(int64_t)o->wide_a, 23, 29));
        CASE(__floatundisf, integer_to_float((float)o->wide_a, 15, 29));
        CASE(__extendsfdf2, double_result(a, 17));
    default:
        return compute_double(o, helper);
    }
}

static outcome compute(const operands *o, enum pim_helper helper)
{
    switch (helper) {
        CASE(__muldi3, ((outcome){o->wide_a * o->wide_b, MULTIPLY_64}));
        CASE(__udivsi3, divide(o, QUOTIENT));
        CASE(__umodsi3, divide(o, REMAINDER));
        CASE(__divsi3, divide(o, SIGNED | QUOTIENT));
        CASE(__modsi3, divide(o, SIGNED | REMAINDER));
        CASE(__udivdi3, divide(o, WIDE | QUOTIENT));
        CASE(__umoddi3, divide(o, WIDE | REMAINDER));
        CASE(__divdi3, divide(o, WIDE | SIGNED | QUOTIENT));
        CASE(__moddi3, divide(o, WIDE | SIGNED | REMAINDER));
    default:
        return compute_float(o, helper);
    }
}

uint32_t pim_helper_arithmetic(pim_tasklet *tasklet, enum pim_helper helper)
{
    uint32_t *r = tasklet->context.r;
    operands o = {tasklet, r[PIM_A0], r[PIM_A1], (uint64_t)r[PIM_A1] << 32 | r[PIM_A0],
                  (uint64_t)r[PIM_A3] << 32 | r[PIM_A2]};
    outcome result = compute(&o, helper);
    r[PIM_A0] = (uint32_t)result.bits;
    r[PIM_A1] = (uint32_t)(result.bits >> 32);
    return result.instructions;
}
