/* LLVM's IR as text, an instruction a line, in the dialects of clang 14 and later.
 *
 * A pass sees each line in turn, and either keeps it or writes others in its place. New values have
 * names, and a replacement defines the value that the old line did, so nothing is renumbered.
 */
#ifndef SIM_COMPILER_LOWER_IR_H
#define SIM_COMPILER_LOWER_IR_H

#include "sim/compiler/tools.h"

#define IR_MOST_OPERANDS 40

/* `%result = opcode flags operand, operand, !dbg !7`. A call's operands are its arguments. */
typedef struct ir_instruction {
    const char *line;
    const char *result, *opcode, *callee;   /* "" where there is none */
    const char *operands[IR_MOST_OPERANDS]; /* "" past the count */
    size_t count;
    bool is_volatile;
    const char *location; /* ", !dbg !7", or "" */
} ir_instruction;

typedef struct ir_module {
    char **lines;
    size_t line_count;
    size_t function_line;          /* where the function that is being rewritten starts */
    bool typed_pointers;           /* `i8*`, where clang 15 and later have `ptr` */
    bool checked;                  /* pimcc --check */
    pim_message *foreign_assembly; /* as in lower.h */
    unsigned values;               /* that the passes have named */
    const char *location;          /* of the instruction that is being replaced */
    FILE *out;
    word_list strings; /* all that ir_format has made */
} ir_module;

/* Returns whether it wrote a replacement. Lines that are no instruction have no opcode. */
typedef bool ir_pass(ir_module *module, const ir_instruction *instruction);

/* Replaces *text, which is on the heap, by what the pass makes of it. False if memory ran out. */
bool ir_run_pass(ir_module *module, char **text, ir_pass *pass);

/* ---- Reading. Strings last until the pass has dealt with the line. ---- */

const char *ir_format(ir_module *module, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

static inline bool same(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

/* The length of the text before the first of `stops` that is outside brackets and quotes. */
size_t ir_span(const char *text, const char *stops);

/* The two parts of an operand, without the attributes between them. */
const char *ir_type(ir_module *module, const char *operand);
const char *ir_value(const char *operand);

/* Whether the operand is a pointer into MRAM. */
bool ir_is_mram(ir_module *module, const char *operand);

/* The type of a pointer to `pointee`. */
const char *ir_pointer(ir_module *module, const char *pointee, bool in_mram);

bool ir_constant(const char *value, int64_t *constant);

/* The number after "align " in an operand, or 1. */
uint32_t ir_alignment(const char *operand);

/* The instruction of this function that gives a value. It has no opcode if there is none. */
ir_instruction ir_definition(ir_module *module, const char *value);

/* The line that defines a global or a node of metadata, or "". */
const char *ir_global(ir_module *module, const char *name);

/* The name of a global or a local that starts `text`, with its @ or %. */
const char *ir_name_at(ir_module *module, const char *text);

/* "file:line" of the instruction that is being rewritten. */
const char *ir_source_line(ir_module *module);

/* Prints a warning about that line. */
void ir_warn(ir_module *module, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* ---- Writing ---- */

/* Writes an instruction that defines `result`: "" for none, or NULL for a new name. Returns it. */
const char *ir_emit(ir_module *module, const char *result, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Writes one of the marks of pim_instructions.h, across which no access to memory moves. */
void ir_emit_mark(ir_module *module, unsigned mark, unsigned value);

#endif
