/* What the rules of fold.c, fold_wide.c and fold_calls.c share. */
#ifndef SIM_COMPILER_FOLD_H
#define SIM_COMPILER_FOLD_H

#include "sim/compiler/guest.h"

/* The basic block that the rules are looking at. */
typedef struct block {
    guest_op *begin, *end;
    guest_program *program;
    const guest_function *function;
    register_set halves[32]; /* for each register, those that share a 64-bit value with it
                              * somewhere in the function */
} block;

typedef void fold_rule(block *b, guest_op *op);

#define IS(op, name) computes(op, PIM_OP_##name)

static inline bool reads(const guest_op *op, uint8_t number)
{
    return number != 0 && (op->rs1 == number || op->rs2 == number || op->rs3 == number);
}

static inline bool is_move(const guest_op *op)
{
    return IS(op, add) && op->has_immediate && op->immediate == 0;
}

static inline bool accesses_word(const guest_op *op)
{
    return (op->kind == OP_LOAD || op->kind == OP_STORE) && (op->detail & 3) == 2;
}

/* The register that is loaded or stored. */
static inline uint8_t datum_of(const guest_op *access)
{
    return access->kind == OP_LOAD ? access->rd : access->rs2;
}

/* The instruction of the block that gave a register the value that `op` sees, or NULL. */
guest_op *fold_producer(const block *b, guest_op *op, uint8_t number);

/* The first instruction of the block that reads the result of `op`, or NULL. */
guest_op *fold_consumer(const block *b, guest_op *op);

/* fold_wide.c: values of 64 bits. The first three find the halves that the fourth needs. */
fold_rule fold_wide_access, fold_carry, fold_wide_comparison, fold_wide_move;

/* fold_calls.c */
fold_rule fold_product_by_constant, fold_frame;

#endif
