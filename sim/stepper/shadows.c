#include "sim/stepper/shadows.h"

#include <stdbool.h>

typedef struct operand {
    uint32_t value;
    pim_shadow shadow;
} operand;

static pim_shadow flow(pim_context *t, enum pim_flow kind, operand a, operand b)
{
    return SEE_FLOW(kind, a.value, b.value, a.shadow, b.shadow);
}

static uint32_t unwritten(operand x)
{
    return (uint32_t)x.shadow;
}

static operand inverse(operand x)
{
    return (operand){~x.value, x.shadow};
}

/* The low words of a comparison matter only if the high ones are equal. */
static pim_shadow compare_wide(pim_context *t, enum pim_flow kind, operand a, operand b,
                               operand low)
{
    pim_shadow high = flow(t, kind, a, b);
    return (uint32_t)high || a.value != b.value ? high : low.shadow;
}

static pim_shadow differ(pim_context *t, operand a, operand b, operand low)
{
    operand high = {a.value ^ b.value, flow(t, PIM_FLOW_XOR, a, b)};
    operand both = {high.value | low.value, flow(t, PIM_FLOW_OR, high, low)};
    return flow(t, PIM_FLOW_EQUAL, both, (operand){0});
}

/* The unwritten bits shift as the value does. */
static pim_shadow shift_wide(pim_context *t, uint32_t operation, operand low, operand high,
                             operand count)
{
    if (unwritten(count))
        return flow(t, PIM_FLOW_OTHER, count, (operand){0});
    uint64_t bits = (uint64_t)unwritten(high) << 32 | unwritten(low);
    uint32_t by = count.value & 63;
    bits = operation <= PIM_OP_shl_high    ? bits << by
           : operation <= PIM_OP_lshr_high ? bits >> by
                                           : (uint64_t)((int64_t)bits >> by);
    uint32_t word = (uint32_t)((operation - PIM_OP_shl_low) % 2 ? bits >> 32 : bits);
    pim_shadow source = unwritten(low) ? low.shadow : high.shadow;
    return word ? (source >> PIM_TAG_SHIFT << PIM_TAG_SHIFT) | word : 0;
}

/* The smaller or the larger of two pointers still points into its object. */
static pim_shadow choose(pim_context *t, uint32_t operation, operand a, operand b)
{
    if (unwritten(a) || unwritten(b))
        return flow(t, PIM_FLOW_OTHER, a, b);
    bool is_signed = operation == PIM_OP_min || operation == PIM_OP_max;
    bool is_less = is_signed ? (int32_t)a.value < (int32_t)b.value : a.value < b.value;
    return is_less == (operation == PIM_OP_min || operation == PIM_OP_minu) ? a.shadow : b.shadow;
}

static enum pim_flow plain_flow(uint32_t operation)
{
    static const struct {
        bool is_listed;
        enum pim_flow kind;
    } flows[PIM_OPERATION_COUNT] = {
#define FLOW(operation, kind) [PIM_OP_##operation] = {true, PIM_FLOW_##kind}
        FLOW(add, ADD),
        FLOW(sub, SUBTRACT),
        FLOW(sll, SHIFT_LEFT),
        FLOW(srl, SHIFT_RIGHT),
        FLOW(sra, SHIFT_RIGHT_SIGNED),
        FLOW(slt, LESS_SIGNED),
        FLOW(sltu, LESS),
        FLOW(below_low, LESS),
        FLOW(xor, XOR),
        FLOW(xnor, XOR),
        FLOW(differs_low, XOR),
        FLOW(or, OR),
        FLOW(and, AND),
        FLOW(rol, ROTATE_LEFT),
        FLOW(ror, ROTATE_RIGHT),
        FLOW(rev8, SWAP_BYTES),
        FLOW(mul8, MULTIPLY),
        FLOW(mul16, MULTIPLY),
        FLOW(beq, EQUAL),
        FLOW(bne, EQUAL),
        FLOW(blt, LESS_SIGNED),
        FLOW(bge, LESS_SIGNED),
        FLOW(bltu, LESS),
        FLOW(bgeu, LESS),
#undef FLOW
    };
    return flows[operation].is_listed ? flows[operation].kind : PIM_FLOW_OTHER;
}

pim_shadow pim_step_shadow(pim_context *t, const pim_step_row *step, uint32_t a, uint32_t b,
                           uint32_t c)
{
    operand first = {a, SHADOW_OF(step->rs1)}, second = {b, SHADOW_OF(step->rs2)};
    operand third = {c, SHADOW_OF(step->rs3)};
    switch (step->code) {
    case PIM_OP_andn:
        return flow(t, PIM_FLOW_AND, first, inverse(second));
    case PIM_OP_orn:
        return flow(t, PIM_FLOW_OR, first, inverse(second));
    case PIM_OP_sext_b:
    case PIM_OP_sext_h:
        return flow(t, PIM_FLOW_EXTEND, first, (operand){step->code == PIM_OP_sext_b ? 8 : 16, 0});
    case PIM_OP_zext_h:
        return flow(t, PIM_FLOW_AND, first, (operand){UINT16_MAX, 0});
    case PIM_OP_min:
    case PIM_OP_minu:
    case PIM_OP_max:
    case PIM_OP_maxu:
        return choose(t, step->code, first, second);
    case PIM_OP_mram:
    case PIM_OP_variable:
        return first.shadow;
    case PIM_OP_below:
    case PIM_OP_less:
        return compare_wide(t, step->code == PIM_OP_less ? PIM_FLOW_LESS_SIGNED : PIM_FLOW_LESS,
                            first, second, third);
    case PIM_OP_differs:
        return differ(t, first, second, third);
    default:
        return step->code >= PIM_OP_shl_low ? shift_wide(t, step->code, first, second, third)
                                            : flow(t, plain_flow(step->code), first, second);
    }
}
