#include "pimtree/host/change/additions.h"

#include <string.h>

#include "pimtree/host/change/lazy.h"
#include "pimtree/host/data.h"

pim_error additions_reserve(change *c, uint32_t level, task_group **reserved)
{
    const level_keys *pivots = &c->at[level + 1];
    PLAN(*reserved, &c->prepare, TASK_RESERVE, .count = pivots->count);
    uint32_t *tasks = (*reserved)->tasks;
    uint16_t *modules = (*reserved)->modules;
    BATCH_PASS (c->batch, p, pivots->count, IN(pivots->keys), OUT(tasks), OUT(modules), HASHES(2)) {
        tasks[p] = 0;
        modules[p] = place_of(c->tree, pivots->keys[p], level);
    }
    return PIM_OK;
}

pim_error additions_create(change *c, uint32_t level, const task_group *reserved)
{
    const uint32_t *numbers = reserved->replies;
    task_group *creations;
    PLAN(creations, &c->commit, TASK_CREATE, .count = reserved->count,
         .modules = reserved->modules);
    BATCH_NEW(c->batch, c->heirs[level], creations->count);
    BATCH_PASS (c->batch, p, creations->count, OUT(c->heirs[level])) {
        c->heirs[level][p] = numbers[p] << c->tree->module_bits | creations->modules[p];
        ((uint32_t *)creations->tasks)[p] = set_of(c->tree, c->heirs[level][p], level, level);
    }
    /* A record needs a first block for each of its sets. */
    uint32_t layers = level - lowest_layer(c->tree, level) + 1;
    return change_account(c, c->needed_words, creations, NULL,
                          (layers > 1 ? layers : 0) * BLOCK_WORDS);
}

static void write_entry(const change *c, uint32_t layer, size_t i, uint32_t *entry)
{
    set_entry_key(entry, c->at[layer].keys[i]);
    entry[KEY_WORDS] = layer > 0 ? c->heirs[layer - 1][i] : 0;
}

pim_error additions_to_layer(change *c, uint32_t level, uint32_t layer)
{
    size_t count = c->at[layer].count;
    task_group *additions;
    uint32_t *pivots;
    PLAN(additions, &c->commit, layer == 0 ? TASK_ADD_KEYS : TASK_ADD_LINKS, .count = count);
    size_t mark = batch_mark(c->batch);
    TRY(change_find_pivots(c, level, layer, &pivots));
    uint32_t *words = pivots; /* each is read before it is overwritten */
    BATCH_PASS (c->batch, i, count, IN(c->at[layer].keys), OUT(words),
                PUTS_ENTRIES(additions, layer),
                BRANCHES((double)c->at[level + 1].count / (double)count)) {
        bool is_new = pivots[i] != NO_PIVOT;
        pim_pointer chunk = is_new ? c->heirs[level][pivots[i]] : change_chunk(c, level, layer, i);
        uint32_t entry[LINK_WORDS];
        write_entry(c, layer, i, entry);
        change_put_entry(c->tree, additions, i, chunk, level, layer, entry);
        if (layer < level && lazy_skips(c, chunk, c->at[layer].keys[i]))
            additions->modules[i] = BATCH_NOWHERE;
        words[i] = is_new ? appended_words(layer) : BLOCK_WORDS;
    }
    TRY(change_account(c, c->needed_words, additions, words, 1));
    batch_rewind(c->batch, mark);
    return PIM_OK;
}

/* An entry may need a block of its own, but only one in each chain can. */
static uint64_t words_to_add(uint64_t entries, uint32_t entry_words, uint64_t chains)
{
    uint64_t packed = entries * entry_words + chains * BLOCK_WORDS, apart = entries * BLOCK_WORDS;
    return packed < apart ? packed : apart;
}

pim_error additions_to_l3(change *c)
{
    uint32_t top = c->tree->levels;
    task_group *additions;
    PLAN(additions, &c->commit, TASK_ADD_L3, .count = c->at[top].count);
    BATCH_PASS (c->batch, i, additions->count, IN(c->at[top].keys))
        write_entry(c, top, i, (uint32_t *)additions->tasks + i * LINK_WORDS);
    for (size_t module = 0; module < c->tree->modules; module++)
        c->needed_words[module] +=
            words_to_add(additions->count, appended_words(top), c->statuses[module].blocks[USE_L3]);
    return PIM_OK;
}

pim_error additions_to_data(change *c, change_list changes, uint32_t expected_keys)
{
    task_group *growth, *puts;
    uint64_t *pairs;
    PLAN(growth, &c->commit, TASK_GROW_TABLE, .count = expected_keys > 0);
    memcpy(growth->tasks, &expected_keys, growth->count * sizeof expected_keys);
    TRY(data_plan_by_lanes(c->tree, &c->commit, TASK_PUT_DATA, changes, &puts));
    BATCH_NEW(c->batch, pairs, c->tree->modules);
    TRY(batch_tally(c->batch, puts->modules, NULL, puts->count, pairs));
    for (size_t module = 0; module < c->tree->modules; module++) {
        const module_status *status = &c->statuses[module];
        uint64_t grown = (status->keys + pairs[module] + expected_keys) / KEYS_PER_BUCKET;
        uint64_t buckets = grown > status->buckets ? grown : status->buckets;
        c->needed_words[module] += words_to_add(pairs[module], DATA_WORDS, buckets);
    }
    return PIM_OK;
}
