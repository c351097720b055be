/* pimtree run: one index, one workload. */
#include "experiments/command/commands.h"
#include "experiments/command/options.h"
#include "experiments/command/report.h"
#include "experiments/measure/experiment.h"
#include "experiments/system/files.h"

#include <inttypes.h>
#include <pim_fail.h>

static pim_error run_with_trace(experiment *e, totals *measured, pim_message *why)
{
    if (!e->s->trace)
        return experiment_run(e, NULL, measured, why);
    draft trace;
    TRY(draft_open(&trace, e->s->trace, why));
    return draft_finish(&trace, experiment_run(e, trace.stream, measured, why), why);
}

static pim_error run_and_report(experiment *e, pim_message *why)
{
    const settings *s = e->s;
    if (!s->quiet && (s->keys_from || s->text.count))
        fprintf(stderr, "Read %" PRIu64 " distinct keys and %" PRIu64 " duplicates.\n",
                workload_keys(e->work)->count, workload_duplicates(e->work));
    totals measured;
    TRY(run_with_trace(e, &measured, why));

    report r = {.s = s, .machine = e->bed.machine};
    while (r.function_count < REPORT_MAX_FUNCTIONS &&
           PIM_FunctionCost(e->bed.machine, r.function_count, &r.functions[r.function_count]))
        r.function_count++;
    TRY(experiment_conclude(e, &measured, &r.measured, why));
    if (s->pipeline)
        r.measured = results_pipelined(r.measured);
    if (!s->quiet && s->verify)
        fputs("Every answer equals the oracle's.\n", stderr);
    report_print(&r, stdout);
    if (s->profile_functions && s->format == FORMAT_CSV)
        report_print_functions(&r, stderr);
    return PIM_OK;
}

pim_error command_run(settings *s, pim_message *why)
{
    if (s->operands.count)
        return FAIL(why, PIM_ERROR_ARGUMENT, "run takes only options, not '%.100s'",
                    s->operands.items[0]);
    if (s->trace)
        TRY(output_check(s->trace, why));
    experiment e;
    pim_error error = experiment_open(&e, s, why);
    if (error == PIM_OK)
        error = run_and_report(&e, why);
    experiment_close(&e);
    return error;
}
