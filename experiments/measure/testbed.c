#include "experiments/measure/testbed.h"

#include "experiments/measure/machine.h"
#include "experiments/measure/oracle.h"
#include "experiments/system/process.h"

#include <pim_fail.h>
#include <stdlib.h>
#include <string.h>

#define BYTES_PER_MODULE 100e3
#define BYTES_PER_ANSWER 40.0 /* with the operation itself */
#define ORACLE_BYTES_PER_KEY 24.0
#define OPERATIONS_PER_MEMORY_CHECK 500000

static double bytes_per_key(const pimtree_kind *chosen, bool verify)
{
    return chosen->host_bytes_per_key + (verify ? ORACLE_BYTES_PER_KEY : 0);
}

double testbed_bytes(const settings *s, uint64_t keys)
{
    const pimtree_kind *chosen = s->kind;
    uint64_t largest_batch = keys < KEY_SET_LOAD_BATCH ? keys : KEY_SET_LOAD_BATCH;
    if (!s->ops_from && !s->ycsb && !s->text.count && s->batch > largest_batch)
        largest_batch = s->batch;
    return (chosen->program ? BYTES_PER_MODULE * (double)s->modules : 0) +
           bytes_per_key(chosen, s->verify) * (double)keys +
           (chosen->host_bytes_per_insert + BYTES_PER_ANSWER) * (double)largest_batch;
}

/* Whether the even cuts fall within two keys of the quantiles, as they do for a generated set that
 * was written to a file. Keeping them gives that file the counts of the set itself. */
static bool is_spread_evenly(const key_set *keys, uint64_t parts)
{
    for (uint64_t p = 1; p < parts; p++) {
        uint64_t rank = key_set_rank(keys, UINT64_MAX / parts * p);
        uint64_t quantile = keys->count * p / parts;
        if (rank + 2 < quantile || rank > quantile + 2)
            return false;
    }
    return true;
}

pimtree_options testbed_options(const settings *s)
{
    return (pimtree_options){.fanout = (uint32_t)s->fanout,
                             .threshold = (uint32_t)s->threshold,
                             .no_shadow = s->no_shadow,
                             .lazy_shadow = s->lazy_shadow,
                             .seed = s->seed,
                             .kind = s->kind};
}

bool testbed_implements(const pimtree_kind *kind, operation_kind op)
{
    const bool has[OPERATION_KINDS] = {[OP_GET] = kind->get,
                                       [OP_UPDATE] = kind->update,
                                       [OP_PREDECESSOR] = kind->predecessor,
                                       [OP_INSERT] = kind->insert,
                                       [OP_DELETE] = kind->remove,
                                       [OP_SCAN] = kind->scan,
                                       [OP_SCAN_COUNT] = kind->scan_count};
    return has[op];
}

static pim_error open_index(testbed *t, const settings *s, const key_set *keys, pim_message *why)
{
    uint64_t *cuts = NULL;
    if (keys && keys->keys && !is_spread_evenly(keys, s->modules)) {
        if (!(cuts = calloc(s->modules, sizeof *cuts)))
            return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the cuts");
        for (uint64_t p = 1; p < s->modules; p++)
            cuts[p - 1] = keys->keys[keys->count * p / s->modules];
    }
    pimtree_options options = testbed_options(s);
    options.cuts = cuts;
    pim_error error = pimtree_open(t->machine, &options, &t->index, why);
    free(cuts);
    return error;
}

pim_error testbed_open(testbed *t, const settings *s, const key_set *keys, pim_message *why)
{
    *t = (testbed){.kind = s->kind};
    TRY(machine_for(s, keys ? keys->count : 0, &t->machine, why));
    TRY(open_index(t, s, keys, why));
    return s->verify ? oracle_open(&t->oracle, why) : PIM_OK;
}

void testbed_close(testbed *t)
{
    pimtree_scans_free(&t->scans);
    free(t->answers);
    oracle_close(t->oracle);
    pimtree_close(t->index);
    PIM_Close(t->machine);
    *t = (testbed){0};
}

static pim_error make_room(testbed *t, const op_batch *ops, pim_message *why)
{
    if (ops->kind == OP_INSERT)
        t->unchecked_operations += ops->count;
    if (t->unchecked_operations >= OPERATIONS_PER_MEMORY_CHECK) {
        double growth = bytes_per_key(t->kind, t->oracle) * (double)t->unchecked_operations;
        t->unchecked_operations = 0;
        TRY(process_needs(growth, "the next batch of inserts", why));
    }
    if (op_is_change(ops->kind) || op_is_scan(ops->kind) || ops->count <= t->answer_capacity)
        return PIM_OK;
    free(t->answers);
    t->answers = calloc(ops->count, sizeof *t->answers);
    t->answer_capacity = t->answers ? ops->count : 0;
    if (!t->answers)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for %zu answers", ops->count);
    /* So that mapping its pages does not count as the index's time. */
    memset(t->answers, 1, ops->count * sizeof *t->answers);
    return PIM_OK;
}

pim_error testbed_call(pimtree *index, const op_batch *ops, pimtree_answer *answers,
                       pimtree_scans *scans)
{
    switch (ops->kind) {
    case OP_GET:
        return pimtree_get(index, ops->keys, ops->count, answers);
    case OP_UPDATE:
        return pimtree_update(index, ops->keys, ops->values, ops->count, NULL);
    case OP_PREDECESSOR:
        return pimtree_predecessor(index, ops->keys, ops->count, answers);
    case OP_INSERT:
        return pimtree_insert(index, ops->keys, ops->values, ops->count);
    case OP_DELETE:
        return pimtree_delete(index, ops->keys, ops->count);
    case OP_SCAN:
        return pimtree_scan(index, ops->keys, ops->values, ops->count, scans);
    case OP_SCAN_COUNT:
        break;
    }
    return pimtree_scan_count(index, ops->keys, ops->values, ops->count, scans);
}

pim_error testbed_load(testbed *t, const op_batch *piece, uint64_t more_keys, pim_message *why)
{
    TRY(make_room(t, piece, why));
    pim_error error = pimtree_load(t->index, piece->keys, piece->values, piece->count, more_keys);
    if (error != PIM_OK)
        return FAIL(why, error, "%s", pimtree_message(t->index).text);
    return t->oracle ? oracle_follow(t->oracle, piece, NULL, NULL, why) : PIM_OK;
}

pim_error testbed_apply(testbed *t, const op_batch *ops, pim_message *why)
{
    pimtree_scans_free(&t->scans);
    t->scans = (pimtree_scans){0};
    TRY(make_room(t, ops, why));
    double began_s = process_wall_s(), began_cpu_s = process_cpu_s();
    pim_error error = testbed_call(t->index, ops, t->answers, &t->scans);
    t->wall_s += process_wall_s() - began_s;
    t->cpu_s += process_cpu_s() - began_cpu_s;
    if (error != PIM_OK)
        return FAIL(why, error, "%s", pimtree_message(t->index).text);
    return t->oracle ? oracle_follow(t->oracle, ops, t->answers, &t->scans, why) : PIM_OK;
}
