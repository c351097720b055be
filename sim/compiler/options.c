#include "sim/compiler/options.h"

#include <stdlib.h>
#include <string.h>

#include "sim/support/error.h"

#define DEFAULT_STACK_BYTES 1024
#define MOST_STACK_BYTES (1 << 24)

const char pimcc_usage[] =
    "Usage: pimcc [OPTION...] FILE.c... [-o PROGRAM]\n"
    "Compiles C for a simulated PIM module, into a program that PIM_Load can load.\n"
    "\n"
    "  -o FILE                  where to write it (a.out)\n"
    "  -DNR_TASKLETS=N          tasklets, from 1 to 24 (12)\n"
    "  -DSTACK_SIZE_DEFAULT=N   bytes of stack for each (1024); for one, STACK_SIZE_TASKLET_<id>\n"
    "  -I -D -U -O -W -f -std=  as for clang (-O2)\n"
    "  -c                       make an object, to give to pimcc later\n"
    "  --size                   show the use of IRAM, WRAM and locks against the limits;\n"
    "                           without -o, write no program\n"
    "  --machine NAME|FILE      refuse what does not fit this profile (v1A)\n"
    "  --set KEY=VALUE          change a constant of that profile\n"
    "  --constants              list that profile: each value, with its unit and meaning\n"
    "  --embed NAME             write C that defines `const pim_program NAME`\n"
    "  --upmem-image FILE       with --embed, add this output of UPMEM's compiler\n"
    "  --deps FILE              write the headers that the output depends on, for make\n"
    "  --keep-c FILE            keep the C into which the program was translated\n"
    "  --sdk                    take UPMEM's defaults: one tasklet and -O0\n"
    "  --sdk-path               print the folder of dpu-upmem-dpurte-clang and dpu-pkg-config\n"
    "  --help, --version\n"
    "\n"
    "PIMCC_CLANG and PIMCC_LLD name the tools, if they are not clang and ld.lld.\n";

typedef struct parser {
    char **next, **end;
    pimcc_options *options;
    uint32_t default_stack_bytes;
    pim_message *why;
} parser;

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* The value of an option: the rest of its word, or else the next word. */
static pim_error take_value(parser *p, const char *word, const char *name, const char **value)
{
    const char *rest = word + strlen(name);
    if (*rest)
        *value = rest + (name[1] == '-');
    else if (p->next < p->end)
        *value = *p->next++;
    else
        return FAIL(p->why, PIM_ERROR_ARGUMENT, "%s needs a value", name);
    return PIM_OK;
}

static bool is_option(const char *word, const char *name)
{
    if (!starts_with(word, name))
        return false;
    char after = word[strlen(name)];
    return name[1] != '-' || after == '\0' || after == '=';
}

static pim_error parse_count(parser *p, const char *definition, uint32_t most, uint32_t *count)
{
    const char *equals = strchr(definition, '=');
    char *end = NULL;
    unsigned long value = equals ? strtoul(equals + 1, &end, 0) : 0;
    if (value < 1 || value > most || end[strspn(end, "uUlL")] != '\0')
        return FAIL(p->why, PIM_ERROR_ARGUMENT, "-D%s: the value must be a number from 1 to %u",
                    definition, most);
    *count = (uint32_t)value;
    return PIM_OK;
}

static bool defines(const char *definition, const char *name)
{
    return strcspn(definition, "=") == strlen(name) && starts_with(definition, name);
}

/* Some macros also lay out the program, as they do with UPMEM's compiler. */
static pim_error note_definition(parser *p, const char *definition)
{
    guest_stacks *stacks = &p->options->stacks;
    if (defines(definition, "NR_TASKLETS")) {
        p->options->tasklets_are_given = true;
        return parse_count(p, definition, PIM_MOST_TASKLETS, &stacks->tasklets);
    }
    if (defines(definition, "STACK_SIZE_DEFAULT"))
        return parse_count(p, definition, MOST_STACK_BYTES, &p->default_stack_bytes);
    for (unsigned id = 0; id < PIM_MOST_TASKLETS; id++) {
        char name[32];
        (void)snprintf(name, sizeof name, "STACK_SIZE_TASKLET_%u", id);
        if (defines(definition, name))
            return parse_count(p, definition, MOST_STACK_BYTES, &stacks->bytes[id]);
    }
    return PIM_OK;
}

static pim_error parse_compiler_flag(parser *p, const char *word)
{
    static const char *const with_value[] = {"-D",      "-U",  "-I",  "-include", "-isystem",
                                             "-iquote", "-MF", "-MT", "-MQ"};
    /* These change nothing here: there is always a line table, and one kind of processor. */
    static const char *const ignored[] = {"-g", "-flto", "-mcpu=", "-pipe"};
    static const char *const passed[] = {
        "-O", "-W", "-w", "-f", "-std=", "-pedantic", "-MD", "-MMD", "-MP"};
    word_list *flags = &p->options->compiler_flags;
    for (size_t i = 0; i < COUNT_OF(with_value); i++) {
        const char *value;
        if (!is_option(word, with_value[i]))
            continue;
        TRY(take_value(p, word, with_value[i], &value));
        ADD_WORDS(flags, with_value[i], value);
        return starts_with(word, "-D") ? note_definition(p, value) : PIM_OK;
    }
    for (size_t i = 0; i < COUNT_OF(ignored); i++)
        if (starts_with(word, ignored[i]))
            return PIM_OK;
    for (size_t i = 0; i < COUNT_OF(passed); i++) {
        if (starts_with(word, passed[i]) && !starts_with(word, "-Wl,")) {
            ADD_WORDS(flags, word);
            return PIM_OK;
        }
    }
    return FAIL(p->why, PIM_ERROR_ARGUMENT, "'%s' is not supported; --help lists the options",
                word);
}

static pim_error parse_option(parser *p, const char *word)
{
    pimcc_options *o = p->options;
    const char *setting = NULL;
    const struct {
        const char *name, **value;
    } valued[] = {{"-o", &o->output},
                  {"--machine", &o->machine},
                  {"--set", &setting},
                  {"--embed", &o->embed_symbol},
                  {"--upmem-image", &o->upmem_image},
                  {"--deps", &o->dependency_file},
                  {"--keep-c", &o->kept_source}};
    for (size_t i = 0; i < COUNT_OF(valued); i++) {
        if (!is_option(word, valued[i].name))
            continue;
        TRY(take_value(p, word, valued[i].name, valued[i].value));
        if (setting)
            ADD_WORDS(&o->overrides, setting);
        return PIM_OK;
    }
    if (strcmp(word, "-c") == 0)
        o->compile_only = true;
    else if (strcmp(word, "--size") == 0)
        o->show_size = true;
    else if (strcmp(word, "--sdk") == 0)
        o->as_sdk = true;
    else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0)
        o->action = SHOW_HELP;
    else if (strcmp(word, "--version") == 0)
        o->action = SHOW_VERSION;
    else if (strcmp(word, "--sdk-path") == 0)
        o->action = SHOW_SDK_PATH;
    else if (strcmp(word, "--constants") == 0)
        o->action = SHOW_CONSTANTS;
    else
        return parse_compiler_flag(p, word);
    return PIM_OK;
}

static bool is_identifier(const char *text)
{
    static const char letters[] = "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    return *text > '9' && text[strspn(text, letters)] == '\0';
}

static pim_error check(const pimcc_options *o, pim_message *why)
{
    if (o->inputs.failed || o->compiler_flags.failed || o->overrides.failed)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "no memory for the command line");
    if (o->action == BUILD_PROGRAM && o->inputs.count == 0)
        return FAIL(why, PIM_ERROR_ARGUMENT, "no file to compile; --help shows the usage");
    if (o->embed_symbol && !is_identifier(o->embed_symbol))
        return FAIL(why, PIM_ERROR_ARGUMENT, "--embed needs a C name, not '%s'", o->embed_symbol);
    if (o->upmem_image && !o->embed_symbol)
        return FAIL(why, PIM_ERROR_ARGUMENT, "--upmem-image needs --embed");
    if (o->compile_only && (o->embed_symbol || o->show_size))
        return FAIL(why, PIM_ERROR_ARGUMENT, "--embed and --size need a whole program, not -c");
    if (o->compile_only && o->output && o->inputs.count > 1)
        return FAIL(why, PIM_ERROR_ARGUMENT, "-c with -o takes one file");
    return PIM_OK;
}

pim_error pimcc_options_parse(int count, char **arguments, pimcc_options *options, pim_message *why)
{
    *options = (pimcc_options){0};
    parser p = {arguments + 1, arguments + count, options, DEFAULT_STACK_BYTES, why};
    while (p.next < p.end) {
        const char *word = *p.next++;
        if (word[0] == '-')
            TRY(parse_option(&p, word));
        else
            ADD_WORDS(&options->inputs, word);
    }
    if (!options->tasklets_are_given)
        options->stacks.tasklets = options->as_sdk ? 1 : PIM_DEFAULT_TASKLETS;
    for (unsigned id = 0; id < PIM_MOST_TASKLETS; id++)
        if (options->stacks.bytes[id] == 0)
            options->stacks.bytes[id] = p.default_stack_bytes;
    return check(options, why);
}

void pimcc_options_free(pimcc_options *options)
{
    words_free(&options->inputs);
    words_free(&options->compiler_flags);
    words_free(&options->overrides);
}
