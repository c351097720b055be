/* What INSERT and DELETE share. Either has three stages:
 *
 *     search    records the traces                                         reads only
 *     prepare   reserves new chunks, and fetches the entries that move     reads only
 *     commit    does everything else, in one round
 *
 * All host memory is allocated, and each module's need is checked against its free blocks, before
 * the commit starts. So a batch that fails has changed nothing.
 */
#ifndef PIMTREE_HOST_CHANGE_CHANGE_H
#define PIMTREE_HOST_CHANGE_CHANGE_H

#include "pimtree/host/plan.h"

#define NO_PIVOT UINT32_MAX

/* The batch's keys that gain or lose an entry at one level. Those of level l + 1 are the pivots
 * that split or merge the chunks of level l. */
typedef struct level_keys {
    const uint64_t *keys;
    size_t count;
    const uint32_t *slots; /* above level 0: each key's row of `traces` */
} level_keys;

typedef struct change {
    tree *tree;
    batch *batch;
    bool inserting;
    level_keys at[MAX_LEVELS + 1];
    const pim_pointer *bottom; /* the level 0 chunk of each of at[0] */
    const pim_pointer *traces; /* when deleting, the row before a key's is that of the key - 1 */

    /* For each pivot of a level, the chunk that takes its keys: new, or the left neighbour. */
    pim_pointer *heirs[MAX_LEVELS];
    unfinished_list unfinished; /* as it will be after the commit */

    round_plan prepare, commit;
    const module_status *statuses;
    uint64_t *needed_words, *freed_words; /* [module]: upper and lower bounds */
} change;

pim_error change_begin(change *c, tree *t, batch *b, bool inserting);

/* Generates heights, searches, and fills `at`, `bottom` and `traces`. */
pim_error change_search(change *c, change_list changes);

/* The same for keys that all lie past the end of the tree, and so share the one row of `traces`.
 * It leaves `bottom` unset. `tall` gets the positions of at[1] in at[0]. */
pim_error change_search_end(change *c, change_list piece, batch_positions *tall);

/* The chunk at `level` on the trace of key i of `layer`. */
static inline pim_pointer change_chunk(const change *c, uint32_t level, uint32_t layer, size_t i)
{
    return layer == 0 ? c->bottom[i]
                      : c->traces[(size_t)c->at[layer].slots[i] * c->tree->levels + level];
}

/* For each key of `layer`, the last pivot up to it in its chunk at `level`, or NO_PIVOT. */
pim_error change_find_pivots(change *c, uint32_t level, uint32_t layer, uint32_t **pivots);

/* Where the entries of each stream start, in a list of them all. */
pim_error change_number_entries(change *c, uint32_t layer, const batch_stream *streams,
                                size_t count, uint32_t **starts);

/* Adds a task to the commit for each entry that was fetched. Those of stream i start at
 * (*starts)[i]. The caller writes them with change_put_entry, or skips them. */
pim_error change_plan_moves(change *c, uint32_t layer, const task_group *fetched,
                            task_group **moves, uint32_t **starts);

/* What a pass does that puts an entry of `layer` in each task of `group`. */
#define PUTS_ENTRIES(group, layer)                                                                 \
    OUT_ALL((uint32_t *)(group)->tasks, (group)->count *(1 + entry_words_at(layer))),              \
        OUT((group)->modules), STEPS(3)

static inline void change_put_entry(const tree *t, task_group *group, size_t i, pim_pointer chunk,
                                    uint32_t level, uint32_t layer, const uint32_t *entry)
{
    uint32_t *task = (uint32_t *)group->tasks + i * (1 + entry_words_at(layer));
    task[0] = set_of(t, chunk, level, layer);
    task[1] = entry[0];
    task[2] = entry[1];
    if (layer > 0)
        task[3] = entry[2];
    group->modules[i] = module_of(t, chunk);
}

/* Streams lie where their modules sent them, so the first entry of each is a scattered read. */
static inline double change_streams_for_each(const task_group *fetched, const task_group *moves)
{
    return moves->count ? (double)fetched->count / (double)moves->count : 0;
}

/* An entry in a run that starts or ends a set needs its own words, and a little for rounding. One
 * anywhere else may need a whole block. */
static inline uint32_t appended_words(uint32_t layer)
{
    return entry_words_at(layer) + 1;
}

/* Adds `words` for each task, times its weight if there are weights, to its module's total. */
pim_error change_account(change *c, uint64_t *totals, const task_group *group,
                         const uint32_t *weights, uint32_t words);

/* Checks the modules' room, and runs the commit. */
pim_error change_commit(change *c);

#endif
