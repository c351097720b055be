#include "sim/compiler/lower/lower.h"

#include <pim_fail.h>
#include <stdlib.h>

#include "sim/compiler/stamp.h"
#include "sim/compiler/tokens.h"

#define FEATURES "\"target-features\"=\""

/* This leaves a DPU's 14 registers that a call may destroy, and its 8 that a call may not. */
#define RESERVED "+reserve-x24,+reserve-x25,+reserve-x26,+reserve-x27,+reserve-x31,"

/* Each entry of llvm.global.annotations names what is annotated, and then the annotation's text. */
static void note_racy_names(ir_module *module, const char *line)
{
    const char *previous = "@";
    for (const char *at = strchr(line + 1, '@'); at; at = strchr(at + 1, '@')) {
        const char *name = ir_name_at(module, at);
        if (strstr(ir_global(module, name), "c\"" RACY_ANNOTATION "\\00\"") && previous[1] != '"')
            (void)fprintf(module->out, "module asm \".set pim_racy_%s, 0\"\n", previous + 1);
        previous = name;
    }
}

/* What concerns the whole module: registers, annotations, and tail calls, which a DPU never makes.
 */
static bool lower_declarations(ir_module *module, const ir_instruction *instruction)
{
    const char *line = instruction->line;
    const char *assembly = starts_with(line, "module asm ") ? line + strlen("module") : NULL;
    if (starts_with(instruction->opcode, "call"))
        assembly = strstr(line, " asm ");
    const char *text = assembly ? strchr(assembly, '"') : NULL;
    if (text && !starts_with(text, "\".insn") && !starts_with(text, "\".error") &&
        !starts_with(text, "\"\"") && !*module->foreign_assembly->text)
        pim_explain(module->foreign_assembly, "%s", ir_source_line(module));
    if (starts_with(line, "@llvm.global.annotations = ")) {
        note_racy_names(module, line);
        return true;
    }
    const char *features = starts_with(line, "attributes #") ? strstr(line, FEATURES) : NULL;
    if (!features)
        return false;
    (void)fprintf(module->out, "%.*s\"disable-tail-calls\"=\"true\" " FEATURES RESERVED "%s\n",
                  (int)(features - line), line, features + strlen(FEATURES));
    return true;
}

static pim_error run_passes(const char *path, char **text, lowering *how, pim_message *why)
{
    static ir_pass *const passes[] = {lower_declarations, warn_of_refusals,       lower_casts,
                                      lower_stack,        lower_block_operations, lower_indexing,
                                      lower_arithmetic,   lower_accesses};
    ir_module module = {.typed_pointers = how->typed_pointers,
                        .checked = how->checked,
                        .foreign_assembly = &how->foreign_assembly};
    TRY(read_text(path, text, why));
    for (size_t i = 0; i < COUNT_OF(passes); i++)
        if ((how->warns || passes[i] != warn_of_refusals) && !ir_run_pass(&module, text, passes[i]))
            return FAIL(why, PIM_ERROR_HOST_MEMORY, "no memory to rewrite the program");
    FILE *out;
    TRY(open_output(path, &out, why));
    (void)fprintf(out, "%smodule asm \".set " STAMP_SYMBOL ", %u\"\n", *text, how->stamp);
    return close_output(path, out, why);
}

pim_error lower_file(const char *path, lowering *how, pim_message *why)
{
    char *text = NULL;
    pim_error error = run_passes(path, &text, how, why);
    free(text);
    return error;
}
