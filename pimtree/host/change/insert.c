/* INSERT. A new key that is taller than a level splits the chunk on its trace there:
 *
 *     before   [1  4  7  9]            insert 3, and the pivots 6 and 8
 *     after    [1 3 4] [6 7] [8 9]     7 and 9 are the right-side part, fetched to the host
 *
 * A shadow is one more layer of its chunk, and splits in the same way: what lies under the
 * right-side part builds the new chunks' shadows, and the old shadow is trimmed. */
#include "pimtree/host/change/additions.h"
#include "pimtree/host/change/lazy.h"
#include "pimtree/host/change/moved_entries.h"

/* The first key of all has no chunk to split, and its empty shadows are finished. */
static bool is_first_key(const change *c)
{
    return c->tree->l3_entries == 0;
}

/* The chunks of a level that split. Chunk i is cut at pivot cuts->at[i]. */
static pim_error find_splits(change *c, uint32_t level, batch_positions *cuts)
{
    const level_keys *pivots = &c->at[level + 1];
    pim_pointer *old;
    BATCH_NEW(c->batch, old, pivots->count);
    BATCH_PASS (c->batch, p, pivots->count, IN(pivots->slots), OUT(old))
        old[p] = change_chunk(c, level, level + 1, p);
    return batch_group(c->batch, old, sizeof *old, is_first_key(c) ? 0 : pivots->count, cuts);
}

/* The old chunks lose their right-side parts. */
static pim_error trim_chunks(change *c, uint32_t level, uint32_t layer, batch_positions firsts)
{
    task_group *trims;
    PLAN(trims, &c->commit, TASK_TRIM, .count = firsts.count);
    key_task *cuts = trims->tasks;
    BATCH_PASS (c->batch, i, trims->count, OUT(cuts), STEPS(3)) {
        pim_pointer chunk = change_chunk(c, level, level + 1, firsts.at[i]);
        cuts[i] =
            key_task_of(set_of(c->tree, chunk, level, layer), c->at[level + 1].keys[firsts.at[i]]);
        trims->modules[i] = module_of(c->tree, chunk);
    }
    return PIM_OK;
}

/* Step 5: each fetched entry goes to the last new chunk that starts before it. */
static pim_error move_right_parts(change *c, uint32_t level, uint32_t layer,
                                  const moved_entries *right)
{
    const batch_stream *streams = right->reads->replies;
    const uint64_t *pivots = c->at[level + 1].keys;
    size_t last_pivot = c->at[level + 1].count - 1;
    uint32_t width = entry_words_at(layer), *starts;
    task_group *moves;
    TRY(change_plan_moves(c, layer, right->reads, &moves, &starts));
    BATCH_SEGMENTS (c->batch, at, starts, right->reads->count, IN_ALL(streams, right->reads->count),
                    PUTS_ENTRIES(moves, layer),
                    SCATTERS(change_streams_for_each(right->reads, moves))) {
        const uint32_t *entry = streams[at.run].words + (at.begin - starts[at.run]) * width;
        size_t pivot = right->pivots[at.run];
        if (pivot < last_pivot && pivots[pivot + 1] <= entry_key(entry))
            pivot = keys_up_to(pivots, last_pivot + 1, entry_key(entry)) - 1;
        for (size_t i = at.begin; i < at.end; i++, entry += width) {
            while (pivot < last_pivot && pivots[pivot + 1] <= entry_key(entry))
                pivot++;
            change_put_entry(c->tree, moves, i, c->heirs[level][pivot], level, layer, entry);
            if (entry_key(entry) < pivots[pivot]) /* the read began at the predecessor */
                moves->modules[i] = BATCH_NOWHERE;
        }
    }
    return change_account(c, c->needed_words, moves, NULL, appended_words(layer));
}

/* Steps 3 to 9, up to the commit. */
static pim_error plan_levels(change *c)
{
    const tree *t = c->tree;
    task_group *reserved[MAX_LEVELS];
    batch_positions cuts[MAX_LEVELS];
    moved_entries right[MAX_LEVELS][MAX_LEVELS];
    for (uint32_t level = 0; level < t->levels; level++) {
        TRY(additions_reserve(c, level, &reserved[level]));
        TRY(find_splits(c, level, &cuts[level]));
        TRY(moved_entries_plan(c, level, cuts[level], &right[level][level]));
    }
    TRY(moved_entries_fetch(c, right));
    for (uint32_t level = 0; level < t->levels; level++)
        TRY(additions_create(c, level, reserved[level]));
    if (!is_first_key(c))
        TRY(lazy_plan(c));
    for (uint32_t level = 0; level < t->levels; level++)
        for (uint32_t layer = lowest_layer(t, level); layer <= level; layer++) {
            TRY(trim_chunks(c, level, layer, cuts[level]));
            TRY(move_right_parts(c, level, layer, &right[level][layer]));
            TRY(additions_to_layer(c, level, layer));
        }
    return additions_to_l3(c);
}

pim_error tree_insert(void *self, batch *b, change_list changes)
{
    change c;
    size_t mark = batch_mark(b);
    TRY(change_begin(&c, self, b, true));
    TRY(change_search(&c, changes));
    TRY(plan_levels(&c));
    TRY(additions_to_data(&c, changes, 0));
    TRY(change_commit(&c));
    batch_rewind(b, mark);
    return lazy_catch_up(self, b);
}

/* Key 0 goes into every level of the empty tree, as if it had a trace of null pointers. */
pim_error tree_insert_first_key(tree *t, batch *b)
{
    static const uint64_t zero = 0;
    static const uint32_t nothing[MAX_LEVELS] = {0};
    change c;
    TRY(change_begin(&c, t, b, true));
    for (uint32_t level = 0; level <= t->levels; level++)
        c.at[level] = (level_keys){&zero, 1, nothing};
    c.bottom = c.traces = nothing;
    TRY(plan_levels(&c));
    return change_commit(&c);
}
