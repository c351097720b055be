/* The first stage of INSERT and DELETE: heights and search traces.
 *
 * A key's height is a hash of it, so a key that is inserted again, or deleted though absent, must
 * not split or merge chunks. The round through L3 therefore also asks the data nodes about the tall
 * keys. For the others it makes no difference: adding to and removing from level 0 are idempotent.
 */
#include "pimtree/host/change/change.h"
#include "pimtree/host/data.h"
#include "pimtree/host/search/search.h"

/* Sets at[0], and at[1] to all its tall keys. Their slots are left to fill. */
static pim_error find_tall_keys(change *c, change_list changes, batch_positions *tall,
                                uint32_t **slots)
{
    size_t zeros = changes.keys[0] == 0; /* it is in every level for good */
    level_keys all = c->at[0] = (level_keys){changes.keys + zeros, changes.count - zeros, NULL};
    bool *is_tall;
    uint64_t *keys;
    BATCH_NEW(c->batch, is_tall, all.count);
    BATCH_PASS (c->batch, i, all.count, IN(all.keys), OUT(is_tall), HASHES(1))
        is_tall[i] = is_taller_than(c->tree, all.keys[i], 0);
    TRY(batch_pack(c->batch, is_tall, all.count, tall));
    BATCH_NEW(c->batch, keys, tall->count);
    BATCH_NEW(c->batch, *slots, tall->count);
    BATCH_PASS (c->batch, k, tall->count, IN(tall->at), IN_ALL(all.keys, all.count), OUT(keys))
        keys[k] = all.keys[tall->at[k]];
    c->at[1] = (level_keys){keys, tall->count, *slots};
    return PIM_OK;
}

/* The chunks keep no horizontal pointers. A pivot's left neighbours are the trace of the key just
 * below it, so a deletion searches for that too. places[i] is where key i goes in the search. */
static pim_error add_left_neighbours(change *c, batch_positions tall, search *s, uint32_t **places)
{
    const level_keys *all = &c->at[0];
    uint64_t *keys;
    bool *is_traced;
    uint32_t *at;
    BATCH_NEW(c->batch, at, all->count + 1);
    BATCH_PASS (c->batch, i, all->count, OUT(at))
        at[i] = 1;
    BATCH_PASS (c->batch, k, tall.count, IN(tall.at), SCATTERS(1)) {
        size_t i = tall.at[k];
        at[i] += i == 0 || all->keys[i - 1] != all->keys[i] - 1;
    }
    TRY(batch_scan(c->batch, at, all->count));
    s->count = at[all->count];
    BATCH_NEW(c->batch, keys, s->count);
    BATCH_NEW(c->batch, is_traced, s->count);
    BATCH_PASS (c->batch, i, all->count, IN(all->keys), IN(at), OUT_ALL(keys, s->count),
                OUT_ALL(is_traced, s->count), STEPS(1),
                BRANCHES((double)tall.count / (double)all->count))
        for (size_t place = at[i]; place < at[i + 1]; place++) {
            keys[place] = all->keys[i] - (at[i + 1] - 1 - place);
            is_traced[place] = false;
        }
    for (size_t below = 0; below < 2; below++) {
        BATCH_PASS (c->batch, k, tall.count, IN(tall.at), SCATTERS(1))
            is_traced[at[tall.at[k] + 1] - 1 - below] = true;
    }
    s->keys = keys;
    *places = at;
    return batch_pack(c->batch, is_traced, s->count, &s->traced);
}

/* Puts `bottom` and the slots in terms of the batch's own keys, rather than of the search's. */
static pim_error drop_left_neighbours(change *c, batch_positions tall, const search *s,
                                      const uint32_t *places, uint32_t *slots)
{
    pim_pointer *bottom;
    BATCH_NEW(c->batch, bottom, c->at[0].count);
    BATCH_PASS (c->batch, i, c->at[0].count, IN(places), IN_ALL(s->chunks, s->count), OUT(bottom))
        bottom[i] = s->chunks[places[i + 1] - 1];
    BATCH_PASS (c->batch, k, tall.count, IN(tall.at), OUT(slots), SEARCHES(s->traced.count))
        slots[k] =
            (uint32_t)positions_up_to(s->traced.at, s->traced.count, places[tall.at[k] + 1] - 1) -
            1;
    c->bottom = bottom;
    return PIM_OK;
}

/* Sets at[level] to the keys of `from` that reach it or, given `is_present`, are to change. */
static pim_error select_level(change *c, uint32_t level, level_keys from,
                              const uint32_t *is_present)
{
    bool *keep;
    batch_positions kept;
    uint64_t *keys;
    uint32_t *slots;
    BATCH_NEW(c->batch, keep, from.count);
    BATCH_PASS (c->batch, i, from.count, IN(from.keys), OUT(keep), HASHES(!is_present))
        keep[i] = is_present ? (is_present[i] != 0) != c->inserting
                             : is_taller_than(c->tree, from.keys[i], level - 1);
    TRY(batch_pack(c->batch, keep, from.count, &kept));
    BATCH_NEW(c->batch, keys, kept.count);
    BATCH_NEW(c->batch, slots, kept.count);
    BATCH_PASS (c->batch, i, kept.count, OUT(keys), OUT(slots)) {
        keys[i] = from.keys[kept.at[i]];
        slots[i] = from.slots[kept.at[i]];
    }
    c->at[level] = (level_keys){keys, kept.count, slots};
    return PIM_OK;
}

static pim_error select_upper_levels(change *c)
{
    for (uint32_t level = 2; level <= c->tree->levels; level++)
        TRY(select_level(c, level, c->at[level - 1], NULL));
    return PIM_OK;
}

pim_error change_search(change *c, change_list changes)
{
    batch_positions tall;
    uint32_t *slots, *places = NULL;
    TRY(find_tall_keys(c, changes, &tall, &slots));
    BATCH_PASS (c->batch, k, tall.count, OUT(slots))
        slots[k] = (uint32_t)k;

    search s = {.tree = c->tree,
                .batch = c->batch,
                .keys = c->at[0].keys,
                .count = c->at[0].count,
                .traced = tall};
    round_plan first_round = {.batch = c->batch};
    task_group *asked;
    if (!c->inserting)
        TRY(add_left_neighbours(c, tall, &s, &places));
    TRY(data_plan(c->tree, &first_round, TASK_CONTAINS,
                  (change_list){c->at[1].keys, NULL, tall.count}, &asked));
    TRY(search_descend(&s, &first_round));
    c->bottom = s.chunks;
    c->traces = s.traces;
    if (places)
        TRY(drop_left_neighbours(c, tall, &s, places, slots));

    TRY(select_level(c, 1, c->at[1], asked->replies));
    return select_upper_levels(c);
}

pim_error change_search_end(change *c, change_list piece, batch_positions *tall)
{
    uint32_t *slots, only[] = {0, 1};
    TRY(find_tall_keys(c, piece, tall, &slots));
    BATCH_PASS (c->batch, k, tall->count, OUT(slots))
        slots[k] = 0;
    search s = {
        .tree = c->tree, .batch = c->batch, .keys = piece.keys, .count = 1, .traced = {only, 1}};
    TRY(search_descend(&s, &(round_plan){.batch = c->batch}));
    c->traces = s.traces;
    return select_upper_levels(c);
}

pim_error change_find_pivots(change *c, uint32_t level, uint32_t layer, uint32_t **pivots)
{
    const level_keys *keys = &c->at[layer], *tall = &c->at[level + 1];
    BATCH_NEW(c->batch, *pivots, keys->count);

    const uint32_t whole[] = {0, (uint32_t)keys->count};
    BATCH_SEGMENTS (c->batch, at, whole, 1, IN(keys->keys), OUT(*pivots), STEPS(3)) {
        size_t passed = keys_below(tall->keys, tall->count, keys->keys[at.begin]);
        for (size_t i = at.begin; i < at.end; i++) {
            passed += passed < tall->count && tall->keys[passed] == keys->keys[i];
            bool shares_chunk = passed > 0 && change_chunk(c, level, level + 1, passed - 1) ==
                                                  change_chunk(c, level, layer, i);
            (*pivots)[i] = shares_chunk ? (uint32_t)passed - 1 : NO_PIVOT;
        }
    }
    return PIM_OK;
}
