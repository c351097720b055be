/* pimtree conform: runs the conformance suite on one index. Each case has a process of its own, so
 * that a crash is only one failure. */
#include "experiments/command/commands.h"
#include "experiments/conformance/cases.h"
#include "experiments/measure/machine.h"

#include <errno.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CASE_PASSED, CASE_FAILED, CASE_SKIPPED = 77 };

typedef struct tally {
    unsigned passed, failed, skipped;
} tally;

void trial_end(trial_outcome outcome, const char *cause)
{
    printf("%s: %s\n", outcome == TRIAL_SKIPPED ? "skipped" : "FAILED", cause);
    fflush(stdout);
    _exit(outcome == TRIAL_SKIPPED ? CASE_SKIPPED : CASE_FAILED);
}

static _Noreturn void run_here(const conformance_case *of, const trial_setting *setting)
{
    const char *lacking = conformance_lack(of, setting->options.kind);
    pim_message cause;
    pim_explain(&cause, "the index does not implement %s", lacking ? lacking : "");
    if (lacking)
        trial_end(TRIAL_SKIPPED, cause.text);
    of->run(setting);
    puts("passed");
    fflush(stdout);
    _exit(CASE_PASSED);
}

static pim_error run_case(const conformance_case *of, const trial_setting *setting, tally *counts,
                          pim_message *why)
{
    printf("P = %-3u %-22s ", setting->config.modules, of->name);
    fflush(stdout);
    int status;
    pid_t child = fork();
    if (child == 0)
        run_here(of, setting);
    if (child < 0 || waitpid(child, &status, 0) != child)
        return FAIL(why, PIM_ERROR_SYSTEM, "cannot run a case: %s", strerror(errno));
    if (WIFSIGNALED(status))
        printf("FAILED: %s\n", strsignal(WTERMSIG(status)));
    int code = WIFEXITED(status) ? WEXITSTATUS(status) : CASE_FAILED;
    ++*(code == CASE_PASSED    ? &counts->passed
        : code == CASE_SKIPPED ? &counts->skipped
                               : &counts->failed);
    return PIM_OK;
}

pim_error command_conform(settings *s, pim_message *why)
{
    if (s->operands.count)
        return FAIL(why, PIM_ERROR_ARGUMENT,
                    "conform takes only options, not '%.100s': try --index", s->operands.items[0]);
    pim_machine *profile_alone;
    TRY(machine_for_profile(s, &profile_alone, why));
    PIM_Close(profile_alone);
    trial_setting setting = {.config = machine_config(s), .options = testbed_options(s)};
    tally counts = {0};
    for (size_t m = 0; m < conformance_machines(s->kind); m++) {
        conformance_part parts = conformance_choose_machine(&setting, m);
        const conformance_case *of;
        for (size_t i = 0; (of = conformance_case_at(i)); i++)
            if (of->part & parts)
                TRY(run_case(of, &setting, &counts, why));
    }
    printf("%u passed, %u failed, %u skipped, with --seed %" PRIu64 "\n", counts.passed,
           counts.failed, counts.skipped, s->seed);
    if (counts.failed || !counts.passed)
        return FAIL(why, PIM_ERROR_CORRUPT, "%s does not conform", s->index);
    return PIM_OK;
}
