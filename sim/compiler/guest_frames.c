/* Stack frames. RV32 rounds each up to 16 bytes, and a DPU to 8. */
#include "sim/compiler/guest.h"

#define FRAME_POINTER 8

static bool uses_stack_pointer(const guest_op *op)
{
    return op->rd == PIM_SP || op->rs1 == PIM_SP || op->rs2 == PIM_SP || op->rs3 == PIM_SP;
}

/* An access or an address. A far offset is in a register. */
static bool is_offset_from_stack(const guest_op *op)
{
    bool is_access = op->kind == OP_LOAD || op->kind == OP_STORE;
    return op->rd != PIM_SP && (op->rs1 == PIM_SP) != (op->rs2 == PIM_SP) &&
           (computes(op, PIM_OP_add) || (is_access && op->rs1 == PIM_SP));
}

/* A large frame is opened in several steps, of which the first is a constant. */
static bool moves_stack(const guest_op *op)
{
    return op->rd == PIM_SP && op->rs1 == PIM_SP &&
           (computes(op, PIM_OP_add) || computes(op, PIM_OP_sub));
}

/* 0 if another step has the same size, as the two could not be told apart. */
static uint32_t first_step_bytes(const guest_op *begin, const guest_op *end)
{
    uint32_t bytes = 0;
    for (const guest_op *op = begin; op < end; op++) {
        if (!moves_stack(op) || (int32_t)op->immediate >= 0)
            continue;
        if (bytes == -op->immediate)
            return 0;
        bytes = bytes ? bytes : -op->immediate;
    }
    return bytes;
}

/* The bytes at the bottom of the frame that nothing uses. The start of each array is among the
 * offsets, since lower/stack.c marks it. A frame that is reached in other ways is left alone. */
static uint32_t padding_bytes(const guest_op *begin, const guest_op *end, uint32_t step_bytes)
{
    uint32_t lowest = UINT32_MAX;
    for (const guest_op *op = begin; op < end; op++) {
        if (!uses_stack_pointer(op) || moves_stack(op))
            continue;
        if (!is_offset_from_stack(op) ||
            (op->kind == OP_ALU && op->rd == FRAME_POINTER && op->immediate == step_bytes))
            return 0;
        if (op->has_immediate && op->immediate < lowest)
            lowest = op->immediate;
    }
    return lowest >= 8 && lowest < step_bytes ? 8 : 0;
}

void guest_trim_frame(guest_program *program, const guest_function *function)
{
    guest_op *begin = program->ops + function->begin, *end = program->ops + function->end;
    uint32_t step_bytes = first_step_bytes(begin, end),
             padding = padding_bytes(begin, end, step_bytes);
    for (guest_op *op = begin; op < end; op++) {
        if (moves_stack(op) && op->immediate == -step_bytes)
            op->immediate += padding;
        else if (is_offset_from_stack(op) || (moves_stack(op) && op->immediate == step_bytes))
            op->immediate -= padding;
    }
}
