/* INSERT. A new key that is taller than a level splits the chunk on its trace there:
 *
 *     before   [1  4  7  9]            insert 3, and the pivots 6 and 8
 *     after    [1 3 4] [6 7] [8 9]     7 and 9 are the right-side part, fetched to the host
 *
 * A shadow is one more layer of its chunk, and splits in the same way: what lies under the
 * right-side part builds the new chunks' shadows, and the old shadow is trimmed. */
#include "pimtree/host/change/change.h"
#include "pimtree/host/change/lazy.h"
#include "pimtree/host/change/moved_entries.h"
#include "pimtree/host/data.h"
#include "pimtree/host/segments.h"
#include "pimtree/index/distinct.h"

/* The chunks of a level that split. Chunk i is cut at pivot firsts.at[i]. */
typedef struct splits {
    task_group *reserved;
    batch_positions firsts;
} splits;

/* The first key of all has no chunk to split, and its empty shadows are finished. */
static bool is_first_key(const change *c)
{
    return c->t->l3_entries == 0;
}

/* Step 3: a new empty chunk for each pivot. */
static pim_error reserve_chunks(change *c, uint32_t level, splits *s)
{
    const level_keys *pivots = &c->at[level + 1];
    pim_pointer *old;
    PLAN(s->reserved, &c->prepare, TASK_RESERVE, .count = pivots->count);
    BATCH_NEW(c->b, old, pivots->count);
    BATCH_COUNT(c->b, pivots->count, READS(pivots->keys, pivots->count),
                WRITES(old, pivots->count));
    PARALLEL_FOR (p, pivots->count) {
        ((uint32_t *)s->reserved->tasks)[p] = 0;
        s->reserved->modules[p] = place_of(c->t, pivots->keys[p], level);
        old[p] = change_chunk(c, level, level + 1, p);
    }
    return batch_group(c->b, old, sizeof *old, is_first_key(c) ? 0 : pivots->count, &s->firsts);
}

/* The old chunks lose their right-side parts. */
static pim_error trim_chunks(change *c, uint32_t level, uint32_t layer, const splits *s)
{
    task_group *trims;
    PLAN(trims, &c->commit, TASK_TRIM, .count = s->firsts.count);
    key_task *cuts = trims->tasks;
    BATCH_COUNT(c->b, trims->count, WRITES(cuts, trims->count));
    PARALLEL_FOR (i, trims->count) {
        pim_pointer chunk = change_chunk(c, level, level + 1, s->firsts.at[i]);
        cuts[i] =
            key_task_of(set_of(c->t, chunk, level, layer), c->at[level + 1].keys[s->firsts.at[i]]);
        trims->modules[i] = module_of(c->t, chunk);
    }
    return PIM_OK;
}

static pim_error create_chunks(change *c, uint32_t level, const splits *s)
{
    const uint32_t *numbers = s->reserved->replies;
    task_group *creations;
    PLAN(creations, &c->commit, TASK_CREATE, .count = s->reserved->count,
         .modules = s->reserved->modules);
    BATCH_NEW(c->b, c->heirs[level], creations->count);
    BATCH_COUNT(c->b, creations->count, WRITES(c->heirs[level], creations->count));
    PARALLEL_FOR (p, creations->count) {
        c->heirs[level][p] = numbers[p] << c->t->module_bits | creations->modules[p];
        ((uint32_t *)creations->tasks)[p] = set_of(c->t, c->heirs[level][p], level, level);
    }
    /* A record needs a first block for each of its sets. */
    uint32_t layers = level - lowest_layer(c->t, level) + 1;
    return change_account(c, c->needed_words, creations, NULL,
                          (layers > 1 ? layers : 0) * BLOCK_WORDS);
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
    FOR_SEGMENTS (at, starts, right->reads->count) {
        const uint32_t *entry = streams[at.run].words + (at.begin - starts[at.run]) * width;
        size_t pivot = right->pivots[at.run];
        if (pivot < last_pivot && pivots[pivot + 1] <= entry_key(entry))
            pivot = keys_up_to(pivots, last_pivot + 1, entry_key(entry)) - 1;
        for (size_t i = at.begin; i < at.end; i++, entry += width) {
            while (pivot < last_pivot && pivots[pivot + 1] <= entry_key(entry))
                pivot++;
            change_put_entry(c->t, moves, i, c->heirs[level][pivot], level, layer, entry);
            if (entry_key(entry) < pivots[pivot]) /* the read began at the predecessor */
                moves->modules[i] = BATCH_NOWHERE;
        }
    }
    return change_account(c, c->needed_words, moves, NULL, appended_words(layer));
}

static void write_entry(const change *c, uint32_t layer, size_t i, uint32_t *entry)
{
    set_entry_key(entry, c->at[layer].keys[i]);
    entry[KEY_WORDS] = layer > 0 ? c->heirs[layer - 1][i] : 0;
}

/* Steps 6 and 8: the new entries of a layer, into old chunks and new. */
static pim_error add_entries(change *c, uint32_t level, uint32_t layer)
{
    size_t count = c->at[layer].count;
    task_group *additions;
    uint32_t *pivots;
    PLAN(additions, &c->commit, layer == 0 ? TASK_ADD_KEYS : TASK_ADD_LINKS, .count = count);
    size_t mark = batch_mark(c->b);
    TRY(change_find_pivots(c, level, layer, &pivots));
    uint32_t *words = pivots; /* each is read before it is overwritten */
    BATCH_COUNT(c->b, count, READS(c->at[layer].keys, count), WRITES(words, count),
                WRITES((uint32_t *)additions->tasks, count * (1 + entry_words_at(layer))),
                WRITES(additions->modules, count));
    PARALLEL_FOR (i, count) {
        bool is_new = pivots[i] != NO_PIVOT;
        pim_pointer chunk = is_new ? c->heirs[level][pivots[i]] : change_chunk(c, level, layer, i);
        uint32_t entry[LINK_WORDS];
        write_entry(c, layer, i, entry);
        change_put_entry(c->t, additions, i, chunk, level, layer, entry);
        if (layer < level && lazy_skips(c, chunk, c->at[layer].keys[i]))
            additions->modules[i] = BATCH_NOWHERE;
        words[i] = is_new ? appended_words(layer) : BLOCK_WORDS;
    }
    TRY(change_account(c, c->needed_words, additions, words, 1));
    batch_rewind(c->b, mark);
    return PIM_OK;
}

/* An entry may need a block of its own, but only one in each chain can. */
static uint64_t words_to_add(uint64_t entries, uint32_t entry_words, uint64_t chains)
{
    uint64_t packed = entries * entry_words + chains * BLOCK_WORDS, apart = entries * BLOCK_WORDS;
    return packed < apart ? packed : apart;
}

/* Step 7. */
static pim_error broadcast_to_l3(change *c)
{
    uint32_t top = c->t->levels;
    task_group *additions;
    PLAN(additions, &c->commit, TASK_ADD_L3, .count = c->at[top].count);
    PARALLEL_FOR (i, additions->count)
        write_entry(c, top, i, (uint32_t *)additions->tasks + i * LINK_WORDS);
    for (size_t module = 0; module < c->t->modules; module++)
        c->needed_words[module] +=
            words_to_add(additions->count, appended_words(top), c->statuses[module].blocks[USE_L3]);
    return PIM_OK;
}

static pim_error put_data_nodes(change *c, change_list changes)
{
    task_group *puts;
    uint64_t *pairs;
    TRY(data_plan_by_lanes(c->t, &c->commit, TASK_PUT_DATA, changes, &puts));
    BATCH_NEW(c->b, pairs, c->t->modules);
    TRY(batch_tally(c->b, puts->modules, NULL, puts->count, pairs));
    for (size_t module = 0; module < c->t->modules; module++) {
        const module_status *status = &c->statuses[module];
        uint64_t grown = (status->keys + pairs[module]) / KEYS_PER_BUCKET;
        uint64_t buckets = grown > status->buckets ? grown : status->buckets;
        c->needed_words[module] += words_to_add(pairs[module], DATA_WORDS, buckets);
    }
    return PIM_OK;
}

/* Steps 3 to 9, up to the commit. */
static pim_error plan_levels(change *c)
{
    const tree *t = c->t;
    splits all[MAX_LEVELS];
    moved_entries right[MAX_LEVELS][MAX_LEVELS];
    for (uint32_t level = 0; level < t->levels; level++) {
        TRY(reserve_chunks(c, level, &all[level]));
        TRY(moved_entries_plan(c, level, all[level].firsts, &right[level][level]));
    }
    TRY(moved_entries_fetch(c, right));
    for (uint32_t level = 0; level < t->levels; level++)
        TRY(create_chunks(c, level, &all[level]));
    if (!is_first_key(c))
        TRY(lazy_plan(c));
    for (uint32_t level = 0; level < t->levels; level++)
        for (uint32_t layer = lowest_layer(t, level); layer <= level; layer++) {
            TRY(trim_chunks(c, level, layer, &all[level]));
            TRY(move_right_parts(c, level, layer, &right[level][layer]));
            TRY(add_entries(c, level, layer));
        }
    return broadcast_to_l3(c);
}

pim_error tree_insert(void *self, batch *b, change_list changes)
{
    change c;
    size_t mark = batch_mark(b);
    TRY(change_begin(&c, self, b, true));
    TRY(change_search(&c, changes));
    TRY(plan_levels(&c));
    TRY(put_data_nodes(&c, changes));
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
