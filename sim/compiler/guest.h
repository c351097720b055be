/* A guest program on its way from an RV32 executable to C. The steps, in order:
 *
 *     guest.c (decode.c, guest_frames.c, guest_elf.c) -> flow.c -> fold.c -> emit_*.c
 */
#ifndef SIM_COMPILER_GUEST_H
#define SIM_COMPILER_GUEST_H

#include <stdio.h>

#include "sim/debug/debug_info.h"
#include "sim/device/engine/pim_engine.h"

/* A set of registers, one bit each. */
typedef uint32_t register_set;

typedef enum op_kind {
    OP_ALU,      /* rd = f(rs1, rs2), or f(rs1, immediate) */
    OP_CONSTANT, /* rd = immediate */
    OP_LOAD,
    OP_STORE,
    OP_BRANCH,
    OP_JUMP,          /* inside the function */
    OP_CALL,          /* to `target` */
    OP_TAIL_CALL,     /* likewise */
    OP_CALL_INDIRECT, /* to rs1 + immediate */
    OP_JUMP_INDIRECT, /* likewise: through a switch's table, or a tail call */
    OP_RETURN,
    OP_REQUEST, /* `detail` is an enum pim_request, on rs1, rs2 and rs3 or the immediate */
    OP_HELPER,  /* `detail` is an enum pim_helper */
    OP_NOTHING, /* `detail` may be an enum pim_mark, with its value in the immediate */
    OP_ILLEGAL
} op_kind;

typedef struct guest_op {
    /* From decode.c. A register that is not used is 0. */
    op_kind kind;
    enum pim_operation operation; /* of OP_ALU and OP_BRANCH */
    uint8_t rd, rs1, rs2, rs3;
    bool has_immediate, extends_sign;
    uint32_t immediate;
    uint32_t target; /* the position of an instruction */
    uint32_t detail; /* of a load or store, as in pim_engine.h */

    /* From fold.c, in DPU instructions: what it takes to run, and what more it takes of IRAM. */
    uint32_t cost, unrun_instructions;
    bool is_paired;  /* with another, into one instruction */
    bool is_settled; /* a mark gave its cost, which no rule changes */

    uint16_t function; /* from guest.c */

    /* From guest_elf.c: whether a constant is an address, and the variable whose address it makes.
     */
    bool is_address;
    uint32_t global, local_bytes;
    const char *local_name;

    /* From flow.c. */
    bool starts_block;
    bool in_table; /* its address is in the program's data */
    bool is_entry; /* the scheduler may start a tasklet here */
    register_set live_before, live_after;
    register_set dirty; /* before it: those whose local may be newer than the context's copy */
} guest_op;

typedef struct guest_function {
    const char *name;
    uint32_t begin, end;   /* positions */
    register_set resident; /* from flow.c: those that stay in the context between blocks */
} guest_function;

typedef struct guest_program {
    const pim_elf *elf;
    guest_op *ops;
    uint32_t op_count;
    guest_function *functions; /* in order; together they hold every instruction */
    uint32_t function_count;
    pim_debug_info debug;
    uint32_t stack_bounds[PIM_MOST_TASKLETS + 1];
    pim_needs needs;
    uint32_t runtime_locks; /* that UPMEM's runtime would take beside the program's own */
} guest_program;

typedef struct guest_stacks {
    uint32_t tasklets;
    uint32_t bytes[PIM_MOST_TASKLETS]; /* multiples of 8 */
} guest_stacks;

static inline uint32_t guest_address(uint32_t position)
{
    return PIM_GUEST_IRAM + 4 * position;
}

static inline register_set register_bit(unsigned number)
{
    return (1u << number) & ~1u;
}

static inline bool computes(const guest_op *op, enum pim_operation operation)
{
    return op && (op->kind == OP_ALU || op->kind == OP_BRANCH) && op->operation == operation;
}

/* Runs every step before emitting. Call guest_free afterwards, even on failure. */
pim_error guest_analyse(const pim_elf *elf, const guest_stacks *stacks, guest_program *program,
                        pim_message *why);
void guest_free(guest_program *program);

/* Decodes one function from the words of the whole program. */
void guest_decode(guest_program *program, const guest_function *function, const uint8_t *code);

void guest_find_variables(guest_program *program);

/* Whether an instruction is of another line, or another inlined call, than the one before it. */
bool guest_starts_line(const guest_program *program, uint32_t position);

/* Cuts from a function's frame the padding that a DPU's would not have. */
void guest_trim_frame(guest_program *program, const guest_function *function);

/* Finds the blocks, the entries, and the live and dirty registers. */
void guest_trace_flow(guest_program *program);

/* Whether control can pass to the next instruction, perhaps after a call or a request. */
bool guest_falls_through(const guest_op *op);

/* The registers that a call passes on, or that a tail call or a return leaves for others. */
register_set guest_handed_over(const guest_program *program, const guest_op *op);

/* Lowers the costs to those of a DPU. */
void guest_fold(guest_program *program);

/* What pimcc's flags add to a program. */
typedef struct guest_extras {
    bool checked, debuggable;
    const uint8_t *stripped; /* the executable, from guest_strip */
    size_t stripped_bytes;
} guest_extras;

/* The code for a debugger is a second file, which defines pim_debug_entries. */
void guest_emit_code(const guest_program *program, bool for_debugger, FILE *out);
void guest_emit_steps(const guest_program *program, FILE *out);
void guest_emit_tables(const guest_program *program, const guest_extras *extras, FILE *out);

/* emit_debug.c: a #line, the functions that take breakpoints, and an instruction's calls of them.
 */
void guest_emit_line(const guest_program *program, uint32_t position, FILE *out);
void guest_emit_starts(const guest_program *program, FILE *out);
void guest_emit_start_calls(const guest_program *program, uint32_t position, FILE *out);

/* Writes bytes as a C string literal. */
void guest_emit_string(const void *bytes, size_t count, FILE *out);

#endif
