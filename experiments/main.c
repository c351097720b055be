/* The pimtree command. */
#include "experiments/command/commands.h"
#include "experiments/command/options.h"
#include "experiments/system/files.h"

#include <errno.h>
#include <pim_fail.h>
#include <signal.h>
#include <string.h>

enum { EXIT_OK, EXIT_FAILED, EXIT_WRONG_USAGE };

typedef struct command {
    const char *name, *operands, *summary, *example;
    command_id id;
    pim_error (*run)(settings *s, pim_message *why);
} command;

static const command commands[] = {
    {"run", "", "Measure one index on one workload",
     "run --index range --op predecessor --alpha 0.99 --keys 2M --verify", COMMAND_RUN,
     command_run},
    {"replay", " FILE", "Run a file of operations on an empty index, and print the answers",
     "replay --verify operations.txt", COMMAND_REPLAY, command_replay},
    {"generate", "", "Write a workload to a file",
     "generate --keys 1M --op get --alpha 0.99 --keys-out keys.txt --out gets.txt",
     COMMAND_GENERATE, command_generate},
    {"conform", "", "Check that an index is right, with the conformance suite",
     "conform --index ./mine.so", COMMAND_CONFORM, command_conform},
    {"sweep", "", "Measure every combination of some settings, and draw the curves",
     "sweep --vary alpha=0,0.6,0.99 --vary index=pimtree,range --keys 2M --out skew", COMMAND_SWEEP,
     command_sweep},
    {"figures", " [NAME...]", "Draw the paper's evaluation",
     "figures throughput energy --preset laptop --out results", COMMAND_FIGURES, command_figures},
    {"calibrate", "", "Measure a machine, and write its profile",
     "calibrate --backend upmem --modules 2048 --out mine.profile", COMMAND_CALIBRATE,
     command_calibrate},
};

static const char *command_name(size_t position)
{
    return position < COUNT_OF(commands) ? commands[position].name : NULL;
}

static void print_overview(FILE *out)
{
    fputs(
        "Usage: pimtree COMMAND [OPTION...]\n\n"
        "Runs PIM-tree and its baselines on a processing-in-memory machine, simulated or real.\n\n",
        out);
    for (const command *c = commands; c < commands + COUNT_OF(commands); c++)
        fprintf(out, "  %-10s %s\n", c->name, c->summary);
    fputs("\n`pimtree COMMAND --help` lists a command's options; `pimtree --version` prints the "
          "version.\nThe exit status is 0 for success, 2 for wrong usage or input, and 1 "
          "otherwise.\n",
          out);
}

static void print_command_help(const command *c)
{
    printf("Usage: pimtree %s [OPTION...]%s\n\n%s. For example:\n\n  pimtree %s\n", c->name,
           c->operands, c->summary, c->example);
    options_print_help(c->id, stdout);
    puts("\nCounts take K, M and G, which are powers of ten.");
}

static pim_error start(const command *chosen, settings *s, pim_message *why)
{
    for (size_t i = 0; settings_input(s, i); i++)
        TRY(input_protect(settings_input(s, i), why));
    if (chosen->id != COMMAND_SWEEP) /* whose points each have settings of their own */
        options_warn_of_idle(s);
    return chosen->run(s, why);
}

static pim_error dispatch(int count, char **words, pim_message *why)
{
    if (!strcmp(words[0], "--version")) {
        puts("pimtree " PIM_VERSION);
        return PIM_OK;
    }
    if (!strcmp(words[0], "--help") || !strcmp(words[0], "-h") || !strcmp(words[0], "help")) {
        print_overview(stdout);
        return PIM_OK;
    }
    unsigned position;
    TRY(options_choose(command_name, "command", words[0], &position, why));
    const command *chosen = &commands[position];
    settings s;
    pim_error error = options_parse(chosen->id, count - 1, words + 1, &s, why);
    if (error == PIM_OK && s.help)
        print_command_help(chosen);
    else if (error == PIM_OK)
        error = start(chosen, &s, why);
    options_free(&s);
    return error;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_overview(stderr);
        return EXIT_WRONG_USAGE;
    }
    signal(SIGXFSZ, SIG_IGN); /* a write past the limit then fails, as on a full disk */
    pim_message why = {""};
    pim_error error = dispatch(argc - 1, argv + 1, &why);
    if ((fflush(stdout) != 0 || ferror(stdout)) && error == PIM_OK)
        error = FAIL(&why, PIM_ERROR_SYSTEM, "cannot write the output: %s", strerror(errno));
    if (error == PIM_OK)
        return EXIT_OK;
    fprintf(stderr, "pimtree: %s\n", why.text);
    return error == PIM_ERROR_ARGUMENT || error == PIM_ERROR_INPUT ? EXIT_WRONG_USAGE : EXIT_FAILED;
}
