/*     C --clang -E, tokens.c--> C --clang--> optimised IR --lower/--> IR --clang--> RV32 */
#include "sim/compiler/toolchain.h"

#include <pim_fail.h>
#include <stdlib.h>

#include "sim/compiler/lower/lower.h"
#include "sim/compiler/stamp.h"
#include "sim/compiler/tokens.h"
#include "sim/text/file.h"

#define V1B_TASKLETS 16

/* One source file on its way to an object. */
typedef struct unit {
    const toolchain *tools;
    const char *source;
    bool is_runtime;
    pim_message task;
} unit;

static pim_error check_contents(pim_file *file, const char *path, pim_message *why)
{
    pim_bytes start;
    TRY(pim_file_refuse_packed(file, why));
    TRY(pim_file_peek(file, 4096, &start, why));
    if (is_source(path) && start.count > 0 && memchr(start.data, '\0', start.count))
        return FAIL(why, PIM_ERROR_INPUT, "%s: not C source: it is binary, or UTF-16", path);
    if (ends_with(path, ".S") || ends_with(path, ".s"))
        return FAIL(why, PIM_ERROR_INPUT, "%s: pimcc cannot compile DPU assembly. " USE_UPMEMS,
                    path);
    if (ends_with(path, ".cpp") || ends_with(path, ".cc") || ends_with(path, ".cxx"))
        return FAIL(why, PIM_ERROR_INPUT, "%s: pimcc cannot compile C++. " USE_UPMEMS, path);
    bool is_library = start.count >= 8 && (memcmp(start.data, "!<arch>\n", 8) == 0 ||
                                           memcmp(start.data, "!<thin>\n", 8) == 0);
    if (!is_source(path) && !is_library && pim_elf_machine(start.data, start.count) != PIM_ELF_RV32)
        return FAIL(
            why, PIM_ERROR_INPUT,
            "%s: neither C source (.c), nor an object from pimcc -c, nor a library of those", path);
    return PIM_OK;
}

pim_error toolchain_check_inputs(const toolchain *tools, pim_message *why)
{
    for (size_t i = 0; i < tools->options->inputs.count && !tools->options->preprocess_only; i++) {
        const char *path = tools->options->inputs.words[i];
        if (is_linker_flag(path))
            continue;
        pim_file *file;
        TRY(pim_file_open(path, &file, why));
        pim_error error = check_contents(file, path, why);
        pim_file_close(file);
        TRY(error);
    }
    return PIM_OK;
}

/* UPMEM's clang is 12, for which these are warnings. */
static void allow_old_c(word_list *command)
{
    static const char *const warnings[] = {"implicit-function-declaration", "implicit-int",
                                           "int-conversion", "incompatible-pointer-types",
                                           "incompatible-function-pointer-types"};
    for (size_t i = 0; i < COUNT_OF(warnings); i++)
        words_format(command, "-Wno-error=%s", warnings[i]);
}

/* Like a DPU, the target has 32-bit pointers, signed chars, bit operations and no multiplier. */
static word_list guest_compiler(const unit *u)
{
    const pimcc_options *options = u->tools->options;
    word_list command = {0};
    ADD_WORDS(&command, u->tools->clang.compiler.text, "--target=riscv32-unknown-elf",
              "-march=rv32i_zbb", "-mabi=ilp32", "-mno-relax", "-fomit-frame-pointer",
              "-fsigned-char", "-fno-stack-protector", "-fno-pic", "-ffunction-sections",
              "-fdata-sections", "-gdwarf-4", "-gline-tables-only", "-fno-discard-value-names",
              "-fno-builtin-puts", "-fno-builtin-putchar", "-fno-builtin-bcmp",
              "-fno-builtin-stpcpy", "-fno-builtin-labs", "-ffp-contract=off",
              "-Wno-atomic-alignment", "-Qunused-arguments");
    if (u->tools->clang.major > 14)
        allow_old_c(&command);
    if (u->is_runtime) {
        ADD_WORDS(&command, "-O2", "-fno-builtin", "-fno-unroll-loops");
    } else {
        ADD_WORDS(&command, options->as_sdk ? "-O0" : "-O2");
        ADD_LIST(&command, &options->compiler_flags);
        ADD_WORDS(&command, "-Wno-macro-redefined");
    }
    return command;
}

static word_list preprocessor(const unit *u)
{
    const pimcc_options *options = u->tools->options;
    bool is_v1b = u->tools->profile.tasklets == V1B_TASKLETS;
    word_list command = guest_compiler(u);
    ADD_WORDS(&command, "-nostdlibinc", "-isystem",
              path_join(u->tools->device.text, "include").text, "-include",
              path_join(u->tools->device.text, "include/pim_target.h").text,
              is_v1b ? "-D__dpu_v1B__=1" : "-D__dpu_v1A__=1");
    if (u->is_runtime)
        return command;
    if (!options->tasklets_are_given)
        words_format(&command, "-DNR_TASKLETS=%u", options->stacks.tasklets);
    ADD_LIST(&command, &options->preprocessor_flags);
    return command;
}

/* The rest of the last flag that starts so, or NULL. */
static const char *flag_value(const word_list *flags, const char *prefix)
{
    for (size_t i = flags->count; i-- > 0;)
        if (starts_with(flags->words[i], prefix))
            return flags->words[i] + strlen(prefix);
    return NULL;
}

/* The file's own name, with another suffix: what clang calls an output that it was not told. */
static file_path with_suffix(const char *path, const char *suffix)
{
    const char *slash = strrchr(path, '/'), *dot = strrchr(slash ? slash : path, '.');
    file_path renamed;
    (void)snprintf(renamed.text, sizeof renamed.text, "%.*s%s",
                   (int)(dot ? (size_t)(dot - path) : strlen(path)), path, suffix);
    return renamed;
}

file_path toolchain_target(const pimcc_options *options, const char *source)
{
    file_path target = with_suffix(basename(source), ".o");
    if (options->output)
        (void)snprintf(target.text, sizeof target.text, "%s", options->output);
    return target;
}

static bool writes_rules(const word_list *flags)
{
    return flag_value(flags, "-MD") || flag_value(flags, "-MMD");
}

file_path toolchain_rule_file(const pimcc_options *options, const char *source)
{
    const char *chosen = flag_value(&options->dependency_flags, "-MF");
    file_path path = with_suffix(toolchain_target(options, source).text, ".d");
    if (chosen || !writes_rules(&options->dependency_flags))
        (void)snprintf(path.text, sizeof path.text, "%s", chosen ? chosen : "");
    return path;
}

/* -MD is carried out while preprocessing, which has to be told the names of the final outputs. */
static void add_dependency_flags(const unit *u, word_list *command)
{
    const pimcc_options *options = u->tools->options;
    const word_list *flags = &options->dependency_flags;
    if (u->is_runtime || !writes_rules(flags))
        return;
    for (size_t i = 0; i < flags->count; i++)
        if (starts_with(flags->words[i], "-M"))
            ADD_WORDS(command, flags->words[i]);
    ADD_WORDS(command, "-MF", toolchain_rule_file(options, u->source).text);
    if (!flag_value(flags, "-MT") && !flag_value(flags, "-MQ"))
        ADD_WORDS(command, "-MQ", toolchain_target(options, u->source).text);
}

static pim_error rewrite_file(const char *path, bool *changed, pim_message *why)
{
    char *text;
    FILE *out;
    pim_error error = read_text(path, &text, why);
    if (error == PIM_OK)
        error = open_output(path, &out, why);
    if (error == PIM_OK) {
        *changed = rewrite_tokens(text, out);
        error = close_output(path, out, why);
    }
    free(text);
    return error;
}

/* Where the tokens did not change, the source itself is compiled, for messages that know its
 * macros. Otherwise clang is kept from the warnings that it would hold back inside a macro. */
static pim_error optimise(const unit *u, const char *ir, pim_message *why)
{
    file_path expanded = path_join(u->tools->temporary.text, "expanded.i");
    word_list command = preprocessor(u);
    add_dependency_flags(u, &command);
    ADD_WORDS(&command, "-w", "-E", u->source, "-o", expanded.text);
    TRY(run_tool(&command, NULL, u->task.text, why));
    bool changed = false;
    TRY(rewrite_file(expanded.text, &changed, why));
    command = changed ? guest_compiler(u) : preprocessor(u);
    if (changed)
        ADD_WORDS(&command, "-Wno-unknown-warning-option", "-Wno-parentheses-equality",
                  "-Wno-tautological-compare", "-Wno-unused-value", "-Wno-self-assign",
                  "-Wno-constant-logical-operand", "-Wno-long-long", "-Wno-gnu-line-marker",
                  "-Wno-extra-semi", "-Wno-empty-body", "-Wno-misleading-indentation",
                  "-Wno-string-compare", "-Wno-xor-used-as-pow", "-Wno-unreachable-code",
                  "-Wno-gnu-statement-expression", "-Wno-format", "-Wno-pedantic",
                  "-Wno-c11-extensions", "-Wno-reserved-identifier");
    ADD_WORDS(&command, "-S", "-emit-llvm", changed ? expanded.text : u->source, "-o", ir);
    return run_tool(&command, NULL, u->task.text, why);
}

static word_list code_generator(const unit *u)
{
    word_list command = guest_compiler(u);
    ADD_WORDS(&command, "-w", "-Xclang", "-disable-llvm-passes", "-mllvm",
              "-enable-machine-outliner=never", "-mllvm", "-enable-global-merge=false");
    /* From 18 on, RISC-V's loops trade the counter that a DPU's keep for a pointer to their end,
     * unless that pointer is too dear to compute. */
    if (u->tools->clang.major >= 18)
        ADD_WORDS(&command, "-mllvm", "-scev-cheap-expansion-budget=0");
    return command;
}

static pim_error compile(unit *u, const char *object, pim_message *why)
{
    const toolchain *tools = u->tools;
    pim_explain(&u->task, "compile %s", u->source);
    file_path ir = path_join(tools->temporary.text, "unit.ll");
    TRY(optimise(u, ir.text, why));
    bool is_silent = false;
    for (size_t i = 0; i < tools->options->compiler_flags.count; i++)
        is_silent |= strcmp(tools->options->compiler_flags.words[i], "-w") == 0;
    lowering how = {.typed_pointers = tools->clang.major < 15,
                    .checked = tools->options->checked && !u->is_runtime,
                    .warns = !u->is_runtime && !is_silent,
                    .stamp = stamp_of(tools->options->checked, tools->options->debuggable)};
    TRY(lower_file(ir.text, &how, why));
    word_list command = code_generator(u);
    ADD_WORDS(&command, "-c", ir.text, "-o", object);
    if (!*how.foreign_assembly.text)
        return run_tool(&command, NULL, u->task.text, why);
    /* RISC-V's assembler would complain of every line, each time that it is inlined. */
    if (try_tool(&command, NULL))
        return PIM_OK;
    return FAIL(why, PIM_ERROR_PROGRAM, "%s: pimcc cannot compile DPU assembly. " USE_UPMEMS,
                how.foreign_assembly.text);
}

pim_error toolchain_compile(const toolchain *tools, const char *source, const char *object,
                            pim_message *why)
{
    return compile(&(unit){.tools = tools, .source = source}, object, why);
}

pim_error toolchain_compile_runtime(const toolchain *tools, const char *source, const char *object,
                                    pim_message *why)
{
    return compile(&(unit){.tools = tools, .source = source, .is_runtime = true}, object, why);
}

pim_error toolchain_compile_only(const toolchain *tools, pim_message *why)
{
    const pimcc_options *options = tools->options;
    for (size_t i = 0; i < options->inputs.count; i++) {
        const char *source = options->inputs.words[i];
        file_path object = options->syntax_only ? path_join(tools->temporary.text, "unwanted.o")
                                                : toolchain_target(options, source);
        if (is_source(source))
            TRY(toolchain_compile(tools, source, object.text, why));
    }
    return PIM_OK;
}

void toolchain_try_preprocessing(const toolchain *tools, const char *source, const char *expanded)
{
    word_list command = preprocessor(&(unit){.tools = tools});
    ADD_WORDS(&command, "-E", "-x", "c", source);
    (void)try_tool(&command, expanded);
}

pim_error toolchain_preprocess_only(const toolchain *tools, pim_message *why)
{
    const pimcc_options *options = tools->options;
    word_list command = preprocessor(&(unit){.tools = tools});
    ADD_LIST(&command, &options->dependency_flags);
    ADD_WORDS(&command, "-E", "-x", "c", "-o", options->output ? options->output : "-");
    for (size_t i = 0; i < options->inputs.count; i++)
        if (!is_linker_flag(options->inputs.words[i]))
            ADD_WORDS(&command, options->inputs.words[i]);
    return run_tool(&command, NULL, "preprocess", why);
}

static pim_error compile_for_host(const toolchain *tools, const char *source, bool for_debugger,
                                  word_list *linker, pim_message *why)
{
    file_path object = with_suffix(source, ".o");
    word_list command = {0};
    ADD_WORDS(&command, tools->clang.compiler.text, "-w", "-fPIC", "-ffreestanding",
              "-fno-strict-aliasing", "-fno-stack-protector", "-fno-slp-vectorize",
              "-fno-vectorize", "-fno-unroll-loops", "-I",
              path_join(tools->device.text, "engine").text, "-c", source, "-o", object.text,
              for_debugger ? "-O0" : "-O2");
    if (for_debugger) {
        ADD_WORDS(&command, "-gdwarf-4", "-gno-column-info");
        words_format(&command, "-fdebug-prefix-map=%s=pimcc", tools->temporary.text);
    }
    ADD_WORDS(linker, object.text);
    return run_tool(&command, NULL, "compile the translated program", why);
}

pim_error toolchain_build_host(const toolchain *tools, const char *source,
                               const char *debuggable_source, const char *library, pim_message *why)
{
    word_list linker = {0};
    ADD_WORDS(&linker, tools->clang.linker.text, "-shared", "--no-undefined", "--eh-frame-hdr",
              "-z", "noexecstack", "-o", library);
    pim_error error = compile_for_host(tools, source, false, &linker, why);
    if (error == PIM_OK && debuggable_source)
        error = compile_for_host(tools, debuggable_source, true, &linker, why);
    if (error == PIM_OK)
        return run_tool(&linker, NULL, "link the translated program", why);
    words_free(&linker);
    return error;
}

pim_error toolchain_write_dependencies(const toolchain *tools, const char *target, pim_message *why)
{
    const word_list *inputs = &tools->options->inputs;
    word_list command = preprocessor(&(unit){.tools = tools});
    ADD_WORDS(&command, "-w", "-MM", "-MP", "-MQ", target);
    for (size_t i = 0; i < inputs->count; i++)
        if (is_source(inputs->words[i]))
            ADD_WORDS(&command, inputs->words[i]);
    return run_tool(&command, tools->options->dependency_file, "list the headers", why);
}
