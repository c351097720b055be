/* What a call costs on a DPU, and the calls that a DPU does without. */
#include "sim/compiler/factor.h"
#include "sim/compiler/fold.h"

#define CALLEE_SAVED 0x0ffc0300u /* s0 to s11 */

static void make_free(guest_op *op)
{
    if (op && (is_move(op) || op->kind == OP_CONSTANT))
        op->cost = 0;
}

/* The code generator makes some products of its own, for loops. A DPU shifts and adds. */
void fold_product_by_constant(block *b, guest_op *op)
{
    const guest_op *callee = op->kind == OP_CALL ? &b->program->ops[op->target] : NULL;
    if (!callee || callee->kind != OP_HELPER || callee->detail != PIM_HELPER___mulsi3)
        return;
    guest_op *constant = fold_producer(b, op, PIM_A1), *value = fold_producer(b, op, PIM_A0);
    if (!constant || constant->kind != OP_CONSTANT)
        return;
    uint32_t instructions = factor_of((int32_t)constant->immediate).instructions;
    if (instructions > MOST_SHIFTS)
        return;
    op->kind = OP_ALU;
    op->operation = PIM_OP_mul8;
    op->rd = op->rs1 = PIM_A0;
    op->rs2 = PIM_A1;
    op->cost = instructions;
    op->is_settled = true;
    make_free(constant);
    make_free(value);
    if (op + 1 < b->program->ops + b->function->end && op[1].rs1 == PIM_A0)
        make_free(op + 1);
}

static bool makes_calls(const block *b)
{
    for (uint32_t i = b->function->begin; i < b->function->end; i++) {
        const guest_op *op = &b->program->ops[i];
        if (op->kind == OP_CALL || op->kind == OP_CALL_INDIRECT ||
            (op->kind == OP_REQUEST && op->detail == PIM_REQUEST_BARRIER))
            return true;
    }
    return false;
}

/* Registers are saved in pairs, and the stack pointer with the return address. A function that
 * calls none does not move the stack pointer. */
void fold_frame(block *b, guest_op *op)
{
    if (op->rd != PIM_SP || !IS(op, add) || !op->has_immediate || op->rs1 != PIM_SP)
        return;
    bool opens = (int32_t)op->immediate < 0, is_leaf = !makes_calls(b);
    op->cost = opens && !is_leaf;
    ptrdiff_t step = opens ? 1 : -1;
    uint32_t saved = 0;
    for (guest_op *save = op + step; save >= b->begin && save < b->end; save += step) {
        if (save->kind != (opens ? OP_STORE : OP_LOAD) || save->rs1 != PIM_SP)
            break;
        if (datum_of(save) == PIM_RA)
            save->cost = !is_leaf;
        else if (register_bit(datum_of(save)) & CALLEE_SAVED)
            save->cost = saved++ % 2 == 0;
        else
            break;
        save->is_paired = true;
    }
}
