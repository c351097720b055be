/* What RV32 code would cost on a DPU.
 *
 * Every instruction starts at its plain cost. Each rule then looks for an idiom that takes a DPU
 * fewer instructions or more, and changes the costs to match. They serve both time and IRAM.
 */
#include "sim/compiler/fold.h"

#include <pim_fail.h>

static const struct {
    uint32_t instructions, iram_instructions;
} operations[] = {
#define OPERATION(name, instructions, iram_instructions, value, surcharge)                         \
    {instructions, iram_instructions},
#include "sim/device/engine/pim_operations.h"
#undef OPERATION
};

guest_op *fold_producer(const block *b, guest_op *op, uint8_t number)
{
    while (number != 0 && op-- > b->begin)
        if (op->rd == number)
            return op;
    return NULL;
}

guest_op *fold_consumer(const block *b, guest_op *op)
{
    for (guest_op *later = op + 1; later < b->end; later++) {
        if (reads(later, op->rd))
            return later;
        if (later->rd == op->rd)
            break;
    }
    return NULL;
}

/* Whether the result of `op` is used, only in this block, and only by those that can absorb it. */
static bool only_feeds(const block *b, const guest_op *op,
                       bool (*absorbs)(const guest_op *user, uint8_t number))
{
    for (const guest_op *later = op + 1; op->rd != 0 && later < b->end; later++) {
        if (guest_handed_over(b->program, later) & register_bit(op->rd))
            return false;
        if (!reads(later, op->rd) && later->rd == op->rd)
            return false;
        if (!reads(later, op->rd))
            continue;
        if (!absorbs(later, op->rd))
            return false;
        if (later->rd == op->rd || !(later->live_after & register_bit(op->rd)))
            return true;
    }
    return false;
}

static bool shifts_by_constant(const guest_op *op)
{
    return (IS(op, sll) || IS(op, srl)) && op->has_immediate;
}

/* An `or` that takes in a shift nearly always joins fields, and so is an addition. */
static bool absorbs_shift(const guest_op *user, uint8_t number)
{
    return user->cost > 0 && user->rs1 != user->rs2 && !user->has_immediate &&
           (IS(user, add) || IS(user, or) || (IS(user, sub) && user->rs2 == number));
}

static void shift_and_add(block *b, guest_op *op)
{
    if (!shifts_by_constant(op) || !only_feeds(b, op, absorbs_shift))
        return;
    guest_op *user = fold_consumer(b, op);
    const guest_op *other = fold_producer(b, user, user->rs1 == op->rd ? user->rs2 : user->rs1);
    /* An addition takes in one shift, not two. */
    if (!shifts_by_constant(other) || other->cost > 0)
        op->cost = 0;
}

static bool absorbs_test(const guest_op *user, uint8_t number)
{
    (void)number;
    return IS(user, sltu) && (user->has_immediate ? user->immediate == 1 : user->rs1 == 0);
}

/* A DPU's operation can give a condition on its result, or the opposite one, in its place. */
static void set_on_result(block *b, guest_op *op)
{
    guest_op *user = op->kind == OP_ALU && op->cost > 0 ? fold_consumer(b, op) : NULL;
    bool compares = IS(op, slt) || IS(op, sltu) || IS(op, below) || IS(op, less) || IS(op, differs);
    bool negates = compares && IS(user, xor) && user->has_immediate && user->immediate == 1;
    if (user && (negates || ((compares || IS(op, xor) || IS(op, sub) || IS(op, add)) &&
                             only_feeds(b, op, absorbs_test))))
        user->cost = 0;
}

static void branch_on_result(block *b, guest_op *op)
{
    if (op->kind != OP_BRANCH || (op->rs1 != 0 && op->rs2 != 0))
        return;
    const guest_op *source = fold_producer(b, op, op->rs1 | op->rs2);
    if (source && source->kind == OP_ALU && source->cost > 0)
        op->cost = 0;
}

/* Whether `op` reads the register, or the one that it was copied from. */
static bool holds_operand_of(const block *b, guest_op *op, uint8_t number)
{
    guest_op *copy = fold_producer(b, op, number);
    return reads(op, number) ||
           (is_move(copy) && reads(op, copy->rs1) &&
            fold_producer(b, op, copy->rs1) == fold_producer(b, copy, copy->rs1));
}

/* The optimiser often ends a loop when its counter wraps round. A DPU sets a register to that
 * carry, and then branches on the register. */
static void branch_on_carry(block *b, guest_op *op)
{
    if (!IS(op, bltu) && !IS(op, bgeu))
        return;
    guest_op *sum = fold_producer(b, op, op->rs1);
    if (IS(sum, add) && sum->rd != op->rs2 && holds_operand_of(b, sum, op->rs2) &&
        fold_producer(b, op, op->rs2) == fold_producer(b, sum, op->rs2))
        op->cost = 2;
}

/* Newer clangs test that counter for zero instead. A DPU finds the carry by comparing with the old
 * value, and so needs a copy of a counter that is changed in place. */
static void branch_on_wrapped_counter(block *b, guest_op *op)
{
    if ((!IS(op, beq) && !IS(op, bne)) || (op->rs1 != 0 && op->rs2 != 0))
        return;
    const guest_op *sum = fold_producer(b, op, op->rs1 | op->rs2);
    if (IS(sum, add) && sum->has_immediate && sum->immediate == 1 && sum->rd == sum->rs1)
        op->cost = 3;
}

/* Any operation can end in a jump. A DPU's branches also reach all of IRAM, where RV32 needs a
 * branch around a jump. */
static void jump_after_operation(block *b, guest_op *op)
{
    if (op->kind != OP_JUMP || op == b->program->ops + b->function->begin)
        return;
    const guest_op *before = op - 1;
    bool is_short = !before->has_immediate || before->immediate + 128 < 256;
    if (op > b->begin)
        op->cost = !((before->kind == OP_ALU || before->kind == OP_CONSTANT) && is_short &&
                     before->cost > 0 && !before->is_paired);
    else if (before->kind == OP_BRANCH && b->program->ops + before->target == op + 1 &&
             (uint32_t)(op - b->program->ops) - op->target + 1000 > 2000)
        op->cost = 0;
}

static bool absorbs_constant(const guest_op *user, uint8_t number)
{
    if (user->kind == OP_LOAD || user->kind == OP_STORE || IS(user, variable))
        return true;
    return (user->kind == OP_ALU || user->kind == OP_BRANCH) && !user->has_immediate &&
           user->cost > 0 && user->operation < PIM_FIRST_ADDED_OPERATION &&
           (user->rs1 != number || user->rs2 != number);
}

static bool absorbs_offset(const guest_op *user, uint8_t number)
{
    return IS(user, variable) ||
           ((user->kind == OP_LOAD || user->kind == OP_STORE) && user->rs2 != number);
}

/* A DPU instruction holds a 32-bit constant, and can name the tasklet's number as an operand. */
static void constants(block *b, guest_op *op)
{
    bool is_constant = op->kind == OP_CONSTANT;
    if (IS(op, add) && op->has_immediate) {
        guest_op *upper = fold_producer(b, op, op->rs1);
        is_constant |= op->rs1 == PIM_TP;
        if (upper && upper->kind == OP_CONSTANT) {
            upper->cost = 0;
            is_constant = true;
        }
        if (only_feeds(b, op, absorbs_offset))
            op->cost = 0;
    }
    if (is_constant && only_feeds(b, op, absorbs_constant))
        op->cost = 0;
}

/* The branch that closes the shortest loop around `op`, or NULL. */
static const guest_op *end_of_loop(const block *b, const guest_op *op)
{
    const guest_op *ops = b->program->ops;
    for (const guest_op *later = op + 1; later < ops + b->function->end; later++)
        if ((later->kind == OP_BRANCH || later->kind == OP_JUMP) && ops + later->target <= op)
            return later;
    return NULL;
}

/* A DMA's length is scaled, and then packed into the top of the WRAM address. A loop that makes no
 * call has the registers to do beforehand whichever of these does not change. */
static void length_of_dma(block *b, guest_op *op)
{
    const guest_op *end = op->kind == OP_REQUEST && op->rs3 != 0 ? end_of_loop(b, op) : NULL;
    if (!end)
        return;
    register_set changed = 0;
    for (const guest_op *other = b->program->ops + end->target; other < end; other++) {
        if (other->kind == OP_CALL || other->kind == OP_CALL_INDIRECT)
            return;
        changed |= register_bit(other->rd);
    }
    if (changed & register_bit(op->rs3))
        return;
    op->unrun_instructions = changed & register_bit(op->rs1) ? 1 : 2;
    op->cost -= op->unrun_instructions;
}

static void set_plain_cost(guest_op *op)
{
    /* A helper charges for itself when it runs. */
    op->cost = op->kind != OP_NOTHING && op->kind != OP_HELPER && op->kind != OP_ILLEGAL;
    if (op->kind == OP_REQUEST && op->rs3 != 0)
        op->cost = 3; /* the length must be packed into the top of the WRAM address */
    if (op->kind != OP_ALU)
        return;
    op->cost = IS(op, mram) ? op->detail : operations[op->operation].instructions;
    op->unrun_instructions =
        operations[op->operation].iram_instructions - operations[op->operation].instructions;
}

static void set_plain_costs(guest_op *op, const guest_op *end)
{
    for (bool is_marked = false; op < end; op++) {
        bool opens = op->kind == OP_NOTHING && op->detail == PIM_MARK_COST;
        is_marked =
            opens || (is_marked && (op->kind != OP_NOTHING || op->detail != PIM_MARK_COST_END));
        op->is_settled = is_marked;
        if (is_marked)
            op->cost = opens ? op->immediate : 0;
        else
            set_plain_cost(op);
    }
}

static void apply(block *b, fold_rule *rule)
{
    guest_op *end = b->program->ops + b->function->end;
    for (b->begin = b->end = b->program->ops + b->function->begin; b->begin < end;
         b->begin = b->end) {
        do
            b->end++;
        while (b->end < end && !b->end->starts_block);
        for (guest_op *op = b->begin; op < b->end; op++)
            if (!op->is_settled)
                rule(b, op);
    }
}

void guest_fold(guest_program *program)
{
    static fold_rule *const rules[] = {fold_product_by_constant,
                                       fold_frame,
                                       fold_wide_access,
                                       fold_carry,
                                       fold_wide_comparison,
                                       fold_wide_move,
                                       shift_and_add,
                                       branch_on_result,
                                       set_on_result,
                                       branch_on_carry,
                                       branch_on_wrapped_counter,
                                       constants,
                                       length_of_dma,
                                       jump_after_operation};
    for (uint32_t i = 0; i < program->function_count; i++) {
        block b = {.program = program, .function = &program->functions[i]};
        set_plain_costs(program->ops + b.function->begin, program->ops + b.function->end);
        for (size_t rule = 0; rule < COUNT_OF(rules); rule++)
            apply(&b, rules[rule]);
    }
}
