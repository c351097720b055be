#include "experiments/workload/schedule.h"

#include <math.h>
#include <pim_fail.h>

/* The rest of each mix is inserts. These are not YCSB's own workloads A to E. */
static const struct {
    const char *name;
    operation_kind query;
    double query_share;
} mixes[] = {
    [MIX_NONE] = {.name = "none"},
    [MIX_A] = {"paper-a", OP_PREDECESSOR, 0.5},
    [MIX_B] = {"paper-b", OP_PREDECESSOR, 0.95},
    [MIX_C] = {"paper-c", OP_PREDECESSOR, 1},
    [MIX_D] = {"paper-d", OP_PREDECESSOR, 0},
    [MIX_E] = {"paper-e", OP_SCAN, 0.95},
};

const char *mix_name(size_t kind)
{
    return kind < COUNT_OF(mixes) ? mixes[kind].name : NULL;
}

static demand full_batch(const settings *s, operation_kind kind)
{
    return (demand){.kind = kind,
                    .count = settings_batch_size(s, kind),
                    .alpha = s->alpha,
                    .adversary = s->adversary,
                    .scan_length = s->scan_length,
                    .key_alpha = s->key_alpha,
                    .repeats_deletes = s->repeat_deletes};
}

schedule schedule_of(const settings *s)
{
    if (s->mix == MIX_NONE)
        return (schedule){.full = {full_batch(s, s->op)},
                          .total = {s->batches * settings_batch_size(s, s->op)}};
    schedule plan = {.full = {full_batch(s, mixes[s->mix].query), full_batch(s, OP_INSERT)}};
    double share = mixes[s->mix].query_share;
    double operations = (double)s->batches / (share / (double)plan.full[0].count +
                                              (1 - share) / (double)plan.full[1].count);
    plan.total[0] = (uint64_t)llround(operations * share);
    plan.total[1] = (uint64_t)llround(operations * (1 - share));
    return plan;
}

/* How far through the mix the queue next runs. */
static double next_run(const schedule *plan, size_t queue)
{
    if (plan->done[queue] == plan->total[queue])
        return INFINITY;
    return fmin(1,
                (double)(plan->done[queue] + plan->full[queue].count) / (double)plan->total[queue]);
}

demand schedule_next(schedule *plan)
{
    size_t queue = next_run(plan, 1) < next_run(plan, 0);
    demand next = plan->full[queue];
    uint64_t left = plan->total[queue] - plan->done[queue];
    if (left < next.count)
        next.count = left;
    plan->done[queue] += next.count;
    return next;
}
