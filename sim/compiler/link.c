/* The runtime is a library of sources: every C file in its folder. Compiling them all would take
 * seconds, so the program is linked without them, and then again with each that seems to define a
 * name which is still missing. */
#include "sim/compiler/link.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <pim_fail.h>
#include <stdlib.h>

#include "sim/compiler/guest_elf.h"
#include "sim/machine/program_file.h"

typedef struct linking {
    const toolchain *tools;
    const char *executable;
    file_path folder;        /* the runtime's */
    struct dirent **sources; /* NULL once compiled */
    int source_count;
    word_list inputs, runtime_objects;
} linking;

static file_path new_object(const linking *l)
{
    char name[32];
    (void)snprintf(name, sizeof name, "%zu.o", l->inputs.count + l->runtime_objects.count);
    return path_join(l->tools->temporary.text, name);
}

/* The libraries that UPMEM's runtime stands for. */
static bool is_system_library(const char *flag)
{
    static const char *const names[] = {"-lrt", "-lrt_p", "-lrtlto", "-lrtltothin", "-lc", "-lm"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcmp(flag, names[i]) == 0)
            return true;
    return false;
}

static pim_error add_inputs(linking *l, pim_message *why)
{
    const word_list *inputs = &l->tools->options->inputs;
    for (size_t i = 0; i < inputs->count; i++) {
        const char *input = inputs->words[i];
        file_path object = new_object(l);
        if (is_source(input))
            TRY(toolchain_compile(l->tools, input, object.text, why));
        if (starts_with(input, "-Wl,"))
            ADD_WORDS(&l->inputs, input + strlen("-Wl,"));
        else if (!is_system_library(input))
            ADD_WORDS(&l->inputs, is_source(input) ? object.text : input);
    }
    return PIM_OK;
}

static uint32_t stacks_bytes(const guest_stacks *stacks)
{
    uint32_t bytes = 0;
    for (uint32_t i = 0; i < stacks->tasklets; i++)
        bytes += stacks->bytes[i];
    return bytes;
}

static pim_error run_linker(const linking *l, bool is_trial, pim_message *why)
{
    word_list command = {.failed = l->inputs.failed || l->runtime_objects.failed};
    ADD_WORDS(&command, l->tools->clang.linker.text, "--nmagic", "--no-check-sections",
              "--emit-relocs", "-T", path_join(l->folder.text, "program.ld").text, "-o",
              l->executable);
    words_format(&command, "--defsym=__pim_stacks_bytes=%u",
                 stacks_bytes(&l->tools->options->stacks));
    words_format(&command, "--defsym=__pim_wram_bytes=%.0f", l->tools->profile.wram_bytes);
    ADD_LIST(&command, &l->inputs);
    ADD_WORDS(&command, "--gc-sections", "--no-whole-archive", "--start-lib");
    ADD_LIST(&command, &l->runtime_objects);
    ADD_WORDS(&command, "--end-lib");
    if (is_trial)
        ADD_WORDS(&command, "--unresolved-symbols=ignore-all", "--noinhibit-exec");
    return run_tool(&command, NULL, "link the program", is_trial ? NULL : why);
}

static bool is_name_character(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

/* A definition has its name on a line that is neither indented nor a comment. */
static bool seems_to_define(const void *source, const char *name)
{
    const char *text = source;
    for (const char *at = text; (at = strstr(at, name)); at++) {
        const char *line = at;
        while (line > text && line[-1] != '\n')
            line--;
        if (is_name_character(*line) && (at == line || !is_name_character(at[-1])) &&
            !is_name_character(at[strlen(name)]))
            return true;
    }
    return false;
}

static pim_error add_runtime_source(linking *l, int number, pim_message *why)
{
    file_path source = path_join(l->folder.text, l->sources[number]->d_name),
              object = new_object(l);
    free(l->sources[number]);
    l->sources[number] = NULL;
    ADD_WORDS(&l->runtime_objects, object.text);
    return toolchain_compile_runtime(l->tools, source.text, object.text, why);
}

static pim_error add_if_wanted(linking *l, int number, const pim_elf *trial, pim_message *why)
{
    char *text;
    pim_error error =
        read_text(path_join(l->folder.text, l->sources[number]->d_name).text, &text, why);
    bool wanted = error == PIM_OK && guest_lacks_any(trial, seems_to_define, text);
    free(text);
    return wanted ? add_runtime_source(l, number, why) : error;
}

static bool is_any_name(const void *context, const char *name)
{
    (void)context;
    return *name != '\0';
}

/* A macro may define a name that no file seems to, so the last resort is all of them. */
static pim_error add_missing(linking *l, const pim_elf *trial, pim_message *why)
{
    size_t before = l->runtime_objects.count;
    for (int i = 0; i < l->source_count; i++)
        if (l->sources[i])
            TRY(add_if_wanted(l, i, trial, why));
    bool is_stuck = guest_lacks_any(trial, is_any_name, NULL) && l->runtime_objects.count == before;
    for (int i = 0; is_stuck && i < l->source_count; i++)
        if (l->sources[i])
            TRY(add_runtime_source(l, i, why));
    return PIM_OK;
}

/* A trial that fails adds nothing, and leaves the messages to the last link. */
static pim_error try_link(linking *l, pim_message *why)
{
    uint8_t *bytes = NULL;
    size_t size_bytes;
    pim_elf trial = {0};
    pim_error error = PIM_OK;
    if (run_linker(l, true, NULL) == PIM_OK &&
        pim_program_file_read(l->executable, &bytes, &size_bytes, NULL) == PIM_OK &&
        pim_elf_read(bytes, size_bytes, &trial, NULL) == PIM_OK)
        error = add_missing(l, &trial, why);
    pim_elf_free(&trial);
    free(bytes);
    return error;
}

static pim_error link_all(linking *l, pim_message *why)
{
    TRY(add_inputs(l, why));
    for (int i = 0; i < l->source_count; i++)
        if (strcmp(l->sources[i]->d_name, "start.c") == 0)
            TRY(add_runtime_source(l, i, why));
    for (size_t linked = 0; linked < l->runtime_objects.count;) {
        linked = l->runtime_objects.count;
        TRY(try_link(l, why));
    }
    return run_linker(l, false, why);
}

static int is_c_file(const struct dirent *entry)
{
    return ends_with(entry->d_name, ".c");
}

pim_error link_guest(const toolchain *tools, const char *executable, pim_message *why)
{
    linking l = {.tools = tools, .executable = executable};
    l.folder = path_join(tools->device.text, "runtime");
    l.source_count = scandir(l.folder.text, &l.sources, is_c_file, alphasort);
    if (l.source_count < 0)
        return FAIL(why, PIM_ERROR_SYSTEM, "cannot list %s: %s", l.folder.text, strerror(errno));
    pim_error error = link_all(&l, why);
    for (int i = 0; i < l.source_count; i++)
        free(l.sources[i]);
    free(l.sources);
    words_free(&l.inputs);
    words_free(&l.runtime_objects);
    return error;
}
