/* What a DPU's operations compute, and what its conditions test. Given a constant operation and
 * condition, each of these folds to a few instructions of the host. */
#ifndef SIM_DPU_OPERATIONS_H
#define SIM_DPU_OPERATIONS_H

#include <string.h>

#include "sim/dpu/instruction.h"

#define DPU_INLINE static inline __attribute__((always_inline))

typedef struct dpu_flags {
    uint32_t last_result; /* the zero flag is set if this is 0 */
    uint32_t carry;
} dpu_flags;

/* All that a condition can look at. */
typedef struct dpu_outcome {
    uint32_t a, b, result;
    uint32_t left, right; /* the terms of a sum: a subtraction inverts one */
    dpu_flags before, after;
} dpu_outcome;

DPU_INLINE uint32_t dpu_rotate_left(uint32_t value, uint32_t amount)
{
    return value << amount % 32 | value >> -amount % 32;
}

DPU_INLINE uint32_t dpu_leading_zeros(uint32_t value)
{
    return value ? (uint32_t)__builtin_clz(value) : 32;
}

/* The forms with an x give the bits that the plain shift loses. Those with a 1 fill with ones. */
DPU_INLINE uint32_t dpu_shift(unsigned operation, uint32_t a, uint32_t amount)
{
    switch (operation) {
    case DPU_ROL:
    case DPU_ROL_ADD:
        return dpu_rotate_left(a, amount);
    case DPU_ROR:
        return dpu_rotate_left(a, -amount);
    case DPU_ASR:
        return (uint32_t)((int32_t)a >> amount);
    case DPU_LSLX:
        return (uint32_t)((uint64_t)a << amount >> 32);
    case DPU_LSL1:
        return ~(~a << amount);
    case DPU_LSL1X:
        return ~(uint32_t)((uint64_t)~a << amount >> 32);
    case DPU_LSR:
    case DPU_LSR_ADD:
        return a >> amount;
    case DPU_LSRX:
        return (uint32_t)((uint64_t)a << 32 >> amount);
    case DPU_LSR1:
        return ~(~a >> amount);
    case DPU_LSR1X:
        return ~(uint32_t)((uint64_t)~a << 32 >> amount);
    default:
        return a << amount;
    }
}

DPU_INLINE uint32_t dpu_factor(uint32_t word, bool high, bool is_signed)
{
    uint8_t byte = (uint8_t)(high ? word >> 8 : word);
    return is_signed ? (uint32_t)(int8_t)byte : byte;
}

DPU_INLINE uint32_t dpu_on_bits(unsigned operation, uint32_t a, uint32_t b, uint32_t detail)
{
    switch (operation) {
    case DPU_XOR:
        return a ^ b;
    case DPU_NXOR:
        return ~(a ^ b);
    case DPU_AND:
        return a & b;
    case DPU_OR:
        return a | b;
    case DPU_ANDN:
        return ~a & b;
    case DPU_ORN:
        return ~a | b;
    case DPU_NOR:
        return ~(a | b);
    case DPU_NAND:
        return ~(a & b);
    case DPU_CAO:
        return (uint32_t)__builtin_popcount(a);
    case DPU_CLO:
        return dpu_leading_zeros(~a);
    case DPU_CLS: /* the bits after the sign that equal it */
        return dpu_leading_zeros(a >> 31 ? ~a : a) - 1;
    case DPU_CLZ:
        return dpu_leading_zeros(a);
    case DPU_EXTUB:
        return (uint8_t)a;
    case DPU_EXTSB:
        return (uint32_t)(int8_t)a;
    case DPU_EXTUH:
        return (uint16_t)a;
    case DPU_EXTSH:
        return (uint32_t)(int16_t)a;
    case DPU_CMPB4:
        return (~((((a ^ b) & 0x7f7f7f7fu) + 0x7f7f7f7fu) | (a ^ b)) & 0x80808080u) >> 7;
    case DPU_MUL:
        return dpu_factor(a, detail & DPU_MUL_A_HIGH, detail & DPU_MUL_A_SIGNED) *
               dpu_factor(b, detail & DPU_MUL_B_HIGH, detail & DPU_MUL_B_SIGNED);
    default:
        return dpu_shift(operation, a, b % 32);
    }
}

/* For the operations up to DPU_LSL_SUB. */
DPU_INLINE dpu_outcome dpu_compute(unsigned operation, uint32_t a, uint32_t b, uint32_t detail,
                                   dpu_flags flags)
{
    dpu_outcome o = {.a = a, .b = b, .before = flags, .after = flags};
    if (operation <= DPU_SUBC) {
        bool reverses = operation == DPU_RSUB || operation == DPU_RSUBC;
        bool subtracts = operation >= DPU_RSUB, chained = (operation - DPU_ADD) % 2;
        o.left = reverses ? b : a;
        o.right = reverses ? ~a : subtracts ? ~b : b;
        uint64_t sum = (uint64_t)o.left + o.right + (chained ? flags.carry : subtracts);
        o.after = (dpu_flags){(uint32_t)sum, (uint32_t)(sum >> 32)};
        o.result = (uint32_t)sum;
    } else if (operation >= DPU_ROL_ADD) {
        o.after.last_result = dpu_shift(operation, a, detail);
        o.result = operation == DPU_LSL_SUB ? b - o.after.last_result : b + o.after.last_result;
    } else {
        o.after.last_result = o.result = dpu_on_bits(operation, a, b, detail);
    }
    return o;
}

DPU_INLINE bool dpu_even_condition_holds(unsigned condition, const dpu_instruction *instruction,
                                         const dpu_outcome *o)
{
    bool overflow = ((o->left ^ o->result) & (o->right ^ o->result)) >> 31;
    bool less = (o->result >> 31) != overflow, borrow = !o->after.carry, zero = o->result == 0;
    bool all_zero = (o->result | o->before.last_result) == 0;
    switch (condition) {
    case DPU_Z:
        return zero;
    case DPU_XZ:
        return all_zero;
    case DPU_PL:
        return (int32_t)o->result >= 0;
    case DPU_SZ:
        return o->a == 0;
    case DPU_SPL:
        return o->a >> 31 == 0;
    case DPU_OV:
        return overflow;
    case DPU_LTU:
        return borrow;
    case DPU_LTS:
        return less;
    case DPU_LES:
        return less | zero;
    case DPU_LEU:
        return borrow | zero;
    case DPU_XLES:
        return less | all_zero;
    case DPU_XLEU:
        return borrow | all_zero;
    case DPU_C:
        return !borrow;
    case DPU_CARRY_INTO:
        return (o->left ^ o->right ^ o->result) >> instruction->detail % 32 & 1;
    case DPU_MAX:
        return o->result == (instruction->operation == DPU_CLS ? 31 : 32);
    case DPU_SMALL:
        return ((o->a | o->b) & 0xff00) == 0;
    case DPU_E:
        return o->result % 2 == 0;
    case DPU_NSH32:
        return (o->b & 32) == 0;
    case DPU_SE:
        return o->a % 2 == 0;
    default:
        return false;
    }
}

DPU_INLINE bool dpu_holds(unsigned condition, const dpu_instruction *instruction,
                          const dpu_outcome *o)
{
    return dpu_even_condition_holds(condition & ~1u, instruction, o) != (condition & 1);
}

DPU_INLINE void dpu_deliver(uint32_t *r, unsigned destination, unsigned rc, uint32_t value)
{
    if (destination == DPU_TO_WORD) {
        r[rc] = value;
    } else if (destination != DPU_TO_NOTHING) {
        r[rc] = destination == DPU_TO_SIGNED_PAIR ? 0 - (value >> 31) : 0;
        r[rc + 1] = value;
    }
}

/* For the operations from DPU_MUL_STEP to DPU_SWAPD. It writes the pair too. */
DPU_INLINE dpu_outcome dpu_compute_pair(unsigned operation, const dpu_instruction *instruction,
                                        uint32_t *r, dpu_flags flags)
{
    uint32_t a = r[instruction->ra], even = r[instruction->rb], odd = r[instruction->rb + 1];
    uint32_t shifted = a << instruction->detail, *to = &r[instruction->rc];
    dpu_outcome o = {.a = a, .before = flags, .after = flags};
    if (operation == DPU_MUL_STEP) {
        to[1] = even % 2 ? odd + shifted : to[1];
        to[0] = o.after.last_result = o.result = even >> 1;
    } else if (operation == DPU_DIV_STEP) {
        to[1] = odd >= shifted ? odd - shifted : to[1];
        to[0] = even << 1 | (odd >= shifted);
    } else {
        to[0] = operation == DPU_MOVD ? even : odd;
        to[1] = operation == DPU_MOVD ? odd : even;
    }
    return o;
}

/* A load or a store. A `plain` one is known to be little-endian, and not to extend to a pair. */
DPU_INLINE void dpu_access(const dpu_instruction *op, uint32_t *r, uint8_t *place,
                           unsigned operation, unsigned log2, bool plain)
{
    uint32_t unused_bits = 64 - (8u << log2);
    bool swaps = !plain && op->big_endian;
    uint64_t value = 0;
    if (operation >= DPU_STORE) {
        value = operation == DPU_STORE_IMMEDIATE ? (uint64_t)(int16_t)op->target | r[op->rb]
                : log2 == 3                      ? (uint64_t)r[op->rb] << 32 | r[op->rb + 1]
                                                 : r[op->rb];
        value = swaps ? __builtin_bswap64(value) >> unused_bits : value;
        memcpy(place, &value, 1u << log2);
        return;
    }
    memcpy(&value, place, 1u << log2);
    value = swaps ? __builtin_bswap64(value) >> unused_bits : value;
    if (operation == DPU_LOAD_SIGNED)
        value = (uint64_t)((int64_t)(value << unused_bits) >> unused_bits);
    if (log2 == 3)
        r[op->rc] = (uint32_t)(value >> 32);
    dpu_deliver(r, plain ? DPU_TO_WORD : op->destination, op->rc + (log2 == 3 ? 1u : 0u),
                (uint32_t)value);
}

#endif
