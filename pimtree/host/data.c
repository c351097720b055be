/* GET and UPDATE by hashing, and the other operations' use of the data nodes. */
#include "pimtree/host/data.h"

static inline void write_task(const tree *t, task_group *group, size_t at, change_list from,
                              size_t i)
{
    uint64_t *task = (uint64_t *)group->tasks + at * (from.values ? 2 : 1);
    task[0] = hashed_key(t, from.keys[i]);
    group->modules[at] = data_module(t, task[0]);
    if (from.values)
        task[1] = from.values[i];
}

#define WRITES_TASKS(group, from)                                                                  \
    IN((from).keys), IN((from).values), HASHES(1), OUT((group)->modules),                          \
        OUT_ALL((uint64_t *)(group)->tasks, (from).count *((from).values ? 2 : 1))

pim_error data_plan(const tree *t, round_plan *plan, task_kind kind, change_list from,
                    task_group **group)
{
    PLAN(*group, plan, kind, .count = from.count);
    BATCH_PASS (plan->batch, i, from.count, WRITES_TASKS(*group, from))
        write_task(t, *group, i, from, i);
    return PIM_OK;
}

enum { LANES = LANE_MASK + 1, PART_KEYS = 1 << 15 };

static size_t part_end(size_t part, size_t count)
{
    return (part + 1) * PART_KEYS < count ? (part + 1) * PART_KEYS : count;
}

/* A counting sort. starts[lane][part] is where that part's tasks of that lane go. */
pim_error data_plan_by_lanes(const tree *t, round_plan *plan, task_kind kind, change_list from,
                             task_group **group)
{
    size_t parts = (from.count + PART_KEYS - 1) / PART_KEYS;
    uint32_t *starts;
    PLAN(*group, plan, kind, .count = from.count);
    BATCH_NEW(plan->batch, starts, LANES * parts + 1);
    BATCH_WORK(plan->batch, from.count, IN(from.keys), HASHES(1));
    PARALLEL_PARTS (part, parts) {
        uint32_t counts[LANES] = {0};
        for (size_t i = part * PART_KEYS; i < part_end(part, from.count); i++)
            counts[hashed_key(t, from.keys[i]) & LANE_MASK]++;
        for (size_t lane = 0; lane < LANES; lane++)
            starts[lane * parts + part] = counts[lane];
    }
    TRY(batch_scan(plan->batch, starts, LANES * parts));
    BATCH_WORK(plan->batch, from.count, WRITES_TASKS(*group, from), DISTRIBUTES(1));
    PARALLEL_PARTS (part, parts) {
        uint32_t next[LANES];
        for (size_t lane = 0; lane < LANES; lane++)
            next[lane] = starts[lane * parts + part];
        for (size_t i = part * PART_KEYS; i < part_end(part, from.count); i++)
            write_task(t, *group, next[hashed_key(t, from.keys[i]) & LANE_MASK]++, from, i);
    }
    return PIM_OK;
}

pim_error data_retrieve(const tree *t, batch *b, pair_list *pairs)
{
    round_plan plan = {.batch = b};
    task_group *zero, *others;
    size_t zeros = pairs->count > 0 && pairs->keys[0] == 0;
    BATCH_NEW(b, pairs->values, pairs->count);
    size_t mark = batch_mark(b);
    TRY(data_plan(t, &plan, TASK_GET, (change_list){pairs->keys, NULL, zeros}, &zero));
    TRY(data_plan(t, &plan, TASK_FETCH,
                  (change_list){pairs->keys + zeros, NULL, pairs->count - zeros}, &others));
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
    TRY(data_plan(self, &plan, TASK_GET, (change_list){distinct.keys, NULL, distinct.count},
                  &gets));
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
    TRY(data_plan(self, &plan, TASK_UPDATE, changes, &updates));
    return plan_run(&plan);
}
