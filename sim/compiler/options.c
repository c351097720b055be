#include "sim/compiler/options.h"

#include <pim_fail.h>
#include <stdlib.h>
#include <string.h>

#include "sim/compiler/response.h"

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
    "  -c                       make an object, to give to pimcc later, or to put in a library\n"
    "  -E -M -MD -l -L -Wl,     as for clang\n"
    "  --check                  check for races, overruns and unwritten memory wherever it runs;\n"
    "                           -fsanitize=address, thread or memory and PIMSIM_CHECK=1 do too\n"
    "  -g                       let gdb stop and step in the program's source\n"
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
    "PIMCC_CLANG and PIMCC_LLD name the tools, or else they are sought on PATH.\n";

typedef struct parser {
    char **next, **end;
    pimcc_options *options;
    uint32_t default_stack_bytes;
    pim_message *why;
} parser;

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

static bool starts_with_any(const char *word, const char *const *prefixes)
{
    while (*prefixes && !starts_with(word, *prefixes))
        prefixes++;
    return *prefixes != NULL;
}

#define STARTS_WITH_ANY(word, ...) starts_with_any(word, (const char *const[]){__VA_ARGS__, NULL})

/* UPMEM's compiler also gives the linker the number of tasklets and the sizes of their stacks. */
static pim_error parse_linker_word(parser *p, const char *word)
{
    word_list *inputs = &p->options->inputs;
    const char *definition = word + (starts_with(word, "--defsym=") ? strlen("--defsym=") : 0);
    if (STARTS_WITH_ANY(definition, "NR_TASKLETS=", "STACK_SIZE_"))
        TRY(note_definition(p, definition));
    if (STARTS_WITH_ANY(word, "-T", "--script"))
        return FAIL(p->why, PIM_ERROR_ARGUMENT, "%s: pimcc lays out a program itself. " USE_UPMEMS,
                    word);
    /* pimcc reads the symbols and the lines, so they are never stripped. */
    bool strips = strcmp(word, "-s") == 0 || strcmp(word, "-S") == 0 || strcmp(word, "-x") == 0 ||
                  STARTS_WITH_ANY(word, "--strip-", "--discard-all");
    if (!strips)
        words_format(inputs, "-Wl,%s", word);
    return PIM_OK;
}

static pim_error parse_linker_words(parser *p, const char *list)
{
    for (const char *at = list; *at == ',';) {
        file_path word;
        int length = (int)strcspn(++at, ",");
        (void)snprintf(word.text, sizeof word.text, "%.*s", length, at);
        TRY(parse_linker_word(p, word.text));
        at += length;
    }
    return PIM_OK;
}

/* The flags that take a value, in the next word or in their own. Sets *name if it is one. */
static pim_error parse_valued_flag(parser *p, const char *word, const char **name)
{
    pimcc_options *o = p->options;
    const struct {
        const char *name;
        word_list *list;
    } flags[] = {{"-D", &o->preprocessor_flags},
                 {"-U", &o->preprocessor_flags},
                 {"-I", &o->preprocessor_flags},
                 {"-include", &o->preprocessor_flags},
                 {"-isystem", &o->preprocessor_flags},
                 {"-iquote", &o->preprocessor_flags},
                 {"-idirafter", &o->preprocessor_flags},
                 {"-imacros", &o->preprocessor_flags},
                 {"-MF", &o->dependency_flags},
                 {"-MT", &o->dependency_flags},
                 {"-MQ", &o->dependency_flags},
                 {"-l", &o->inputs},
                 {"-L", &o->inputs},
                 {"-target", &o->ignored_flags},
                 {"--sysroot", &o->ignored_flags},
                 {"-Xclang", &o->ignored_flags},
                 {"-mllvm", &o->ignored_flags},
                 {"-x", &o->ignored_flags},
                 {"-Xlinker", &o->ignored_flags}};
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        const char *value;
        if (!is_option(word, flags[i].name))
            continue;
        *name = flags[i].name;
        TRY(take_value(p, word, *name, &value));
        words_format(flags[i].list, "%s%s", *name, value);
        if (starts_with(word, "-Xlinker"))
            return parse_linker_word(p, value);
        return starts_with(word, "-D") ? note_definition(p, value) : PIM_OK;
    }
    return PIM_OK;
}

static pim_error parse_sanitizers(parser *p, const char *word)
{
    for (const char *at = word + strlen("-fsanitize="); *at; at += *at == ',') {
        int length = (int)strcspn(at, ",");
        if (STARTS_WITH_ANY(at, "address", "thread", "memory"))
            p->options->checked = true;
        else
            (void)fprintf(stderr,
                          "pimcc: warning: there is no sanitizer '%.*s' for a PIM program; "
                          "address, thread and memory each mean --check\n",
                          length, at);
        at += length;
    }
    return PIM_OK;
}

static pim_error parse_compiler_flag(parser *p, const char *word)
{
    pimcc_options *o = p->options;
    const char *valued = NULL;
    TRY(parse_valued_flag(p, word, &valued));
    /* These change nothing: there is one target, and any program can be profiled as it is. */
    if (valued || strcmp(word, "-s") == 0 ||
        STARTS_WITH_ANY(word, "-flto", "-pipe", "-nostd", "-nostartfiles", "-save-temps", "-v",
                        "-fuse-ld", "-rdynamic", "--target=", "-static", "-fPI", "-fpi",
                        "-fstack-protector", "-fno-omit-frame-pointer", "-fno-sanitize",
                        "-fsanitize-", "-finstrument-functions", "-Qunused", "-pthread",
                        "-nodefaultlibs", "--verbose"))
        return PIM_OK;
    if (starts_with(word, "-Wl,"))
        return parse_linker_words(p, word + strlen("-Wl"));
    if (starts_with(word, "-fsanitize="))
        return parse_sanitizers(p, word);
    if (starts_with(word, "-g"))
        o->debuggable = strcmp(word, "-g0") != 0;
    else if (starts_with(word, "-mcpu="))
        o->machine = o->machine ? o->machine : word + strlen("-mcpu=");
    else if (STARTS_WITH_ANY(word, "-M", "-dM", "-dD", "-P", "-C", "-H"))
        ADD_WORDS(&o->dependency_flags, word);
    else if (STARTS_WITH_ANY(word, "-O", "-W", "-R", "-w", "-f", "-std=", "-ansi", "-pedantic",
                             "--pedantic"))
        ADD_WORDS(&o->compiler_flags, word);
    else if (strcmp(word, "-S") == 0)
        return FAIL(p->why, PIM_ERROR_ARGUMENT,
                    "-S: pimcc makes no DPU assembly. --size gives each function's length");
    else
        return FAIL(p->why, PIM_ERROR_ARGUMENT, "'%s' is not supported; --help lists the options",
                    word);
    o->preprocess_only |= strcmp(word, "-M") == 0 || strcmp(word, "-MM") == 0;
    return PIM_OK;
}

static pim_error parse_option(parser *p, const char *word)
{
    pimcc_options *o = p->options;
    const char *setting = NULL, *standard = NULL;
    const struct {
        const char *name, **value;
    } valued[] = {{"-o", &o->output},
                  {"--machine", &o->machine},
                  {"--std", &standard},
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
        if (standard)
            words_format(&o->compiler_flags, "-std=%s", standard);
        return PIM_OK;
    }
    if (strcmp(word, "-c") == 0)
        o->compile_only = true;
    else if (strcmp(word, "-fsyntax-only") == 0)
        o->compile_only = o->syntax_only = true;
    else if (strcmp(word, "-E") == 0)
        o->preprocess_only = true;
    else if (strcmp(word, "-pg") == 0)
        ADD_WORDS(&o->preprocessor_flags, "-DDPU_PROFILING");
    else if (strcmp(word, "--check") == 0)
        o->checked = true;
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
    if (o->inputs.failed || o->compiler_flags.failed || o->preprocessor_flags.failed ||
        o->dependency_flags.failed || o->overrides.failed)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "no memory for the command line");
    size_t files = 0, libraries = 0;
    for (size_t i = 0; i < o->inputs.count; i++) {
        files += !is_linker_flag(o->inputs.words[i]);
        libraries += starts_with(o->inputs.words[i], "-l");
    }
    bool links = !o->compile_only && !o->preprocess_only;
    if (o->action == BUILD_PROGRAM && files + (links ? libraries : 0) == 0)
        return FAIL(why, PIM_ERROR_ARGUMENT, "no file to compile; --help shows the usage");
    if (o->embed_symbol && !is_identifier(o->embed_symbol))
        return FAIL(why, PIM_ERROR_ARGUMENT, "--embed needs a C name, not '%s'", o->embed_symbol);
    if (o->upmem_image && !o->embed_symbol)
        return FAIL(why, PIM_ERROR_ARGUMENT, "--upmem-image needs --embed");
    if ((o->compile_only || o->preprocess_only) && (o->embed_symbol || o->show_size))
        return FAIL(why, PIM_ERROR_ARGUMENT,
                    "--embed and --size need a whole program, not -c or -E");
    if ((o->compile_only || o->preprocess_only) && o->output && files > 1)
        return FAIL(why, PIM_ERROR_ARGUMENT, "-c or -E with -o takes one file");
    return PIM_OK;
}

static pim_error collect_arguments(int count, char **arguments, pimcc_options *options,
                                   pim_message *why)
{
    ADD_WORDS(&options->arguments, "pimcc");
    for (int i = 1; i < count; i++) {
        bool names_file = arguments[i][0] == '@' && strcmp(arguments[i - 1], "-o") != 0;
        ADD_WORDS(names_file ? &options->response_files : &options->arguments,
                  arguments[i] + names_file);
        if (names_file)
            TRY(read_response_file(arguments[i] + 1, &options->arguments, why));
    }
    if (options->arguments.failed || options->response_files.failed)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "no memory for the command line");
    return PIM_OK;
}

pim_error pimcc_options_parse(int count, char **arguments, pimcc_options *options, pim_message *why)
{
    *options = (pimcc_options){0};
    TRY(collect_arguments(count, arguments, options, why));
    char **words = options->arguments.words;
    parser p = {words + 1, words + options->arguments.count, options, DEFAULT_STACK_BYTES, why};
    while (p.next < p.end) {
        const char *word = *p.next++;
        if (word[0] == '-' && word[1] != '\0')
            TRY(parse_option(&p, word));
        else
            ADD_WORDS(&options->inputs, word);
    }
    const char *checks = getenv("PIMSIM_CHECK");
    options->checked |= checks && *checks && strcmp(checks, "0") != 0;
    if (!options->tasklets_are_given)
        options->stacks.tasklets = options->as_sdk ? 1 : PIM_DEFAULT_TASKLETS;
    for (uint32_t *bytes = options->stacks.bytes; bytes < options->stacks.bytes + PIM_MOST_TASKLETS;
         bytes++)
        *bytes = ((*bytes ? *bytes : p.default_stack_bytes) + 7) & ~7u;
    return check(options, why);
}

void pimcc_options_free(pimcc_options *options)
{
    words_free(&options->arguments);
    words_free(&options->response_files);
    words_free(&options->inputs);
    words_free(&options->compiler_flags);
    words_free(&options->preprocessor_flags);
    words_free(&options->dependency_flags);
    words_free(&options->ignored_flags);
    words_free(&options->overrides);
}
