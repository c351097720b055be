/* DELETE. A chunk that loses its pivot is dropped, and its remaining part joins the nearest chunk
 * to the left that stays:
 *
 *     before   [1 3 4] [6 7] [8 9]     delete 3, and the pivots 6 and 8
 *     after    [1 4 7 9]
 *
 * A shadow is one more layer of its chunk, and merges in the same way. */
#include "pimtree/host/change/change.h"
#include "pimtree/host/change/lazy.h"
#include "pimtree/host/change/moved_entries.h"
#include "pimtree/host/data.h"

static pim_pointer left_neighbour(const change *c, uint32_t level, size_t pivot)
{
    return c->traces[(size_t)(c->at[level + 1].slots[pivot] - 1) * c->tree->levels + level];
}

/* Step 5: chunks that are dropped side by side all go to the left neighbour of the first. */
static pim_error find_heirs(change *c, uint32_t level)
{
    size_t count = c->at[level + 1].count;
    uint64_t *firsts;
    BATCH_NEW(c->batch, c->heirs[level], count);
    BATCH_NEW(c->batch, firsts, count);
    BATCH_PASS (c->batch, p, count, OUT(firsts), STEPS(2)) {
        bool follows =
            p > 0 && left_neighbour(c, level, p) == change_chunk(c, level, level + 1, p - 1);
        firsts[p] = follows ? 0 : p;
    }
    batch_scan_max(c->batch, firsts, count);
    BATCH_PASS (c->batch, p, count, IN(firsts), OUT(c->heirs[level]))
        c->heirs[level][p] = left_neighbour(c, level, firsts[p]);
    return PIM_OK;
}

/* Step 4, and the drop that later frees what it fetched. */
static pim_error drop_chunks(change *c, uint32_t level, moved_entries *remaining)
{
    batch_positions all = {.count = c->at[level + 1].count};
    task_group *drops;
    PLAN(drops, &c->commit, TASK_DROP, .count = all.count);
    BATCH_NEW(c->batch, all.at, all.count);
    uint32_t *sets = drops->tasks;
    BATCH_PASS (c->batch, p, all.count, OUT(sets), OUT(all.at)) {
        pim_pointer chunk = change_chunk(c, level, level + 1, p);
        sets[p] = set_of(c->tree, chunk, level, level);
        drops->modules[p] = module_of(c->tree, chunk);
        all.at[p] = (uint32_t)p;
    }
    return moved_entries_plan(c, level, all, remaining);
}

/* Steps 3 and 9, for the chunks that stay. */
static pim_error remove_entries(change *c, uint32_t level, uint32_t layer)
{
    const level_keys *keys = &c->at[layer];
    task_group *removals;
    uint32_t *pivots;
    PLAN(removals, &c->commit, TASK_REMOVE, .count = keys->count);
    size_t mark = batch_mark(c->batch);
    TRY(change_find_pivots(c, level, layer, &pivots));
    key_task *tasks = removals->tasks;
    BATCH_PASS (c->batch, i, keys->count, IN(keys->keys), IN(pivots), OUT(tasks),
                OUT(removals->modules), STEPS(3)) {
        pim_pointer chunk = change_chunk(c, level, layer, i);
        bool skip = pivots[i] != NO_PIVOT || (layer < level && lazy_skips(c, chunk, keys->keys[i]));
        tasks[i] = key_task_of(set_of(c->tree, chunk, level, layer), keys->keys[i]);
        removals->modules[i] = skip ? BATCH_NOWHERE : module_of(c->tree, chunk);
    }
    batch_rewind(c->batch, mark);
    return PIM_OK;
}

/* The dropped chunks go first, so their blocks are there for the moves. */
static pim_error account_for_drops(change *c, const moved_entries *remaining)
{
    const task_group *fetched = remaining->reads;
    const batch_stream *chunks = fetched->replies;
    uint32_t *blocks;
    BATCH_NEW(c->batch, blocks, fetched->count);
    BATCH_PASS (c->batch, p, fetched->count, OUT(blocks))
        blocks[p] = (uint32_t)((chunks[p].count + BLOCK_WORDS - 1) / BLOCK_WORDS);
    return change_account(c, c->freed_words, fetched, blocks, BLOCK_WORDS);
}

static pim_error account_for_merges(change *c, uint32_t level, uint32_t layer,
                                    const moved_entries *remaining, const task_group *moves)
{
    task_group heirs = {.count = remaining->reads->count};
    BATCH_NEW(c->batch, heirs.modules, heirs.count);
    BATCH_PASS (c->batch, p, heirs.count, OUT(heirs.modules)) {
        pim_pointer heir = c->heirs[level][remaining->pivots[p]];
        bool is_first = p == 0 || heir != c->heirs[level][remaining->pivots[p - 1]];
        heirs.modules[p] = is_first ? module_of(c->tree, heir) : BATCH_NOWHERE;
    }
    if (layer == level)
        TRY(account_for_drops(c, remaining));
    TRY(change_account(c, c->needed_words, &heirs, NULL, BLOCK_WORDS));
    return change_account(c, c->needed_words, moves, NULL, appended_words(layer));
}

/* Step 6: what is left of each fetched chunk goes to its heir. */
static pim_error move_remaining_parts(change *c, uint32_t level, uint32_t layer,
                                      const moved_entries *remaining)
{
    const task_group *fetched = remaining->reads;
    const batch_stream *chunks = fetched->replies;
    const level_keys *deleted = &c->at[layer];
    uint32_t width = entry_words_at(layer), *starts;
    task_group *moves;
    TRY(change_plan_moves(c, layer, fetched, &moves, &starts));
    BATCH_WORK(c->batch, fetched->count, IN(chunks), SEARCHES(deleted->count), SCATTERS(1));
    BATCH_SEGMENTS (c->batch, at, starts, fetched->count, PUTS_ENTRIES(moves, layer),
                    BRANCHES(change_streams_for_each(fetched, moves))) {
        const uint32_t *entry = chunks[at.run].words + (at.begin - starts[at.run]) * width;
        size_t next = keys_below(deleted->keys, deleted->count, entry_key(entry));
        for (size_t i = at.begin; i < at.end; i++, entry += width) {
            while (next < deleted->count && deleted->keys[next] < entry_key(entry))
                next++;
            change_put_entry(c->tree, moves, i, c->heirs[level][remaining->pivots[at.run]], level,
                             layer, entry);
            if (next < deleted->count && deleted->keys[next] == entry_key(entry))
                moves->modules[i] = BATCH_NOWHERE;
        }
    }
    return account_for_merges(c, level, layer, remaining, moves);
}

static pim_error plan_levels(change *c)
{
    const tree *t = c->tree;
    moved_entries remaining[MAX_LEVELS][MAX_LEVELS];
    task_group *broadcast;
    for (uint32_t level = 0; level < t->levels; level++) {
        TRY(find_heirs(c, level));
        TRY(drop_chunks(c, level, &remaining[level][level]));
    }
    TRY(moved_entries_fetch(c, remaining));
    TRY(lazy_plan(c));
    for (uint32_t level = 0; level < t->levels; level++)
        for (uint32_t layer = lowest_layer(t, level); layer <= level; layer++) {
            TRY(remove_entries(c, level, layer));
            TRY(move_remaining_parts(c, level, layer, &remaining[level][layer]));
        }
    PLAN(broadcast, &c->commit, TASK_REMOVE_L3, .count = c->at[t->levels].count,
         .tasks = (void *)c->at[t->levels].keys);
    return PIM_OK;
}

pim_error tree_delete(void *self, batch *b, change_list changes)
{
    change c;
    task_group *erasures;
    size_t mark = batch_mark(b);
    TRY(change_begin(&c, self, b, false));
    TRY(change_search(&c, changes));
    TRY(plan_levels(&c));
    TRY(data_plan_by_lanes(self, &c.commit, TASK_ERASE_DATA, changes, &erasures));
    TRY(change_commit(&c));
    batch_rewind(b, mark);
    return lazy_catch_up(self, b);
}
