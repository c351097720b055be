/* The encoding of a DPU's instructions. Most have these fields:
 *
 *     47  44 43    39 38    34 33 32 31   28 27   24 23   20 19  17 16 15       0
 *     | group |   rc   |   ra   | rb  |  kind |  cond |  which | rb  |  |  target  |
 *
 * There are 24 registers, so a register's two top bits are never 11. That pattern frees the field:
 * in rb it means an immediate, and in rc no result or, in groups 0 to 6, the arithmetic family.
 *
 *     groups 0-6, rc        long immediates
 *     groups 0-6, no rc     arithmetic, which keeps its destination in the group
 *     group 7               memory and threads
 *     groups 8-9            logic and shifts
 */
#include "sim/dpu/instruction.h"

#define INVALID ((dpu_instruction){0})

/* Sets of the numbers that a form's condition can have. */
#define RANGE(first, last) ((uint32_t)((2ull << (last)) - (1ull << (first))))
#define OF_SOURCE (RANGE(0, 1) | RANGE(12, 15))
#define OF_THREADS (OF_SOURCE | RANGE(2, 5))
#define SETTING (RANGE(6, 7) | RANGE(10, 11))
#define OF_LOGIC (OF_THREADS | SETTING | RANGE(8, 9))
#define OF_ARITHMETIC (OF_LOGIC | RANGE(18, 31))

static uint8_t bits(uint64_t word, unsigned first, unsigned count)
{
    return (uint8_t)(word >> first & ((1u << count) - 1));
}

static bool has_rb(uint64_t word)
{
    return bits(word, 32, 2) != 3;
}

static bool has_rc(uint64_t word)
{
    return bits(word, 42, 2) != 3;
}

static uint32_t with_sign(uint32_t value, unsigned width)
{
    uint32_t sign = 1u << (width - 1);
    return ((value & (2 * sign - 1)) ^ sign) - sign;
}

/* Bits 8 to 23 of an immediate, which take the place of the target. */
static uint32_t middle_of_immediate(uint64_t word)
{
    uint32_t value = (uint32_t)(word & 0xfff) << 12;
    for (unsigned i = 0; i < 4; i++)
        value |= (uint32_t)bits(word, 15 - i, 1) << (8 + i);
    return value;
}

/* With no destination an immediate gains `extra_bits` from that field. */
static uint32_t immediate(uint64_t word, bool jumps, unsigned extra_bits)
{
    uint32_t value = bits(word, 20, 4) | (uint32_t)bits(word, 16, 4) << 4;
    uint32_t extra = bits(word, 39, 3) | (uint32_t)bits(word, 44, 1) << 3;
    unsigned width = jumps ? 8 : 24;
    return with_sign(value | (jumps ? 0 : middle_of_immediate(word)) | extra << width,
                     width + extra_bits);
}

static dpu_instruction start(uint64_t word, unsigned operation)
{
    return (dpu_instruction){
        .operation = (uint8_t)operation,
        .ra = bits(word, 34, 5),
        .rb = has_rb(word) ? (uint8_t)(bits(word, 17, 3) | bits(word, 32, 2) << 3) : DPU_ZERO};
}

/* The low bit of a pair's number says how the result is extended. */
static void set_destination(dpu_instruction *to, unsigned number, bool is_pair)
{
    to->rc = (uint8_t)(number >= DPU_ZERO ? 0 : is_pair ? number & ~1u : number);
    to->destination = number >= DPU_ZERO ? DPU_TO_NOTHING
                      : !is_pair         ? DPU_TO_WORD
                      : number & 1       ? DPU_TO_SIGNED_PAIR
                                         : DPU_TO_UNSIGNED_PAIR;
}

/* Four of the numbers set the result instead of jumping. Returns false if `allowed` lacks it. */
static bool set_condition(dpu_instruction *to, uint64_t word, unsigned number, uint32_t allowed)
{
    to->sets = SETTING >> number & 1;
    to->condition = (uint8_t)(!to->sets ? number : number < 8 ? number - 4 : number - 6);
    to->target = to->sets || number == 0 ? 0 : (uint16_t)word;
    return allowed >> number & 1;
}

static bool jumps(const dpu_instruction *instruction)
{
    return instruction->condition != DPU_FALSE && !instruction->sets;
}

/* Gives a pair of numbers the meaning that it has in this form. */
static void reuse_condition(dpu_instruction *to, unsigned number, dpu_condition meaning)
{
    if ((to->condition & ~1u) == number)
        to->condition = (uint8_t)(meaning | (to->condition & 1));
}

/* A result that has a sign extends only with it, and one that has none only without. */
static bool extends_rightly(const dpu_instruction *instruction, bool is_signed)
{
    return instruction->destination != (is_signed ? DPU_TO_UNSIGNED_PAIR : DPU_TO_SIGNED_PAIR);
}

/* ---- Long immediates ---- */

static dpu_instruction decode_long_immediate(uint64_t word)
{
    static const uint8_t operations[] = {DPU_ADD, DPU_ADDC, DPU_RSUB, DPU_RSUBC,
                                         DPU_XOR, DPU_AND,  DPU_OR};
    static const uint8_t to_pairs[] = {DPU_ADD, DPU_AND, DPU_OR};
    unsigned group = bits(word, 44, 3), rc = bits(word, 39, 5);
    dpu_instruction decoded = start(word, operations[group]);
    decoded.immediate =
        (uint32_t)bits(word, 24, 8) << 24 | middle_of_immediate(word) | bits(word, 20, 4);
    if (!has_rb(word)) {
        decoded.immediate |= (uint32_t)bits(word, 16, 4) << 4;
        set_destination(&decoded, rc, decoded.operation == DPU_AND && decoded.ra >= DPU_ZERO);
        return decoded;
    }
    /* The source is in rb's field, and ra's has a part of the immediate. */
    if (bits(word, 16, 1) || decoded.ra < DPU_ZERO || (group == 6 && rc / 2 >= sizeof operations))
        return INVALID;
    decoded.immediate |= (decoded.ra % 8u | (group == 6 ? rc : group) % 2 * 8) << 4;
    decoded.ra = decoded.rb;
    decoded.rb = DPU_ZERO;
    decoded.operation = group == 6 ? operations[rc / 2] : to_pairs[group / 2];
    set_destination(&decoded, group == 6 ? DPU_ZERO : rc, true);
    return decoded;
}

/* ---- Arithmetic ---- */

static dpu_instruction decode_bounded_sum(uint64_t word, dpu_instruction decoded)
{
    decoded.bounded = true;
    if (decoded.destination != DPU_TO_WORD ||
        (decoded.operation != DPU_ADD && decoded.operation != (has_rb(word) ? DPU_RSUB : DPU_SUB)))
        return INVALID;
    if (!has_rb(word)) {
        decoded.immediate = (immediate(word, false, 0) & 0xffff) | (word & 0xff0 ? ~0xffffu : 0);
        return decoded;
    }
    uint8_t pointer = decoded.rb;
    decoded.operation = decoded.operation == DPU_ADD ? DPU_ADD : DPU_SUB;
    decoded.rb = decoded.ra;
    decoded.ra = pointer;
    return decoded.rb < DPU_ZERO ? decoded : INVALID;
}

static dpu_instruction decode_sum(uint64_t word, dpu_instruction decoded)
{
    unsigned kind = bits(word, 29, 3), number = bits(word, 24, 5);
    decoded.operation = (uint8_t)(DPU_ADD + (kind < 4 ? kind : 4 + kind % 2));
    if (number == 16)
        return decode_bounded_sum(word, decoded);
    if (!set_condition(&decoded, word, number, OF_ARITHMETIC))
        return INVALID;
    if (kind >= 6) { /* a subtraction can set its result by any condition that could jump */
        if (!jumps(&decoded))
            return INVALID;
        decoded.sets = true;
        decoded.target = 0;
    }
    if (kind < 2 && number >= 22) {
        decoded.condition = DPU_NO_CARRY_INTO;
        decoded.detail = (uint8_t)(number - 22 + 5);
    } else if (kind < 2) {
        reuse_condition(&decoded, 20, DPU_C);
    }
    if (!has_rb(word))
        decoded.immediate =
            immediate(word, jumps(&decoded), decoded.destination == DPU_TO_NOTHING ? 3 : 0);
    return decoded;
}

static dpu_instruction decode_product(uint64_t word, dpu_instruction decoded)
{
    static const uint8_t signs[] = {0, DPU_MUL_A_SIGNED | DPU_MUL_B_SIGNED, DPU_MUL_A_SIGNED};
    unsigned number = bits(word, 24, 4);
    if (number != 0 && !(SETTING >> number & 1))
        number = bits(word, 24, 5);
    decoded.operation = DPU_MUL;
    decoded.detail = signs[bits(word, 22, 2)] | bits(word, 20, 2);
    bool valid = set_condition(&decoded, word, number, OF_THREADS | SETTING | RANGE(30, 31));
    reuse_condition(&decoded, 30, DPU_SMALL);
    return valid && extends_rightly(&decoded, decoded.detail & DPU_MUL_A_SIGNED) ? decoded
                                                                                 : INVALID;
}

static dpu_instruction decode_arithmetic(uint64_t word)
{
    dpu_instruction decoded = start(word, DPU_INVALID);
    set_destination(&decoded, bits(word, 39, 3) | bits(word, 44, 2) << 3u, bits(word, 46, 1));
    if (has_rb(word) && bits(word, 16, 1))
        return INVALID;
    if (!has_rb(word) || bits(word, 22, 2) == 3)
        return decode_sum(word, decoded);
    if (!bits(word, 29, 1))
        return decode_product(word, decoded);
    if (bits(word, 28, 1) || bits(word, 20, 4) != 8 ||
        (decoded.ra != DPU_ZERO && decoded.ra != DPU_ONE))
        return INVALID;
    decoded.operation = decoded.ra == DPU_ZERO ? DPU_TIME : DPU_TIME_CFG;
    decoded.rb = decoded.ra == DPU_ZERO ? DPU_ZERO : decoded.rb;
    decoded.ra = DPU_ZERO;
    return set_condition(&decoded, word, bits(word, 24, 4), RANGE(0, 1)) ? decoded : INVALID;
}

/* ---- Logic and shifts ---- */

static uint8_t shift_amount(uint64_t word)
{
    return (uint8_t)(bits(word, 20, 4) | bits(word, 28, 1) << 4);
}

static dpu_instruction decode_shift(uint64_t word, dpu_instruction decoded, unsigned which)
{
    static const uint8_t operations[16] = {
        [2] = DPU_ROL,  [4] = DPU_LSL,  DPU_LSLX, DPU_LSL1, DPU_LSL1X, DPU_ASR,
        [10] = DPU_ROR, [12] = DPU_LSR, DPU_LSRX, DPU_LSR1, DPU_LSR1X};
    unsigned number = bits(word, 24, 4);
    if (!(SETTING >> number & 1))
        number |= bits(word, 29, 1) << 4u;
    decoded.operation = operations[which];
    decoded.immediate = has_rb(word) ? 0 : shift_amount(word);
    bool valid = set_condition(&decoded, word, number,
                               OF_LOGIC | RANGE(24, 25) | RANGE(has_rb(word) ? 28 : 30, 31));
    reuse_condition(&decoded, 24, DPU_E);
    reuse_condition(&decoded, 28, DPU_NSH32);
    reuse_condition(&decoded, 30, DPU_SE);
    return valid && decoded.operation ? decoded : INVALID;
}

/* The operations that have the same number with a register and with an immediate. */
static dpu_instruction decode_bitwise(uint64_t word, dpu_instruction decoded, unsigned which)
{
    decoded.operation = (uint8_t)(which >= 8   ? DPU_XOR + which - 8
                                  : which == 0 ? DPU_CALL
                                               : DPU_HASH);
    if ((which > 1 && which < 8) || (which == 0 && decoded.destination > DPU_TO_WORD) ||
        !set_condition(&decoded, word, bits(word, 24, 4), which == 0 ? 1 : OF_LOGIC))
        return INVALID;
    if (!has_rb(word))
        decoded.immediate = immediate(word, jumps(&decoded), has_rc(word) ? 0 : 4);
    return decoded;
}

static dpu_instruction decode_unary(uint64_t word, dpu_instruction decoded)
{
    bool saturates = !bits(word, 28, 1);
    decoded.operation = (uint8_t)(saturates ? DPU_SATS : DPU_CAO + bits(word, 20, 3));
    set_condition(&decoded, word, bits(word, 24, 4), OF_LOGIC);
    if (saturates)
        return bits(word, 22, 2) == 0 ? decoded : INVALID;
    if (decoded.operation >= DPU_EXTUB)
        return extends_rightly(&decoded, bits(word, 20, 1)) ? decoded : INVALID;
    reuse_condition(&decoded, 8, DPU_MAX);
    return decoded;
}

static dpu_instruction decode_on_pairs(uint64_t word, dpu_instruction decoded)
{
    unsigned kind = bits(word, 28, 4);
    uint32_t allowed = RANGE(0, 1);
    decoded.operation = DPU_INVALID;
    if (kind / 2 == 3 || (kind / 2 == 2 && decoded.ra != DPU_ZERO)) {
        decoded.operation = kind / 2 == 3 ? DPU_DIV_STEP : DPU_MUL_STEP;
        decoded.detail = shift_amount(word);
        allowed = kind / 2 == 3 ? OF_SOURCE : OF_THREADS;
    } else if (kind % 8 == 2 && decoded.ra == DPU_ZERO) {
        decoded.operation = kind == 2 ? DPU_MOVD : DPU_SWAPD;
    }
    set_destination(&decoded, bits(word, 39, 5), false);
    bool valid = has_rc(word) && (decoded.rb | decoded.rc) % 2 == 0 && decoded.operation;
    return valid && set_condition(&decoded, word, bits(word, 24, 4), allowed) ? decoded : INVALID;
}

static dpu_instruction decode_logic(uint64_t word)
{
    unsigned kind = bits(word, 28, 4);
    dpu_instruction decoded = start(word, DPU_CMPB4);
    set_destination(&decoded, bits(word, 39, 5), bits(word, 44, 1));
    if (!has_rb(word))
        return kind / 2 == 1   ? decode_unary(word, decoded)
               : kind / 4 == 1 ? decode_shift(word, decoded, bits(word, 16, 4))
                               : decode_bitwise(word, decoded, kind);
    if (bits(word, 16, 1))
        return decode_on_pairs(word, decoded);
    if (kind >= 12)
        return kind == 12   ? decode_bitwise(word, decoded, bits(word, 20, 4))
               : kind == 14 ? INVALID
                            : decode_shift(word, decoded, bits(word, 20, 4));
    if (kind < 8) {
        decoded.operation = (uint8_t)(DPU_ROL_ADD + kind / 2);
        decoded.detail = shift_amount(word);
    }
    return set_condition(&decoded, word, bits(word, 24, 4), kind < 8 ? OF_SOURCE : OF_LOGIC)
               ? decoded
               : INVALID;
}

/* ---- Memory and threads ---- */

static dpu_instruction start_access(uint64_t word, dpu_operation operation)
{
    dpu_instruction decoded = start(word, operation);
    decoded.detail = bits(word, 25, 2);
    decoded.big_endian = bits(word, 27, 1);
    decoded.bounded = bits(word, 28, 1);
    return decoded;
}

static dpu_instruction decode_load(uint64_t word)
{
    bool is_signed = bits(word, 24, 1), extends = bits(word, 29, 1);
    dpu_instruction decoded = start_access(word, DPU_LOAD);
    decoded.immediate = immediate(word, false, 0);
    set_destination(&decoded, bits(word, 39, 5), extends);
    if (decoded.detail < 2 && is_signed)
        decoded.operation = DPU_LOAD_SIGNED;
    bool valid = decoded.detail == 3
                     ? !extends && decoded.rc % 2 == 0
                     : !(extends && decoded.bounded) &&
                           (decoded.detail == 2 || extends_rightly(&decoded, is_signed));
    return valid ? decoded : INVALID;
}

static dpu_instruction decode_store(uint64_t word)
{
    dpu_instruction decoded = start_access(word, has_rb(word) ? DPU_STORE : DPU_STORE_IMMEDIATE);
    uint32_t offset = bits(word, 20, 4) | bits(word, 39, 3) << 4u | bits(word, 24, 1) << 7u;
    decoded.immediate = with_sign(offset | middle_of_immediate(word), has_rb(word) ? 24 : 12);
    if (has_rb(word)) {
        bool of_pair = decoded.detail == 3;
        return bits(word, 16, 1) == of_pair && !(of_pair && decoded.rb % 2) ? decoded : INVALID;
    }
    decoded.target = (uint16_t)(bits(word, 16, 4) | (word & (decoded.detail ? 0xfff : 0xf)) << 4);
    if (bits(word, 29, 1)) {
        decoded.rb = DPU_ID;
        decoded.bounded = false;
    }
    return decoded;
}

static dpu_instruction decode_lock(uint64_t word)
{
    unsigned number = bits(word, 24, 2);
    dpu_instruction decoded = start(word, number == 0 ? DPU_RELEASE : DPU_ACQUIRE);
    set_condition(&decoded, word, number == 0 ? DPU_NZ : number, RANGE(1, 3));
    decoded.immediate = with_sign(
        (immediate(word, true, 0) & 0xff) | bits(word, 26, 5) << 8u | bits(word, 39, 3) << 13u, 16);
    return decoded;
}

static dpu_instruction decode_thread_control(uint64_t word)
{
    static const uint8_t operations[] = {DPU_READ_RUN, DPU_CLR_RUN, DPU_RESUME, DPU_BOOT,
                                         DPU_FAULT,    DPU_STOP,    DPU_RESUME, DPU_BOOT};
    dpu_instruction decoded = start(word, operations[bits(word, 39, 3)]);
    bool faults = decoded.operation == DPU_FAULT;
    bool valid = set_condition(&decoded, word, bits(word, 24, 4), faults ? 1 : OF_THREADS);
    if (decoded.operation == DPU_STOP)
        return valid && decoded.ra == DPU_ID ? decoded : INVALID;
    decoded.immediate = immediate(word, !faults, 0);
    if (decoded.operation == DPU_READ_RUN)
        valid &= bits(word, 28, 1);
    return valid && (!faults || decoded.ra == DPU_ZERO) ? decoded : INVALID;
}

static dpu_instruction decode_memory_and_threads(uint64_t word)
{
    unsigned kind = bits(word, 28, 4);
    if (has_rb(word) && bits(word, 39, 5) == 0 && (uint16_t)word <= 2) {
        dpu_instruction decoded = start(word, DPU_LDMA + (uint16_t)word);
        decoded.detail = bits(word, 24, 8); /* the number of words, less one */
        return decoded;
    }
    if (kind / 4 == 1)
        return !has_rc(word) ? decode_store(word) : has_rb(word) ? INVALID : decode_load(word);
    if (has_rb(word) || has_rc(word))
        return INVALID;
    if (kind >= 8)
        return decode_lock(word);
    if (kind / 2 == 1)
        return decode_thread_control(word);
    /* With a register as its operand, it is a note to a debugger, and has no effect either. */
    unsigned ra = bits(word, 34, 5);
    bool valid = bits(word, 24, 8) == 0 && bits(word, 39, 3) == 0 &&
                 (ra < DPU_ZERO || (ra == DPU_ZERO && (word & 0xfffff) == 0));
    return valid ? (dpu_instruction){.operation = DPU_NOP, .ra = DPU_ZERO, .rb = DPU_ZERO}
                 : INVALID;
}

dpu_instruction pim_dpu_decode(uint64_t word)
{
    uint64_t group = word >> 44;
    if (group < 7)
        return has_rc(word) ? decode_long_immediate(word) : decode_arithmetic(word);
    if (group == 7)
        return decode_memory_and_threads(word);
    return group <= 9 ? decode_logic(word) : INVALID;
}
