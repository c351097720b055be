/* What an operation's result inherits from its operands: their unwritten bits, or else the object
 * that one of them points into. */
#include "sim/check/checker.h"

/* A word that is only partly known. */
typedef struct operand {
    uint32_t value, unwritten;
} operand;

static uint32_t least(operand x)
{
    return x.value & ~x.unwritten;
}

static uint32_t most(operand x)
{
    return x.value | x.unwritten;
}

static uint32_t unwritten_after_shift(enum pim_flow flow, uint32_t unwritten, uint32_t amount)
{
    static const uint8_t shifts[] = {DPU_LSL, DPU_LSR, DPU_ASR, DPU_ROL, DPU_ROR};
    return dpu_shift(shifts[flow - PIM_FLOW_SHIFT_LEFT], unwritten, amount % 32);
}

/* A bit counts as written if it comes out the same whatever the unwritten bits hold. That is what
 * lets a program set and test one field of a word, or copy a structure with its padding. */
static uint32_t unwritten_after(enum pim_flow flow, operand a, operand b)
{
    uint32_t either = a.unwritten | b.unwritten;
    switch (flow) {
    case PIM_FLOW_ADD:
        return either | ((least(a) + least(b)) ^ (most(a) + most(b)));
    case PIM_FLOW_SUBTRACT:
        return either | ((least(a) - most(b)) ^ (most(a) - least(b)));
    case PIM_FLOW_AND:
        return either & most(a) & most(b);
    case PIM_FLOW_OR:
        return either & ~least(a) & ~least(b);
    case PIM_FLOW_XOR:
        return either;
    case PIM_FLOW_EXTEND:
        return (uint32_t)((int32_t)(a.unwritten << (32 - b.value)) >> (32 - b.value));
    case PIM_FLOW_SWAP_BYTES:
        return __builtin_bswap32(a.unwritten);
    case PIM_FLOW_MULTIPLY:
        return most(a) == 0 || most(b) == 0 ? 0 : either | -either;
    case PIM_FLOW_EQUAL:
        return ((a.value ^ b.value) & ~either) == 0;
    case PIM_FLOW_LESS_SIGNED:
        a.value ^= 1u << 31;
        b.value ^= 1u << 31;
        return most(a) >= least(b) && least(a) < most(b);
    case PIM_FLOW_LESS:
        return most(a) >= least(b) && least(a) < most(b);
    case PIM_FLOW_OTHER:
        return ~0u;
    default:
        return b.unwritten % 32 ? ~0u : unwritten_after_shift(flow, a.unwritten, b.value);
    }
}

/* Whether a number with no tag may yet be a pointer into the object, or a rounded one. */
static bool may_point_near(const pim_module *module, uint32_t tag, uint32_t number)
{
    enum { MARGIN_BYTES = 2048 };
    pim_object object = pim_object_tagged(module, tag);
    uint32_t address = is_mram(object.address)
                           ? number | PIM_GUEST_MRAM
                           : number + PIM_GUEST_WRAM - module->program->wram_base;
    return address - object.address + MARGIN_BYTES <= object.size_bytes + 2 * MARGIN_BYTES;
}

/* A tag is kept only where the result must still point into the same object. In doubt it becomes
 * PIM_TAG_MIXED, which is never checked, and which spoils any pointer that it is added to. */
static uint32_t tag_after(const pim_module *module, enum pim_flow flow, uint32_t a, uint32_t b,
                          uint32_t tag_a, uint32_t tag_b)
{
    uint32_t only = tag_a && tag_b ? PIM_TAG_MIXED : tag_a | tag_b, number = tag_a ? b : a;
    switch (flow) {
    case PIM_FLOW_ADD:
        return only;
    case PIM_FLOW_SUBTRACT:
        if (tag_b)
            return tag_a == tag_b && tag_a != PIM_TAG_MIXED ? 0 : PIM_TAG_MIXED;
        return may_point_near(module, tag_a, b) ? PIM_TAG_MIXED : tag_a;
    case PIM_FLOW_AND:
        return number >> 16 ? only : 0;
    case PIM_FLOW_OR:
        return number < DMA_MOST_BYTES || number % (1u << 24) == 0 ? only : PIM_TAG_MIXED;
    case PIM_FLOW_XOR:
        return PIM_TAG_MIXED;
    default:
        return 0;
    }
}

pim_shadow pim_check_flow(pim_context *context, enum pim_flow flow, uint32_t a, uint32_t b,
                          pim_shadow of_a, pim_shadow of_b)
{
    if (!RARELY(unwritten_bits(of_a | of_b)))
        return shadow_of(tag_after(((pim_tasklet *)context)->run->module, flow, a, b, tag_of(of_a),
                                   tag_of(of_b)),
                         0);
    uint32_t unwritten = unwritten_after(flow, (operand){a, unwritten_bits(of_a)},
                                         (operand){b, unwritten_bits(of_b)});
    return unwritten ? shadow_of(tag_of(unwritten_bits(of_a) ? of_a : of_b), unwritten) : 0;
}
