/* The first stage of INSERT and DELETE: heights and search traces.
 *
 * A key's height is a hash of it, so a key that is inserted again, or deleted though absent, must
 * not split or merge chunks. The round through L3 therefore also asks the data nodes about the tall
 * keys. For the others it makes no difference: adding to and removing from level 0 are idempotent.
 */
#include "pimtree/host/change/change.h"
#include "pimtree/host/data.h"
#include "pimtree/host/search/search.h"
#include "pimtree/host/segments.h"
#include "pimtree/index/distinct.h"

static pim_error find_tall_keys(change *c, batch_positions *tall)
{
    const level_keys *all = &c->at[0];
    bool *is_tall;
    BATCH_NEW(c->b, is_tall, all->count);
    BATCH_COUNT(c->b, all->count, READS(all->keys, all->count), WRITES(is_tall, all->count));
    PARALLEL_FOR (i, all->count)
        is_tall[i] = height_of(c->t, all->keys[i]) > 0;
    return batch_pack(c->b, is_tall, all->count, tall);
}

/* The chunks keep no horizontal pointers. A pivot's left neighbours are the trace of the key just
 * below it, so a deletion searches for that too. places[i] is where key i goes in the search. */
static pim_error add_left_neighbours(change *c, batch_positions tall, search *s, uint32_t **places)
{
    const level_keys *all = &c->at[0];
    uint64_t *keys;
    bool *is_traced;
    uint32_t *at;
    BATCH_NEW(c->b, at, all->count + 1);
    BATCH_COUNT(c->b, all->count + tall.count, WRITES(at, all->count));
    PARALLEL_FOR (i, all->count)
        at[i] = 1;
    PARALLEL_FOR (k, tall.count) {
        size_t i = tall.at[k];
        at[i] += i == 0 || all->keys[i - 1] != all->keys[i] - 1;
    }
    TRY(batch_scan(c->b, at, all->count));
    s->count = at[all->count];
    BATCH_NEW(c->b, keys, s->count);
    BATCH_NEW(c->b, is_traced, s->count);
    BATCH_COUNT(c->b, s->count, READS(all->keys, all->count), WRITES(keys, s->count));
    PARALLEL_FOR (i, all->count)
        for (size_t place = at[i]; place < at[i + 1]; place++) {
            keys[place] = all->keys[i] - (at[i + 1] - 1 - place);
            is_traced[place] = false;
        }
    for (size_t below = 0; below < 2; below++) {
        PARALLEL_FOR (k, tall.count)
            is_traced[at[tall.at[k] + 1] - 1 - below] = true;
    }
    s->keys = keys;
    *places = at;
    return batch_pack(c->b, is_traced, s->count, &s->traced);
}

/* Puts `bottom` and the slots in terms of the batch's own keys, rather than of the search's. */
static pim_error drop_left_neighbours(change *c, batch_positions tall, const search *s,
                                      const uint32_t *places, uint32_t *slots)
{
    pim_pointer *bottom;
    BATCH_NEW(c->b, bottom, c->at[0].count);
    BATCH_COUNT(c->b, c->at[0].count + tall.count, READS(places, c->at[0].count),
                READS(s->chunks, s->count), WRITES(bottom, c->at[0].count));
    PARALLEL_FOR (i, c->at[0].count)
        bottom[i] = s->chunks[places[i + 1] - 1];
    PARALLEL_FOR (k, tall.count)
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
    BATCH_NEW(c->b, keep, from.count);
    BATCH_COUNT(c->b, from.count, READS(from.keys, from.count), WRITES(keep, from.count));
    PARALLEL_FOR (i, from.count)
        keep[i] = is_present ? (is_present[i] != 0) != c->inserting
                             : height_of(c->t, from.keys[i]) >= level;
    TRY(batch_pack(c->b, keep, from.count, &kept));
    BATCH_NEW(c->b, keys, kept.count);
    BATCH_NEW(c->b, slots, kept.count);
    BATCH_COUNT(c->b, kept.count, WRITES(keys, kept.count), WRITES(slots, kept.count));
    PARALLEL_FOR (i, kept.count) {
        keys[i] = from.keys[kept.at[i]];
        slots[i] = from.slots[kept.at[i]];
    }
    c->at[level] = (level_keys){keys, kept.count, slots};
    return PIM_OK;
}

pim_error change_search(change *c, change_list changes)
{
    size_t zeros = changes.keys[0] == 0; /* it is in every level for good */
    c->at[0] = (level_keys){changes.keys + zeros, changes.count - zeros, NULL};
    batch_positions tall;
    uint64_t *tall_keys;
    uint32_t *slots, *places = NULL;
    TRY(find_tall_keys(c, &tall));
    BATCH_NEW(c->b, tall_keys, tall.count);
    BATCH_NEW(c->b, slots, tall.count);
    BATCH_COUNT(c->b, tall.count, WRITES(tall_keys, tall.count), WRITES(slots, tall.count));
    PARALLEL_FOR (k, tall.count) {
        tall_keys[k] = c->at[0].keys[tall.at[k]];
        slots[k] = (uint32_t)k;
    }

    search s = {
        .t = c->t, .b = c->b, .keys = c->at[0].keys, .count = c->at[0].count, .traced = tall};
    round_plan first_round = {.b = c->b};
    task_group *asked;
    if (!c->inserting)
        TRY(add_left_neighbours(c, tall, &s, &places));
    TRY(data_plan(c->t, &first_round, TASK_CONTAINS, tall_keys, NULL, NULL, tall.count, &asked));
    TRY(search_descend(&s, &first_round));
    c->bottom = s.chunks;
    c->traces = s.traces;
    if (places)
        TRY(drop_left_neighbours(c, tall, &s, places, slots));

    TRY(select_level(c, 1, (level_keys){tall_keys, tall.count, slots}, asked->replies));
    for (uint32_t level = 2; level <= c->t->levels; level++)
        TRY(select_level(c, level, c->at[level - 1], NULL));
    return PIM_OK;
}

pim_error change_find_pivots(change *c, uint32_t level, uint32_t layer, uint32_t **pivots)
{
    const level_keys *keys = &c->at[layer], *tall = &c->at[level + 1];
    BATCH_NEW(c->b, *pivots, keys->count);
    BATCH_COUNT(c->b, keys->count, READS(keys->keys, keys->count), WRITES(*pivots, keys->count));
    const uint32_t whole[] = {0, (uint32_t)keys->count};
    FOR_SEGMENTS (at, whole, 1) {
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
