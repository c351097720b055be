/* What RV32 code would cost on a DPU.
 *
 * Every instruction starts at its plain cost. Each rule then looks for an idiom that a DPU does in
 * fewer instructions, and makes the surplus ones free. The costs serve both time and IRAM.
 */
#include <string.h>

#include "sim/compiler/guest.h"
#include "sim/support/error.h"

/* The basic block that the rules are looking at. */
typedef struct block {
    guest_op *begin, *end;
    guest_program *program;
} block;

static bool is(const guest_op *op, const char *name)
{
    return op && strcmp(op->name, name) == 0;
}

static bool adds_or_subtracts(const guest_op *op)
{
    return is(op, "add") || is(op, "sub");
}

static bool compares(const guest_op *op)
{
    return is(op, "slt") || is(op, "sltu");
}

static bool reads(const guest_op *op, uint8_t number)
{
    return number != 0 && (op->rs1 == number || op->rs2 == number || op->rs3 == number);
}

static bool same_operands(const guest_op *a, const guest_op *b)
{
    return (a->rs1 == b->rs1 && a->rs2 == b->rs2) || (a->rs1 == b->rs2 && a->rs2 == b->rs1);
}

/* The instruction of the block that gave a register the value that `op` sees, or NULL. */
static guest_op *producer(const block *b, guest_op *op, uint8_t number)
{
    while (number != 0 && op-- > b->begin)
        if (op->rd == number)
            return op;
    return NULL;
}

/* The first instruction of the block that reads the result of `op`, or NULL. */
static guest_op *consumer(const block *b, guest_op *op)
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
        if (later->cost == 0 || !absorbs(later, op->rd))
            return false;
        if (later->rd == op->rd || !(later->live_after & register_bit(op->rd)))
            return true;
    }
    return false;
}

/* ---- The rules ---- */

static guest_op *partner(const block *b, guest_op *op, uint32_t offset)
{
    for (guest_op *later = op + 1; later < b->end && later[-1].rd != op->rs1; later++)
        if (is(later, op->name) && later->rs1 == op->rs1 && later->immediate == offset &&
            later->cost > 0)
            return later;
    return NULL;
}

/* The base is taken to be aligned, except that a loop often points at a value's upper half. */
static void pair_words(const block *b, guest_op *op)
{
    if ((!is(op, "lw") && !is(op, "sw")) || op->cost == 0 || op->rs1 == 0)
        return;
    guest_op *other = partner(b, op, op->immediate ^ 4);
    if (!other && (op->immediate == 0 || op->immediate == (uint32_t)-4))
        other = partner(b, op, op->immediate ^ (uint32_t)-4);
    if (!other)
        return;
    op->detail |= PIM_PAIR_FIRST;
    other->detail |= PIM_PAIR_SECOND;
    other->cost = 0;
}

static bool finds_carry(const block *b, guest_op *op)
{
    if (is(producer(b, op, op->rs1), "add"))
        return true;
    for (const guest_op *other = b->begin; other < b->end; other++)
        if (is(other, "sub") && same_operands(other, op))
            return true;
    return false;
}

/* add low; sltu carry; add high; add carry. A DPU has a carry flag. */
static void add_with_carry(const block *b, guest_op *op)
{
    guest_op *user = is(op, "sltu") && !op->has_immediate ? consumer(b, op) : NULL;
    if (!user || !adds_or_subtracts(user) || !finds_carry(b, op))
        return;
    op->cost = 0;
    guest_op *high = producer(b, user, user->rs1 == op->rd ? user->rs2 : user->rs1);
    if ((adds_or_subtracts(high) && high->cost > 0) || adds_or_subtracts(consumer(b, user)))
        user->cost = 0;
}

/* Frees the jumps and the branch that take the outcome of a comparison where it is going. */
static void free_way_to_branch(const guest_program *program, guest_op *comparison)
{
    const guest_op *end = program->ops + program->op_count;
    guest_op *op = comparison + 1;
    for (int steps = 0; steps < 4 && op < end; steps++) {
        bool negates = is(op, "xor") && op->has_immediate && op->rs1 == comparison->rd;
        if (op->kind == OP_BRANCH && op->rs1 == comparison->rd && op->rs2 == 0) {
            op->cost = 0;
            if (op + 1 < end && op[1].kind == OP_JUMP)
                op[1].cost = 0;
            return;
        }
        if (op->kind == OP_JUMP || negates)
            op->cost = 0;
        else if (op->kind != OP_ALU && op->kind != OP_CONSTANT)
            return;
        op = op->kind == OP_JUMP ? &program->ops[op->target] : op + 1;
    }
}

static guest_op *leading_comparison(const guest_program *program, guest_op *op)
{
    const guest_op *end = program->ops + program->op_count;
    for (int steps = 0; steps < 3 && op < end; steps++, op++) {
        if (compares(op))
            return op;
        if (op->kind != OP_LOAD && op->kind != OP_CONSTANT)
            break;
    }
    return NULL;
}

/* If the high words are equal compare the low ones, else the high ones; then branch. */
static void compare_64_bits(const block *b, guest_op *op)
{
    if (is(op, "or") && !op->has_immediate && is(producer(b, op, op->rs1), "xor") &&
        is(producer(b, op, op->rs2), "xor")) {
        const guest_op *user = consumer(b, op);
        if (user && user->kind == OP_BRANCH)
            producer(b, op, op->rs1)->cost = 0;
    }
    if (!is(op, "beq") && !is(op, "bne"))
        return;
    guest_op *taken = leading_comparison(b->program, &b->program->ops[op->target]);
    guest_op *next = leading_comparison(b->program, op + 1);
    const guest_op *high = is(op, "beq") ? next : taken;
    if (!high || !same_operands(high, op))
        return;
    /* The low word may be loaded only if it is needed. A DPU has loaded it with the high one. */
    guest_op *low_arm = is(op, "beq") ? &b->program->ops[op->target] : op + 1;
    if (taken && next && is(low_arm, "lw"))
        low_arm->cost = 0;
    if (taken)
        free_way_to_branch(b->program, taken);
    if (next)
        free_way_to_branch(b->program, next);
}

static bool absorbs_shift(const guest_op *user, uint8_t number)
{
    return user->rs1 != user->rs2 && !user->has_immediate &&
           (is(user, "add") || (is(user, "sub") && user->rs2 == number));
}

static void shift_and_add(const block *b, guest_op *op)
{
    if ((!is(op, "sll") && !is(op, "srl")) || !op->has_immediate ||
        !only_feeds(b, op, absorbs_shift))
        return;
    guest_op *user = consumer(b, op);
    const guest_op *other = producer(b, user, user->rs1 == op->rd ? user->rs2 : user->rs1);
    /* An addition takes in one shift, not two. */
    if (!((is(other, "sll") || is(other, "srl")) && other->cost == 0))
        op->cost = 0;
}

static void branch_on_result(const block *b, guest_op *op)
{
    if (op->kind != OP_BRANCH || (op->rs1 != 0 && op->rs2 != 0))
        return;
    const guest_op *source = producer(b, op, op->rs1 | op->rs2);
    if (source && source->kind == OP_ALU && source->cost > 0)
        op->cost = 0;
}

static bool absorbs_constant(const guest_op *user, uint8_t number)
{
    if (user->kind == OP_LOAD || user->kind == OP_STORE)
        return true;
    return (user->kind == OP_ALU || user->kind == OP_BRANCH) && !user->has_immediate &&
           (user->rs1 != number || user->rs2 != number);
}

/* A DPU instruction holds a 32-bit constant, and can name the tasklet's number as an operand. */
static void constants(const block *b, guest_op *op)
{
    bool is_constant = op->kind == OP_CONSTANT;
    if (is(op, "add") && op->has_immediate) {
        guest_op *upper = producer(b, op, op->rs1);
        is_constant |= op->rs1 == PIM_TP;
        if (upper && upper->kind == OP_CONSTANT) {
            upper->cost = 0;
            is_constant = true;
        }
    }
    if (is_constant && only_feeds(b, op, absorbs_constant))
        op->cost = 0;
}

static void (*const rules[])(const block *b, guest_op *op) = {
    pair_words, add_with_carry, compare_64_bits, shift_and_add, branch_on_result, constants,
};

/* The instructions that take a DPU more than one. */
static const struct {
    const char *name;
    uint32_t cost;
} dearer[] = {
    {"min", 2}, {"minu", 2}, {"max", 2}, {"maxu", 2}, {"ctz", 3}, {"rev8", 6}, {"orc.b", 6},
};

static uint32_t plain_cost(const guest_op *op)
{
    for (size_t i = 0; i < COUNT_OF(dearer); i++)
        if (is(op, dearer[i].name))
            return dearer[i].cost;
    if (op->kind == OP_REQUEST && op->rs3 != 0)
        return 3; /* the length must be packed into the top of the WRAM address */
    /* A helper charges for itself when it runs. */
    return op->kind != OP_NOTHING && op->kind != OP_HELPER && op->kind != OP_ILLEGAL;
}

void guest_fold(guest_program *program)
{
    guest_op *end = program->ops + program->op_count;
    for (guest_op *op = program->ops; op < end; op++)
        op->cost = plain_cost(op);
    for (block b = {program->ops, program->ops, program}; b.begin < end; b.begin = b.end) {
        do
            b.end++;
        while (b.end < end && !b.end->starts_block);
        for (size_t rule = 0; rule < COUNT_OF(rules); rule++)
            for (guest_op *op = b.begin; op < b.end; op++)
                rules[rule](&b, op);
    }
}
