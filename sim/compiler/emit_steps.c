/* Writes a program's instructions as the table of pim_steps.h. */
#include <string.h>

#include "sim/compiler/guest.h"

#define EMIT(...) ((void)fprintf(out, __VA_ARGS__))

/* The names of the routines for arithmetic give the types of their operands. */
static uint32_t argument_words(uint32_t helper)
{
    static const char *const names[] = {
#define HELPER(name, iram_instructions, calls) #name,
#include "sim/device/engine/pim_helpers.h"
#undef HELPER
    };
    if (helper >= PIM_HELPER_mem_alloc)
        return 0;
    const char *name = names[helper], *types = name + strlen(name) - 4;
    bool converts = strstr(name, "fix") || strstr(name, "float");
    if (strstr(name, "extend") || strstr(name, "trunc"))
        return types[-1] == 'd' ? 2 : 1;
    if (converts)
        return types[0] == 'd' ? 2 : 1;
    return types[1] == 'd' ? 4 : 2;
}

static uint32_t access_code(const guest_op *op)
{
    bool is_word = (op->detail & 3) == 2;
    if (op->kind == OP_STORE)
        return is_word ? PIM_STEP_STORE_WORD : PIM_STEP_STORE;
    return is_word ? PIM_STEP_LOAD_WORD : op->extends_sign ? PIM_STEP_LOAD_SIGNED : PIM_STEP_LOAD;
}

static uint32_t code_of(const guest_op *op)
{
    static const uint8_t codes[] = {[OP_JUMP] = PIM_STEP_JUMP,
                                    [OP_CALL] = PIM_STEP_CALL,
                                    [OP_TAIL_CALL] = PIM_STEP_TAIL_CALL,
                                    [OP_CALL_INDIRECT] = PIM_STEP_CALL,
                                    [OP_JUMP_INDIRECT] = PIM_STEP_SWITCH,
                                    [OP_RETURN] = PIM_STEP_RETURN,
                                    [OP_REQUEST] = PIM_STEP_REQUEST,
                                    [OP_HELPER] = PIM_STEP_HELPER,
                                    [OP_NOTHING] = PIM_STEP_NOTHING,
                                    [OP_ILLEGAL] = PIM_STEP_ILLEGAL};
    if ((op->kind == OP_ALU || op->kind == OP_CONSTANT) && op->rd == 0)
        return PIM_STEP_NOTHING;
    if (op->kind == OP_ALU || op->kind == OP_BRANCH)
        return op->local_name ? PIM_STEP_LOCAL : (uint32_t)op->operation;
    if (op->kind == OP_CONSTANT)
        return op->global ? PIM_STEP_GLOBAL : PIM_STEP_CONSTANT;
    return op->kind == OP_LOAD || op->kind == OP_STORE ? access_code(op) : codes[op->kind];
}

static pim_step_row row_of(const guest_program *program, uint32_t position, uint32_t *local_count)
{
    const guest_op *op = &program->ops[position];
    pim_step_row row = {.code = (uint8_t)code_of(op),
                        .rd = op->rd,
                        .rs1 = op->rs1,
                        .rs2 = op->rs2,
                        .rs3 = op->rs3,
                        .detail = (uint8_t)op->detail,
                        .immediate = op->immediate,
                        .target = op->target};
    if (op->kind == OP_CALL || op->kind == OP_TAIL_CALL) {
        row.immediate = guest_address(op->target);
    } else if (op->kind == OP_HELPER) {
        row.target = argument_words(op->detail);
    } else if (op->global) {
        row.target = op->global;
    } else if (op->local_name) {
        row.immediate = op->local_bytes;
        row.target = (*local_count)++;
    }
    return row;
}

void guest_emit_steps(const guest_program *program, FILE *out)
{
    uint32_t local_count = 0;
    EMIT("\nstatic const pim_step_row steps[] = {\n");
    for (uint32_t i = 0; i < program->op_count; i++) {
        const guest_op *op = &program->ops[i];
        pim_step_row row = row_of(program, i, &local_count);
        bool is_case = op->in_table && i > program->functions[op->function].begin;
        EMIT("{%u,%u,%u,%u,%u,%u,%u,%d,%d,%uu,%uu},\n", row.code, row.rd, row.rs1, row.rs2, row.rs3,
             row.detail, op->cost, op->starts_block || guest_starts_line(program, i), is_case,
             row.immediate, row.target);
    }
    EMIT("{PIM_STEP_ILLEGAL}};\nstatic const char *const local_names[] = {\n");
    for (const guest_op *op = program->ops; op < program->ops + program->op_count; op++) {
        if (op->local_name) {
            guest_emit_string(op->local_name, strlen(op->local_name), out);
            EMIT(",\n");
        }
    }
    EMIT("0};\n");
}
