/* A DPU keeps a value of 64 bits in a pair of registers. It loads, stores and moves the pair in one
 * instruction, and it has a carry flag. */
#include "sim/compiler/fold.h"

static void note_halves(block *b, uint8_t low, uint8_t high)
{
    if (low == high || low == 0 || high == 0)
        return;
    b->halves[low] |= register_bit(high);
    b->halves[high] |= register_bit(low);
}

static bool are_halves(const block *b, uint8_t one, uint8_t other)
{
    return b->halves[one] & register_bit(other);
}

static bool is_wide_mark(const guest_op *op)
{
    return op->kind == OP_NOTHING && op->detail == PIM_MARK_WIDE;
}

static bool are_neighbours(const guest_op *one, const guest_op *other)
{
    return one->rs1 == other->rs1 && (one->immediate - other->immediate + 4) % 8 == 0 &&
           one->immediate - other->immediate + 4 <= 8;
}

/* Between the marks lie the two halves, and perhaps a spill to the stack. */
void fold_wide_access(block *b, guest_op *op)
{
    if (!is_wide_mark(op) || op->immediate == 0)
        return;
    for (guest_op *one = op + 1; one < b->end && !is_wide_mark(one); one++) {
        for (guest_op *other = one + 1; other < b->end && !is_wide_mark(other); other++) {
            if (!accesses_word(one) || !accesses_word(other) || one->kind != other->kind ||
                !(are_neighbours(one, other) || (one->rs1 != PIM_SP && other->rs1 != PIM_SP)))
                continue;
            one->detail |= PIM_PAIR_FIRST;
            other->detail |= PIM_PAIR_SECOND;
            other->cost = 0;
            note_halves(b, datum_of(one), datum_of(other));
            return;
        }
    }
}

static bool adds_or_subtracts(const guest_op *op)
{
    return IS(op, add) || IS(op, sub);
}

static bool finds_carry(const block *b, guest_op *op)
{
    if (IS(fold_producer(b, op, op->rs1), add))
        return true;
    for (const guest_op *other = b->begin; other < b->end; other++)
        if (IS(other, sub) && ((other->rs1 == op->rs1 && other->rs2 == op->rs2) ||
                               (other->rs1 == op->rs2 && other->rs2 == op->rs1)))
            return true;
    return false;
}

/* add low; sltu carry; add high; add carry. The carry of an increment is `low < 1`. */
void fold_carry(block *b, guest_op *op)
{
    bool may_carry = IS(op, sltu) && (!op->has_immediate || op->immediate == 1);
    guest_op *user = may_carry ? fold_consumer(b, op) : NULL;
    if (!user || !adds_or_subtracts(user) || !finds_carry(b, op))
        return;
    op->cost = 0;
    note_halves(b, op->rs1, user->rd);
    guest_op *high = fold_producer(b, user, user->rs1 == op->rd ? user->rs2 : user->rs1);
    if ((adds_or_subtracts(high) && high->cost > 0) || adds_or_subtracts(fold_consumer(b, user)))
        user->cost = 0;
}

void fold_wide_comparison(block *b, guest_op *op)
{
    const guest_op *low =
        IS(op, below) || IS(op, less) || IS(op, differs) ? fold_producer(b, op, op->rs3) : NULL;
    if (!low)
        return;
    note_halves(b, low->rs1, op->rs1);
    note_halves(b, low->rs2, op->rs2);
}

static bool move_together(const block *b, const guest_op *one, const guest_op *other)
{
    if (is_move(one) && is_move(other))
        return are_halves(b, one->rd, other->rd) || are_halves(b, one->rs1, other->rs1);
    if (one->kind == OP_CONSTANT && other->kind == OP_CONSTANT)
        return are_halves(b, one->rd, other->rd) &&
               (one->immediate + 1 <= 1 || other->immediate + 1 <= 1);
    return accesses_word(one) && accesses_word(other) && one->kind == other->kind &&
           one->rs1 == PIM_SP && other->rs1 == PIM_SP && one->detail == 2 && other->detail == 2 &&
           are_halves(b, datum_of(one), datum_of(other));
}

/* Two moves, constants or spills are one if they are of a pair. */
void fold_wide_move(block *b, guest_op *op)
{
    for (guest_op *other = op + 1;
         op->cost > 0 && !op->is_paired && other < b->end && other < op + 4; other++) {
        if (other->cost > 0 && !other->is_paired && move_together(b, op, other)) {
            other->cost = 0;
            op->is_paired = other->is_paired = true;
        }
    }
}
