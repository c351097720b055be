/* The interpreter's loop. Each common form of instruction has a shortcut: a piece of code made for
 * it from operations.h, which ends in its own jump to the next. Any other form, and any case that
 * may fault, goes to pim_dpu_execute. */
#include <pim_fail.h>
#include <string.h>

#include "sim/dpu/dpu.h"

/* X(operation, condition, destination, whether it sets) */
#define BOTH(X, operation, condition)                                                              \
    X(operation, condition, WORD, 0) X(operation, condition, NOTHING, 0)
#define TESTED(X, operation)                                                                       \
    X(operation, FALSE, WORD, 0)                                                                   \
    X(operation, TRUE, WORD, 0) BOTH(X, operation, Z) BOTH(X, operation, NZ)
#define COMPARED(X, operation, condition)                                                          \
    BOTH(X, operation, condition) X(operation, condition, WORD, 1)
#define ORDERED(X, operation, sign)                                                                \
    COMPARED(X, operation, LT##sign) COMPARED(X, operation, GE##sign)
#define PLAIN(X, operation) X(operation, FALSE, WORD, 0)

/* clang-format off */
#define COMPUTATIONS(X) \
    TESTED(X, ADD) TESTED(X, SUB) TESTED(X, AND) TESTED(X, OR) TESTED(X, XOR) TESTED(X, LSR) \
    ORDERED(X, SUB, U) ORDERED(X, SUB, S) ORDERED(X, SUBC, U) ORDERED(X, SUBC, S) \
    COMPARED(X, SUB, LEU) COMPARED(X, SUB, GTU) COMPARED(X, SUB, LES) COMPARED(X, SUB, GTS) \
    X(SUB, Z, WORD, 1) X(SUB, NZ, WORD, 1) X(SUB, FALSE, NOTHING, 0) X(SUB, TRUE, NOTHING, 0) \
    X(OR, FALSE, UNSIGNED_PAIR, 0) X(OR, FALSE, SIGNED_PAIR, 0) \
    X(AND, FALSE, UNSIGNED_PAIR, 0) X(AND, FALSE, SIGNED_PAIR, 0) \
    X(LSL_ADD, TRUE, WORD, 0) X(MUL, SMALL, WORD, 0) X(CLZ, MAX, WORD, 0) \
    PLAIN(X, ADDC) PLAIN(X, SUBC) PLAIN(X, RSUB) PLAIN(X, RSUBC) PLAIN(X, ANDN) PLAIN(X, ROL) \
    PLAIN(X, ROR) PLAIN(X, ASR) PLAIN(X, LSL) PLAIN(X, LSLX) PLAIN(X, LSRX) PLAIN(X, CLZ) \
    PLAIN(X, EXTUB) PLAIN(X, EXTSB) PLAIN(X, EXTUH) PLAIN(X, EXTSH) PLAIN(X, MUL) \
    PLAIN(X, LSR_ADD) PLAIN(X, LSL_ADD) PLAIN(X, LSL_SUB)

/* X(operation, log2 of the size) */
#define ACCESSES(X) \
    X(LOAD, 0) X(LOAD, 1) X(LOAD, 2) X(LOAD, 3) X(LOAD_SIGNED, 0) X(LOAD_SIGNED, 1) \
    X(STORE, 0) X(STORE, 1) X(STORE, 2) X(STORE, 3) \
    X(STORE_IMMEDIATE, 0) X(STORE_IMMEDIATE, 2) X(STORE_IMMEDIATE, 3)
/* clang-format on */

#define OTHERS(X)                                                                                  \
    X(GENERAL) X(DMA) X(CALL) X(JUMP) X(MOVE_PAIR) X(MULTIPLY) X(DIVIDE) X(GROW_STACK) X(FILL_FRAME)

#define NAME_OTHER(name) DO_##name,
#define NAME_COMPUTATION(operation, condition, destination, sets)                                  \
    DO_##operation##_##condition##_##destination##_##sets,
#define NAME_ACCESS(operation, log2) DO_##operation##_##log2,
enum { OTHERS(NAME_OTHER) COMPUTATIONS(NAME_COMPUTATION) ACCESSES(NAME_ACCESS) SHORTCUT_COUNT };
_Static_assert(SHORTCUT_COUNT <= 256, "a shortcut's number takes one byte");

/* ---- Choosing shortcuts ---- */

static uint8_t listed_shortcut(const dpu_instruction *op)
{
#define FORM_OF_COMPUTATION(operation, condition, destination, sets)                               \
    {DPU_##operation, DPU_##condition, DPU_TO_##destination, sets},
#define FORM_OF_ACCESS(operation, log2) {DPU_##operation, 0, 0, log2},
    static const uint8_t forms[][4] = {COMPUTATIONS(FORM_OF_COMPUTATION) ACCESSES(FORM_OF_ACCESS)};
    uint8_t form[4] = {op->operation, op->condition, op->destination, op->sets};
    if (op->operation >= DPU_LOAD && op->destination <= DPU_TO_WORD)
        form[2] = 0, form[3] = op->detail;
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        if (memcmp(forms[i], form, sizeof form) == 0)
            return (uint8_t)(SHORTCUT_COUNT - COUNT_OF(forms) + i);
    return DO_GENERAL;
}

/* The runtime multiplies and divides by a row of steps on one pair, with the shift one more or one
 * less each time. Such a row is run as a whole. */
static uint8_t row_of_steps(dpu_instruction *op)
{
    bool multiplies = op->operation == DPU_MUL_STEP;
    if (op->rb != op->rc || op->ra / 2 == op->rc / 2 ||
        op->condition != (multiplies ? DPU_Z : DPU_FALSE))
        return DO_GENERAL;
    const dpu_instruction *next = op + 1;
    bool goes_on = next->shortcut == (multiplies ? DO_MULTIPLY : DO_DIVIDE) && next->ra == op->ra &&
                   next->rc == op->rc && next->target == op->target &&
                   next->detail == op->detail + (multiplies ? 1 : -1);
    op->extra = goes_on ? next->extra + 1 : 1;
    return multiplies ? DO_MULTIPLY : DO_DIVIDE;
}

static uint8_t shortcut_of(dpu_instruction *op, uint32_t count)
{
    if (op->bounded || op->big_endian || (op->condition != DPU_FALSE && op->target >= count))
        return DO_GENERAL;
    switch (op->operation) {
    case DPU_LDMA:
    case DPU_SDMA:
        return DO_DMA;
    case DPU_CALL:
        return op->destination == DPU_TO_NOTHING && op->ra == DPU_ZERO && op->rb == DPU_ZERO &&
                       op->immediate < count
                   ? DO_JUMP
                   : DO_CALL;
    case DPU_MOVD:
        return DO_MOVE_PAIR;
    case DPU_MUL_STEP:
    case DPU_DIV_STEP:
        return row_of_steps(op);
    case DPU_ADD:
        if (op->ra == DPU_STACK_POINTER && op->rc == DPU_STACK_POINTER)
            return op->condition == DPU_FALSE && op->destination == DPU_TO_WORD ? DO_GROW_STACK
                                                                                : DO_GENERAL;
        return listed_shortcut(op);
    default:
        /* A function fills its frame above the stack pointer, before it moves that or instead. */
        if (op->operation >= DPU_STORE && op->ra == DPU_STACK_POINTER &&
            (int32_t)op->immediate >= 0) {
            op->extra = listed_shortcut(op);
            return DO_FILL_FRAME;
        }
        return listed_shortcut(op);
    }
}

void pim_dpu_find_shortcuts(dpu_instruction *code, uint32_t count)
{
    for (uint32_t i = count; i-- > 0;)
        code[i].shortcut = shortcut_of(&code[i], count);
}

/* ---- The shortcuts ---- */

/* Returns whether it jumps. */
DPU_INLINE bool compute(const dpu_instruction *op, uint32_t *r, dpu_flags *flags,
                        unsigned operation, unsigned condition, unsigned destination, bool sets)
{
    dpu_outcome outcome =
        dpu_compute(operation, r[op->ra], r[op->rb] + op->immediate, op->detail, *flags);
    bool holds = dpu_holds(condition, op, &outcome);
    dpu_deliver(r, destination, op->rc, sets ? holds : outcome.result);
    *flags = outcome.after;
    return holds && !sets;
}

/* The first 8 bytes are left to pim_dpu_execute, which knows whether they are a null pointer's. */
DPU_INLINE bool is_plain_address(const pim_context *context, uint32_t address, unsigned log2)
{
    return dpu_rotate_left(address - 8, 32 - log2) < (context->wram_units[0] - 8) >> log2;
}

/* Returns the number of steps. They end when no bit of the multiplier is left. */
DPU_INLINE uint32_t multiply(const dpu_instruction *op, uint32_t *r)
{
    uint32_t *pair = &r[op->rc], steps = 32 - dpu_leading_zeros(pair[0] | 1);
    steps = steps < op->extra ? steps : op->extra;
    pair[1] += (r[op->ra] << op->detail) * (pair[0] & (uint32_t)((1ull << steps) - 1));
    pair[0] = (uint32_t)((uint64_t)pair[0] >> steps);
    return steps;
}

DPU_INLINE void divide(const dpu_instruction *op, uint32_t *r)
{
    uint32_t quotient = r[op->rc], rest = r[op->rc + 1], divisor = r[op->ra];
    for (uint32_t step = 0; step < op->extra; step++) {
        uint32_t shifted = divisor << (op->detail - step), fits = rest >= shifted;
        quotient = quotient << 1 | fits;
        rest -= shifted & -fits;
    }
    r[op->rc] = quotient;
    r[op->rc + 1] = rest;
}

/* A label takes no brackets, and labels must all be in one function.
 * NOLINTBEGIN(bugprone-macro-parentheses, readability-function-size) */

/* Instructions are counted at jumps: `budget` is kept with the position added to it. A tasklet
 * gives way at a jump, which every loop passes. */
#define NEXT() goto *labels[(++op)->shortcut]
#define JUMP(position)                                                                             \
    do {                                                                                           \
        const dpu_instruction *to = code + (position);                                             \
        bool skips = to != op + 1;                                                                 \
        budget += (const char *)to - (const char *)(op + 1);                                       \
        op = to;                                                                                   \
        if (__builtin_expect(budget < (const char *)op - (const char *)code, 0) && skips)          \
            goto give_way;                                                                         \
        goto *labels[op->shortcut];                                                                \
    } while (0)

#define LABEL_OF_OTHER(name) &&name,
#define LABEL_OF_COMPUTATION(operation, condition, destination, sets)                              \
    &&operation##_##condition##_##destination##_##sets,
#define LABEL_OF_ACCESS(operation, log2) &&operation##_##log2,

#define RUN_COMPUTATION(operation, condition, destination, sets)                                   \
    operation##_##condition##_##destination##_##sets                                               \
        : if (compute(op, r, &flags, DPU_##operation, DPU_##condition, DPU_TO_##destination,       \
                      sets)) JUMP(op->target);                                                     \
    NEXT();

#define RUN_ACCESS(operation, log2)                                                                \
    operation##_##log2 : value = r[op->ra] + op->immediate;                                        \
    if (__builtin_expect(!is_plain_address(context, value, log2), 0))                              \
        goto GENERAL;                                                                              \
    dpu_access(op, r, wram + value, DPU_##operation, log2, true);                                  \
    NEXT();

static uint32_t interpret(pim_context *context, uint8_t *wram, uint32_t position)
{
    static const void *const labels[] = {OTHERS(LABEL_OF_OTHER) COMPUTATIONS(LABEL_OF_COMPUTATION)
                                             ACCESSES(LABEL_OF_ACCESS)};
    pim_tasklet *tasklet = (pim_tasklet *)context;
    const dpu_instruction *code = tasklet->run->module->dpu_code, *op = code + position;
    uint32_t *r = context->r, value, ending = PIM_HAS_REQUEST;
    ptrdiff_t budget = (context->budget + (ptrdiff_t)position) * (ptrdiff_t)sizeof *op;
    dpu_flags flags = tasklet->flags;
    goto *labels[op->shortcut];

    COMPUTATIONS(RUN_COMPUTATION)
    ACCESSES(RUN_ACCESS)
GROW_STACK:
    if (r[op->ra] + r[op->rb] + op->immediate - context->stack_low > context->stack_bytes)
        goto GENERAL;
    goto ADD_FALSE_WORD_0;
FILL_FRAME:
    if (r[op->ra] + op->immediate - context->stack_low >= context->stack_bytes)
        goto GENERAL;
    goto *labels[op->extra];
MOVE_PAIR:
    dpu_compute_pair(DPU_MOVD, op, r, flags);
    if (op->condition == DPU_TRUE)
        JUMP(op->target);
    NEXT();
MULTIPLY:
    op += multiply(op, r) - 1;
    flags.last_result = r[op->rc];
    if (flags.last_result == 0)
        JUMP(op->target);
    NEXT();
DIVIDE:
    divide(op, r);
    op += op->extra - 1;
    NEXT();
JUMP:
    JUMP(op->immediate);
CALL:
    value = r[op->ra] + r[op->rb] + op->immediate;
    if (value >= tasklet->run->code->instruction_count)
        goto GENERAL;
    if (op->destination == DPU_TO_WORD)
        r[op->rc] = (uint32_t)(op - code) + 1;
    dpu_note_call(context, op, (uint32_t)(op - code), value);
    JUMP(value);
GENERAL:
    tasklet->flags = flags;
    value = pim_dpu_execute(tasklet, (uint32_t)(op - code));
    flags = tasklet->flags;
    if (value == op - code + 1)
        NEXT();
    if (!(value & DPU_REQUESTS))
        JUMP(value);
    op++;
    goto leave;
DMA:
    context->request = dpu_request_dma(tasklet, op++);
    goto leave;
give_way:
    ending = PIM_UNWINDING;
leave:
    tasklet->flags = flags;
    context->budget = (int32_t)(budget / (ptrdiff_t)sizeof *op - (op - code));
    return dpu_address((uint32_t)(op - code)) | ending;
}

/* NOLINTEND(bugprone-macro-parentheses, readability-function-size) */

void pim_dpu_prepare(pim_dpu_program *program)
{
    uint32_t count = program->translation.instruction_count;
    pim_dpu_find_shortcuts(program->code, count);
    for (uint32_t i = 0; i < count; i++)
        program->entries[i] = (pim_entry){interpret, i};
    program->translation.entries = program->entries;
}
