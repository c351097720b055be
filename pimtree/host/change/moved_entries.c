#include "pimtree/host/change/moved_entries.h"

static void read_chunk(const tree *t, task_group *reads, size_t i, pim_pointer chunk,
                       uint32_t level, uint64_t from)
{
    ((key_task *)reads->tasks)[i] = key_task_of(set_of(t, chunk, level, level), from);
    reads->modules[i] = module_of(t, chunk);
}

pim_error moved_entries_plan(change *c, uint32_t level, batch_positions pivots, moved_entries *own)
{
    PLAN(own->reads, &c->prepare, TASK_READ_FROM, .count = pivots.count);
    own->pivots = pivots.at;
    BATCH_PASS (c->batch, i, pivots.count, OUT((key_task *)own->reads->tasks))
        read_chunk(c->tree, own->reads, i, change_chunk(c, level, level + 1, pivots.at[i]), level,
                   c->inserting ? c->at[level + 1].keys[pivots.at[i]] : 0);
    return PIM_OK;
}

static pim_error plan_children(change *c, round_plan *plan, uint32_t level, uint32_t layer,
                               const moved_entries *above, moved_entries *below)
{
    const batch_stream *streams = above->reads->replies;
    size_t stream_count = c->tree->is_lazy ? 0 : above->reads->count;
    uint32_t *starts, *pivots;
    TRY(change_number_entries(c, layer + 1, streams, stream_count, &starts));
    PLAN(below->reads, plan, TASK_READ_FROM, .count = starts[stream_count]);
    BATCH_NEW(c->batch, pivots, below->reads->count);
    BATCH_SEGMENTS (c->batch, at, starts, stream_count, OUT(pivots),
                    OUT((key_task *)below->reads->tasks)) {
        uint64_t cut = c->at[level + 1].keys[above->pivots[at.run]];
        for (size_t i = at.begin; i < at.end; i++) {
            const uint32_t *entry = streams[at.run].words + (i - starts[at.run]) * LINK_WORDS;
            read_chunk(c->tree, below->reads, i, entry[KEY_WORDS], layer,
                       entry_key(entry) < cut ? cut : 0);
            pivots[i] = above->pivots[at.run];
        }
    }
    below->pivots = pivots;
    return PIM_OK;
}

pim_error moved_entries_fetch(change *c, moved_entries all[MAX_LEVELS][MAX_LEVELS])
{
    const tree *t = c->tree;
    TRY(plan_run(&c->prepare));
    for (uint32_t depth = 1; t->has_shadows && t->l1_levels + depth < t->levels; depth++) {
        round_plan plan = {.batch = c->batch};
        for (uint32_t level = t->l1_levels + depth; level < t->levels; level++)
            TRY(plan_children(c, &plan, level, level - depth, &all[level][level - depth + 1],
                              &all[level][level - depth]));
        TRY(plan_run(&plan));
    }
    return PIM_OK;
}
