#include "experiments/measure/experiment.h"

#include "experiments/measure/oracle.h"
#include "experiments/measure/timeline.h"
#include "experiments/system/process.h"
#include "experiments/system/progress.h"
#include "experiments/workload/schedule.h"

#include <math.h>
#include <pim_fail.h>

uint64_t experiment_added_keys(const settings *s)
{
    if (s->ops_from || s->ycsb || s->adversary == ADVERSARY_SAME_KEY)
        return 0;
    schedule plan = schedule_of(s);
    bool is_prepared = s->adversary == ADVERSARY_SAME_GAP || s->adversary == ADVERSARY_LOW_BITS;
    return plan.total[1] + (plan.full[0].kind == OP_INSERT || is_prepared ? plan.total[0] : 0);
}

pim_error experiment_open(experiment *e, settings *s, pim_message *why)
{
    *e = (experiment){.s = s};
    double began_s = process_wall_s();
    if (!s->ops_from && !s->ycsb && !s->mix && !testbed_implements(s->kind, s->op))
        return FAIL(why, PIM_ERROR_ARGUMENT, "the index %s does not implement %s", s->kind->name,
                    operation_name(s->op));
    TRY(workload_open(s, &e->work, why));
    const key_set *keys = workload_keys(e->work);
    TRY(process_needs(testbed_bytes(s, keys->count + experiment_added_keys(s)), "this run", why));
    TRY(testbed_open(&e->bed, s, keys, why));
    e->setup_s = process_wall_s() - began_s;
    return PIM_OK;
}

void experiment_close(experiment *e)
{
    testbed_close(&e->bed);
    workload_close(e->work);
    op_batch_free(&e->ops);
}

pim_error experiment_continue(experiment *e, settings *s, pim_message *why)
{
    e->s = s;
    return workload_continue(e->work, s, why);
}

static pim_error set_up(experiment *e, progress *loading, pim_message *why)
{
    const key_set *keys = workload_keys(e->work);
    for (; e->loaded_keys < keys->count; e->loaded_keys += e->ops.count) {
        TRY(key_set_piece(keys, e->loaded_keys, TESTBED_LOAD_PIECE, &e->ops, why));
        TRY(testbed_load(&e->bed, &e->ops, keys->count - e->loaded_keys - e->ops.count, why));
        progress_advance(loading, e->ops.count);
    }
    for (;;) {
        TRY(workload_next_planted(e->work, &e->ops, why));
        if (e->ops.count == 0)
            return PIM_OK;
        TRY(testbed_apply(&e->bed, &e->ops, why));
    }
}

static uint64_t operations_done(const experiment *e)
{
    if (!op_is_scan(e->ops.kind))
        return e->ops.count;
    uint64_t pairs = 0;
    for (size_t i = 0; i < e->ops.count; i++)
        pairs += e->bed.scans.spans[i].count;
    return pairs;
}

static pim_error run_batches(experiment *e, timeline *line, bool pipelined, progress *running,
                             totals *measured, pim_message *why)
{
    for (;;) {
        TRY(workload_next(e->work, &e->ops, why));
        if (e->ops.count == 0)
            return PIM_OK;
        TRY(testbed_apply(&e->bed, &e->ops, why));
        bool is_change = op_is_change(e->ops.kind);
        TRY(timeline_end_batch(line, operation_name(e->ops.kind), pipelined && !is_change, why));
        measured->operations += operations_done(e);
        measured->batches++;
        measured->changed |= is_change;
        progress_advance(running, 1);
    }
}

static pim_error machine_outcome(const experiment *e, pim_error error, pim_message *why)
{
    return error == PIM_OK ? PIM_OK : FAIL(why, error, "%s", PIM_Message(e->bed.machine));
}

pim_error experiment_run(experiment *e, FILE *trace, totals *measured, pim_message *why)
{
    const settings *s = e->s;
    progress shown = progress_begin("keys loaded", workload_keys(e->work)->count, s->quiet);
    pim_error error = set_up(e, &shown, why);
    progress_end(&shown);
    TRY(error);
    e->setup_s += process_wall_s() - shown.started_s;
    e->is_set_up = true;

    *measured = (totals){.modules = (uint32_t)s->modules};
    e->bed.wall_s = e->bed.cpu_s = 0;
    double index_cpu_s = pimtree_host_cpu_s(e->bed.index);
    TRY(machine_outcome(e, PIM_ResetStats(e->bed.machine), why));
    timeline line;
    timeline_open(&line, trace);
    PIM_Observe(e->bed.machine, timeline_record, &line);
    shown = progress_begin("batches run", s->batches, s->quiet);
    error = run_batches(e, &line, s->pipeline && s->kind->program, &shown, measured, why);
    progress_end(&shown);
    PIM_Observe(e->bed.machine, NULL, NULL);
    measured->could_overlap_s = timeline_close(&line);
    /* The code of an index on the host is mostly the simulation of its machine. */
    e->index_cpu_s = s->kind->program ? pimtree_host_cpu_s(e->bed.index) - index_cpu_s : NAN;
    TRY(error);
    return machine_outcome(e, PIM_Stats(e->bed.machine, &measured->stats), why);
}

pim_error experiment_conclude(experiment *e, totals *measured, results *r, pim_message *why)
{
    measured->has_info = e->s->kind->describe != NULL;
    pim_error error = measured->has_info ? pimtree_describe(e->bed.index, &measured->info) : PIM_OK;
    if (error != PIM_OK)
        return FAIL(why, error, "%s", pimtree_message(e->bed.index).text);
    if (e->bed.oracle && measured->changed)
        TRY(oracle_compare_contents(e->bed.oracle, e->s->kind, e->bed.index, why));
    *r = results_of(measured);
    r->of[FIELD_WALL] = e->bed.wall_s;
    r->of[FIELD_CPU] = e->bed.cpu_s;
    r->of[FIELD_INDEX_CPU] = e->index_cpu_s;
    r->of[FIELD_SETUP] = e->setup_s;
    r->of[FIELD_PEAK_RSS] = process_peak_rss_bytes();
    return PIM_OK;
}
