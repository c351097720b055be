/* The PIM-balanced skip list as two kinds of index, and its point operations. */
#include "baselines/balanced/search.h"
#include "baselines/kinds.h"

static pim_error open_push_pull(void *self, batch *b, const index_setting *setting,
                                const pimtree_options *options)
{
    balanced_index *index = self;
    TRY(store_open(&index->store, b, setting, options->seed));
    index->seed = mix64(options->seed + 1);
    index->levels = 1;
    while (1u << index->levels < index->store.modules)
        index->levels++;
    return balanced_make_head(index, b);
}

static pim_error open_jump_push(void *self, batch *b, const index_setting *setting,
                                const pimtree_options *options)
{
    ((balanced_index *)self)->jumps = true;
    return open_push_pull(self, b, setting, options);
}

static void close_balanced(void *self)
{
    store_close(&((balanced_index *)self)->store);
}

static pim_error update(void *self, batch *b, change_list changes)
{
    uint16_t *modules;
    TRY(balanced_route(self, b, changes.keys, changes.count, &modules));
    return store_update(b, changes, modules);
}

/* Gives each operation the answer to its key. */
static void spread(batch *b, const distinct_keys *distinct, const pimtree_answer *found,
                   pimtree_answer *answers)
{
    size_t n = distinct->count, count = distinct->starts[n];
    BATCH_SEGMENTS (b, at, distinct->starts, n, IN_ALL(found, n), IN(distinct->order),
                    OUT_RANDOM(answers, count))
        for (size_t i = at.begin; i < at.end; i++)
            answers[distinct->order[i]] = found[at.run];
}

/* Duplicates would all go to one module, so each key is asked for once. */
static pim_error get(void *self, batch *b, const uint64_t *keys, size_t count,
                     pimtree_answer *answers)
{
    distinct_keys distinct;
    uint16_t *modules;
    pimtree_answer *found;
    TRY(batch_distinct(b, keys, count, &distinct));
    TRY(balanced_route(self, b, distinct.keys, distinct.count, &modules));
    BATCH_NEW(b, found, distinct.count);
    TRY(store_get(b, distinct.keys, modules, distinct.count, found));
    spread(b, &distinct, found, answers);
    return PIM_OK;
}

static pim_error read_answers(const list_search *s, pimtree_answer *found)
{
    size_t n = s->count;
    pim_pointer *data;
    batch_positions groups;
    cell *nodes;
    BATCH_NEW(s->batch, data, n);
    BATCH_PASS (s->batch, i, n, IN(s->trace_firsts), IN(s->traces), OUT(data))
        data[i] = search_trace(s, i, 0);
    TRY(batch_group(s->batch, data, sizeof *data, n, &groups));
    TRY(balanced_pull_groups(s->batch, data, groups, &nodes));
    BATCH_SEGMENTS (s->batch, at, groups.at, groups.count, IN_ALL(nodes, groups.count),
                    OUT(found)) {
        pimtree_answer answer = {0};
        if (data[at.begin])
            answer = (pimtree_answer){nodes[at.run].pair.key, nodes[at.run].pair.value, true};
        for (size_t i = at.begin; i < at.end; i++)
            found[i] = answer;
    }
    return PIM_OK;
}

static pim_error predecessor(void *self, batch *b, const uint64_t *keys, size_t count,
                             pimtree_answer *answers)
{
    distinct_keys distinct;
    pimtree_answer *found;
    TRY(batch_distinct(b, keys, count, &distinct));
    list_search s = {.index = self,
                     .batch = b,
                     .keys = distinct.keys,
                     .count = distinct.count,
                     .inclusive = true};
    TRY(balanced_search(&s));
    BATCH_NEW(b, found, distinct.count);
    TRY(read_answers(&s, found));
    spread(b, &distinct, found, answers);
    return PIM_OK;
}

static pim_error describe(void *self, batch *b, pimtree_info *info)
{
    (void)b;
    const balanced_index *index = self;
    store_describe(&index->store, info);
    info->replicated_bytes = index->upper_cells * CELL_BYTES * index->store.modules;
    info->l2_levels = index->levels; /* the paper's name for a lower part that is not divided */
    return PIM_OK;
}

#define BALANCED_KIND(kind_name, open_function)                                                    \
    {                                                                                              \
        .name = (kind_name), .program = &baseline_program, .state_bytes = sizeof(balanced_index),  \
        .host_bytes_per_key = 110, .host_bytes_per_insert = 600, .open = (open_function),          \
        .close = close_balanced, .insert = balanced_insert, .load = balanced_load,                 \
        .update = update, .remove = balanced_remove, .get = get, .predecessor = predecessor,       \
        .scan = balanced_scan, .scan_count = balanced_scan_count, .describe = describe,            \
        .check = balanced_check                                                                    \
    }

const pimtree_kind baseline_jump_push = BALANCED_KIND("jump-push", open_jump_push);
const pimtree_kind baseline_push_pull = BALANCED_KIND("push-pull", open_push_pull);
