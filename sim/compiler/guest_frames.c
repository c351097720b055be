/* Stack frames. RV32 rounds each up to 16 bytes, and a DPU to 8. */
#include "sim/compiler/guest.h"

static bool is_offset_from_stack(const guest_op *op)
{
    return op->rs1 == PIM_SP && op->rs2 != PIM_SP && op->has_immediate &&
           (op->kind == OP_LOAD || op->kind == OP_STORE || computes(op, PIM_OP_add));
}

/* The bytes at the bottom of the frame that nothing uses. The start of each array is among the
 * offsets, since lower/stack.c marks it. A frame that moves in other ways is left alone. */
static uint32_t padding_bytes(const guest_op *begin, const guest_op *end)
{
    uint32_t frame_bytes = 0, lowest = UINT32_MAX;
    for (const guest_op *op = begin; op < end; op++) {
        if (op->rd != PIM_SP && op->rs1 != PIM_SP && op->rs2 != PIM_SP && op->rs3 != PIM_SP)
            continue;
        if (!is_offset_from_stack(op) || (op->rd == PIM_SP && op->kind != OP_ALU))
            return 0;
        uint32_t distance = (int32_t)op->immediate < 0 ? -op->immediate : op->immediate;
        if (op->rd == PIM_SP && frame_bytes != 0 && distance != frame_bytes)
            return 0;
        if (op->rd == PIM_SP)
            frame_bytes = distance;
        else if (op->immediate < lowest)
            lowest = op->immediate;
    }
    return lowest < frame_bytes ? lowest & ~7u : 0;
}

void guest_trim_frame(guest_program *program, const guest_function *function)
{
    guest_op *begin = program->ops + function->begin, *end = program->ops + function->end;
    uint32_t padding = padding_bytes(begin, end);
    for (guest_op *op = begin; op < end; op++)
        if (is_offset_from_stack(op))
            op->immediate += (int32_t)op->immediate < 0 ? padding : -padding;
}
