/* GET and UPDATE by hashing, and the other operations' use of the data nodes. */
#include "pimtree/host/data.h"

/* The picks of a lane ascend, so each reads a new cache line but seldom a new page. */
#define PICK_SCATTERS 1

pim_error data_plan(const tree *t, round_plan *plan, task_kind kind, const uint64_t *keys,
                    const uint64_t *values, const uint32_t *picks, size_t count, task_group **group)
{
    PLAN(*group, plan, kind, .count = count);
    uint64_t *tasks = (*group)->tasks;
    uint16_t *modules = (*group)->modules;
    size_t stride = values ? 2 : 1;
    BATCH_PASS (plan->batch, i, count, IN(picks), IN(keys), IN(values),
                OUT_ALL(tasks, count * stride), OUT(modules), HASHES(1),
                SCATTERS(picks ? PICK_SCATTERS : 0)) {
        size_t pick = picks ? picks[i] : i;
        tasks[i * stride] = hashed_key(t, keys[pick]);
        modules[i] = data_module(t, tasks[i * stride]);
        if (values)
            tasks[i * stride + 1] = values[pick];
    }
    return PIM_OK;
}

pim_error data_plan_by_lanes(const tree *t, round_plan *plan, task_kind kind, change_list changes,
                             task_group **group)
{
    batch *b = plan->batch;
    uint32_t *order;
    uint64_t *lanes, *sorted;
    BATCH_NEW(b, order, changes.count);
    size_t mark = batch_mark(b);
    BATCH_NEW(b, lanes, changes.count);
    BATCH_NEW(b, sorted, changes.count);
    BATCH_PASS (b, i, changes.count, IN(changes.keys), OUT(lanes), HASHES(1))
        lanes[i] = hashed_key(t, changes.keys[i]) & LANE_MASK;
    TRY(batch_sort(b, lanes, changes.count, sorted, order));
    batch_rewind(b, mark);
    return data_plan(t, plan, kind, changes.keys, changes.values, order, changes.count, group);
}

pim_error data_retrieve(const tree *t, batch *b, pair_list *pairs)
{
    round_plan plan = {.batch = b};
    task_group *zero, *others;
    size_t zeros = pairs->count > 0 && pairs->keys[0] == 0;
    BATCH_NEW(b, pairs->values, pairs->count);
    size_t mark = batch_mark(b);
    TRY(data_plan(t, &plan, TASK_GET, pairs->keys, NULL, NULL, zeros, &zero));
    TRY(data_plan(t, &plan, TASK_FETCH, pairs->keys + zeros, NULL, NULL, pairs->count - zeros,
                  &others));
    others->replies = pairs->values + zeros;
    TRY(plan_run(&plan));
    const get_reply *reply = zero->replies;
    if (zeros && reply->found)
        pairs->values[0] = entry_key(reply->value);
    else if (zeros)
        *pairs = (pair_list){pairs->keys + 1, pairs->values + 1, pairs->count - 1};
    batch_rewind(b, mark);
    return PIM_OK;
}

/* Duplicates would all go to one module, so each key is asked for once. */
pim_error tree_get(void *self, batch *b, const uint64_t *keys, size_t count,
                   pimtree_answer *answers)
{
    distinct_keys distinct;
    round_plan plan = {.batch = b};
    task_group *gets;
    TRY(batch_distinct(b, keys, count, &distinct));
    TRY(data_plan(self, &plan, TASK_GET, distinct.keys, NULL, NULL, distinct.count, &gets));
    TRY(plan_run(&plan));
    const get_reply *replies = gets->replies;
    BATCH_SEGMENTS (b, s, distinct.starts, distinct.count, IN_ALL(replies, distinct.count),
                    IN_ALL(distinct.keys, distinct.count), IN(distinct.order),
                    OUT_RANDOM(answers, count)) {
        const get_reply *reply = &replies[s.run];
        pimtree_answer answer = {reply->found ? distinct.keys[s.run] : 0, entry_key(reply->value),
                                 reply->found};
        for (size_t i = s.begin; i < s.end; i++)
            answers[distinct.order[i]] = answer;
    }
    return PIM_OK;
}

pim_error tree_update(void *self, batch *b, change_list changes)
{
    round_plan plan = {.batch = b};
    task_group *updates;
    TRY(data_plan(self, &plan, TASK_UPDATE, changes.keys, changes.values, NULL, changes.count,
                  &updates));
    return plan_run(&plan);
}
