#include "sim/compiler/toolchain.h"

#include <stdlib.h>
#include <string.h>

#include "sim/support/error.h"
#include "sim/text/file.h"

static const char *const runtime_sources[] = {"runtime/start.c", "runtime/helpers.c",
                                              "runtime/string.c", "runtime/sharing.c"};

static word_list command_of(const char *variable, const char *usual)
{
    const char *chosen = getenv(variable);
    word_list command = {0};
    ADD_WORDS(&command, chosen && *chosen ? chosen : usual);
    return command;
}

static bool is_source(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && strcmp(dot, ".c") == 0;
}

static pim_error check_contents(pim_file *file, const char *path, pim_message *why)
{
    pim_bytes start;
    TRY(pim_file_refuse_packed(file, why));
    TRY(pim_file_peek(file, 4096, &start, why));
    if (is_source(path) && start.count > 0 && memchr(start.data, '\0', start.count))
        return FAIL(why, PIM_ERROR_INPUT, "%s: not C source: it is binary, or UTF-16", path);
    if (!is_source(path) && !elf_is_rv32(start.data, start.count))
        return FAIL(why, PIM_ERROR_INPUT, "%s: neither C source (.c) nor an object from pimcc -c",
                    path);
    return PIM_OK;
}

pim_error toolchain_check_inputs(const toolchain *tools, pim_message *why)
{
    for (size_t i = 0; i < tools->options->inputs.count; i++) {
        const char *path = tools->options->inputs.words[i];
        pim_file *file;
        TRY(pim_file_open(path, &file, why));
        pim_error error = check_contents(file, path, why);
        pim_file_close(file);
        TRY(error);
    }
    return PIM_OK;
}

/* Like a DPU, the target has 32-bit pointers, signed chars, bit operations and no multiplier. */
static word_list guest_compiler(const toolchain *tools)
{
    word_list command = command_of("PIMCC_CLANG", "clang");
    ADD_WORDS(&command, "--target=riscv32-unknown-elf", "-march=rv32i_zbb", "-mabi=ilp32",
              "-mno-relax", "-fsigned-char", "-nostdlibinc", "-fno-stack-protector", "-fno-pic",
              "-ffunction-sections", "-fdata-sections", "-gdwarf-4", "-gline-tables-only",
              "-fno-builtin-puts", "-fno-builtin-putchar", "-fno-builtin-bcmp",
              "-fno-builtin-stpcpy", "-ffp-contract=off", "-D__PIMCC__=1", "-DDPU_NR_THREADS=24",
              "-isystem", path_join(tools->device.text, "include").text);
    return command;
}

static word_list users_compiler(const toolchain *tools)
{
    const pimcc_options *options = tools->options;
    word_list command = guest_compiler(tools);
    ADD_WORDS(&command, options->as_sdk ? "-O0" : "-O2");
    if (!options->tasklets_are_given) {
        char definition[32];
        (void)snprintf(definition, sizeof definition, "-DNR_TASKLETS=%u", options->stacks.tasklets);
        ADD_WORDS(&command, definition);
    }
    words_add(&command, (const char *const *)options->compiler_flags.words);
    return command;
}

/* The first pass keeps MRAM pointers apart from WRAM ones, and gives the warnings. */
static pim_error compile(const toolchain *tools, const char *source, const char *object,
                         pim_message *why)
{
    pim_message task;
    pim_explain(&task, "compile %s", source);
    word_list command = users_compiler(tools);
    ADD_WORDS(&command, "-D__PIMCC_CHECKING__", "-fsyntax-only", source);
    TRY(run_tool(&command, NULL, task.text, why));
    command = users_compiler(tools);
    ADD_WORDS(&command, "-w", "-c", source);
    if (object)
        ADD_WORDS(&command, "-o", object);
    return run_tool(&command, NULL, task.text, why);
}

pim_error toolchain_compile_only(const toolchain *tools, pim_message *why)
{
    const pimcc_options *options = tools->options;
    for (size_t i = 0; i < options->inputs.count; i++)
        TRY(compile(tools, options->inputs.words[i], options->output, why));
    return PIM_OK;
}

static file_path next_object(const toolchain *tools, word_list *linker)
{
    char name[32];
    (void)snprintf(name, sizeof name, "%zu.o", linker->count);
    file_path object = path_join(tools->temporary.text, name);
    ADD_WORDS(linker, object.text);
    return object;
}

static pim_error add_objects(const toolchain *tools, word_list *linker, pim_message *why)
{
    const word_list *inputs = &tools->options->inputs;
    for (size_t i = 0; i < inputs->count; i++) {
        if (is_source(inputs->words[i]))
            TRY(compile(tools, inputs->words[i], next_object(tools, linker).text, why));
        else
            ADD_WORDS(linker, inputs->words[i]);
    }
    for (size_t i = 0; i < COUNT_OF(runtime_sources); i++) {
        word_list command = guest_compiler(tools);
        ADD_WORDS(&command, "-O2", "-fno-builtin", "-c",
                  path_join(tools->device.text, runtime_sources[i]).text, "-o",
                  next_object(tools, linker).text);
        TRY(run_tool(&command, NULL, "compile the runtime", why));
    }
    return PIM_OK;
}

pim_error toolchain_build_guest(const toolchain *tools, const char *executable, pim_message *why)
{
    word_list linker = command_of("PIMCC_LLD", "ld.lld");
    ADD_WORDS(&linker, "--gc-sections", "--nmagic", "-T",
              path_join(tools->device.text, "runtime/program.ld").text, "-o", executable);
    pim_error error = add_objects(tools, &linker, why);
    if (error == PIM_OK)
        return run_tool(&linker, NULL, "link the program", why);
    words_free(&linker);
    return error;
}

pim_error toolchain_build_host(const toolchain *tools, const char *source, const char *library,
                               pim_message *why)
{
    file_path object = path_join(tools->temporary.text, "translated.o");
    word_list command = command_of("PIMCC_CLANG", "clang");
    ADD_WORDS(&command, "-O2", "-w", "-fPIC", "-ffreestanding", "-fno-strict-aliasing",
              "-fno-stack-protector", "-fno-slp-vectorize", "-fno-vectorize", "-fno-unroll-loops",
              "-I", path_join(tools->device.text, "engine").text, "-c", source, "-o", object.text);
    TRY(run_tool(&command, NULL, "compile the translated program", why));
    command = command_of("PIMCC_LLD", "ld.lld");
    ADD_WORDS(&command, "-shared", "--no-undefined", "--eh-frame-hdr", "-z", "noexecstack",
              object.text, "-o", library);
    return run_tool(&command, NULL, "link the translated program", why);
}

pim_error toolchain_write_dependencies(const toolchain *tools, const char *target, pim_message *why)
{
    const word_list *inputs = &tools->options->inputs;
    word_list command = users_compiler(tools);
    ADD_WORDS(&command, "-w", "-MM", "-MP", "-MQ", target);
    words_add(&command, (const char *const *)inputs->words);
    return run_tool(&command, tools->options->dependency_file, "list the headers", why);
}
