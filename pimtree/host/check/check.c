/* The invariant check. It reads L3, then each level whole from the pointers of the level above, and
 * compares what it finds with what the keys alone imply. It shares no code with the operations. */
#include <string.h>

#include "pimtree/host/change/lazy.h"
#include "pimtree/host/check/snapshot.h"

#define KEY(key) ((unsigned long long)(key))

static const uint32_t *entry_at(const entry_list *list, size_t i)
{
    return list->words + i * list->entry_words;
}

static bool holds(const entry_list *list, const uint32_t *words, size_t count)
{
    return list->count == count &&
           memcmp(list->words, words, count * list->entry_words * sizeof *words) == 0;
}

static pim_error read_l3(snapshot *copy, entry_list *l3)
{
    entry_list replica;
    TRY(snapshot_list(copy, LINK_WORDS, false, l3));
    TRY(snapshot_list(copy, LINK_WORDS, false, &replica));
    TRY(snapshot_read_set(copy, 0, block_address(copy->tree, 0), USE_L3, l3));
    if (l3->count != copy->tree->l3_entries || entry_key(l3->words) != 0)
        return CORRUPT(copy, "L3 has %zu entries, and should have %zu from key 0 on", l3->count,
                       copy->tree->l3_entries);
    for (uint32_t module = 1; module < copy->tree->modules; module++) {
        replica.count = 0;
        TRY(snapshot_read_set(copy, module, block_address(copy->tree, 0), USE_L3, &replica));
        if (!holds(&replica, l3->words, l3->count))
            return CORRUPT(copy, "the L3 replicas of modules 0 and %u differ", module);
    }
    for (size_t i = 1; i < l3->count; i++)
        if (height_of(copy->tree, entry_key(entry_at(l3, i))) < copy->tree->levels)
            return CORRUPT(copy, "key %llu is too short for L3", KEY(entry_key(entry_at(l3, i))));
    return PIM_OK;
}

static pim_error read_chunk(snapshot *copy, uint32_t level, const uint32_t *parent,
                            entry_list *entries)
{
    const tree *t = copy->tree;
    uint64_t pivot = entry_key(parent);
    uint32_t module = module_of(t, parent[KEY_WORDS]);
    uint32_t root = block_address(copy->tree, parent[KEY_WORDS] >> t->module_bits);
    block_use use = level < t->l1_levels ? USE_L1 : USE_L2;
    if (module != place_of(t, pivot, level))
        return CORRUPT(copy, "level %u: chunk %llu is in the wrong module", level, KEY(pivot));
    if (lowest_layer(t, level) < level) {
        const block *record;
        TRY(snapshot_block(copy, module, root, use, &record));
        root = record->words[level - t->l1_levels];
    }
    size_t first = entries->count;
    TRY(snapshot_read_set(copy, module, root, use, entries));
    if (entries->count == first || entry_key(entry_at(entries, first)) != pivot)
        return CORRUPT(copy, "level %u: chunk %llu does not start with its pivot", level,
                       KEY(pivot));
    for (size_t i = first + 1; i < entries->count; i++)
        if (height_of(t, entry_key(entry_at(entries, i))) != level)
            return CORRUPT(copy, "level %u: key %llu has another height", level,
                           KEY(entry_key(entry_at(entries, i))));
    return PIM_OK;
}

static size_t entries_below(const entry_list *list, uint64_t key)
{
    return key == 0 ? 0 : entries_up_to(list->words, list->count, list->entry_words, key - 1);
}

/* The shadows of chunk i of a level. Adds 1 to `unfinished` if it is that. */
static pim_error check_shadows(snapshot *copy, const entry_list *levels, uint32_t level, size_t i,
                               entry_list *shadow, size_t *unfinished)
{
    const tree *t = copy->tree;
    const uint32_t *parent = entry_at(&levels[level + 1], i);
    pim_pointer chunk = parent[KEY_WORDS];
    const block *record = &copy->modules[module_of(t, chunk)].blocks[chunk >> t->module_bits];
    const unfinished_node *node = lazy_find(&t->unfinished, chunk);
    bool is_last = i + 1 == levels[level + 1].count;
    *unfinished += node && node->level == level;
    for (uint32_t layer = t->l1_levels; layer < level; layer++) {
        const entry_list *source = &levels[layer];
        size_t first = entries_below(source, entry_key(parent));
        size_t end = node      ? entries_below(source, node->frontier)
                     : is_last ? source->count
                               : entries_below(source, entry_key(parent + LINK_WORDS));
        shadow->count = 0;
        TRY(snapshot_read_set(copy, module_of(t, chunk), record->words[layer - t->l1_levels],
                              USE_SHADOW, shadow));
        if (!holds(shadow, entry_at(source, first), end - first))
            return CORRUPT(copy,
                           "level %u: the shadow of level %u in chunk %llu differs from its source",
                           level, layer, KEY(entry_key(parent)));
    }
    return PIM_OK;
}

static pim_error check_all_shadows(snapshot *copy, const entry_list *levels)
{
    const tree *t = copy->tree;
    entry_list shadow;
    size_t unfinished = 0;
    TRY(snapshot_list(copy, LINK_WORDS, false, &shadow));
    for (uint32_t level = t->l1_levels + 1; t->has_shadows && level < t->levels; level++)
        for (size_t i = 0; i < levels[level + 1].count; i++)
            TRY(check_shadows(copy, levels, level, i, &shadow, &unfinished));
    if (unfinished != t->unfinished.count)
        return CORRUPT(copy, "%zu nodes are listed as unfinished, and %zu of them are in the tree",
                       t->unfinished.count, unfinished);
    return PIM_OK;
}

/* Each data node must be in its bucket, and have one of the `expected` hashed keys. */
static pim_error check_table(snapshot *copy, uint32_t module, const distinct_keys *expected,
                             bool *seen, entry_list *nodes, size_t *others_than_zero)
{
    module_snapshot *m = &copy->modules[module];
    uint32_t buckets = m->status.buckets, round = 1u << (31 - __builtin_clz(buckets | 1)), keys = 0;
    m->used[USE_DATA] += buckets;
    for (uint32_t bucket = 0; bucket < buckets; bucket++) {
        nodes->count = 0;
        TRY(snapshot_read_chain(copy, module, &m->buckets[m->bucket_room - 1 - bucket], USE_DATA,
                                nodes));
        for (size_t i = 0; i < nodes->count; i++, keys++) {
            uint64_t hashed = entry_key(entry_at(nodes, i));
            size_t rank = keys_up_to(expected->keys, expected->count, hashed);
            if (data_module(copy->tree, hashed) != module ||
                bucket_of((uint32_t)hashed, buckets, round) != bucket)
                return CORRUPT(copy, "module %u: a data node is in the wrong bucket", module);
            if (rank == 0 || expected->keys[rank - 1] != hashed)
                return CORRUPT(copy, "module %u: a data node has no key in level 0", module);
            if (seen[rank - 1])
                return CORRUPT(copy, "module %u: a key has two data nodes", module);
            seen[rank - 1] = true;
            *others_than_zero += hashed != hashed_key(copy->tree, 0);
        }
    }
    if (keys != m->status.keys)
        return CORRUPT(copy, "module %u counts %u keys, and has %u", module, m->status.keys, keys);
    return PIM_OK;
}

static pim_error check_data_nodes(snapshot *copy, const entry_list *bottom)
{
    uint64_t *hashed;
    distinct_keys expected;
    entry_list nodes;
    size_t others_than_zero = 0;
    bool *seen;
    BATCH_NEW(copy->batch, hashed, bottom->count);
    BATCH_NEW(copy->batch, seen, bottom->count);
    memset(seen, 0, bottom->count);
    for (size_t i = 0; i < bottom->count; i++)
        hashed[i] = hashed_key(copy->tree, entry_key(entry_at(bottom, i)));
    TRY(batch_distinct(copy->batch, hashed, bottom->count, &expected));
    TRY(snapshot_list(copy, DATA_WORDS, false, &nodes));
    for (uint32_t module = 0; module < copy->tree->modules; module++)
        TRY(check_table(copy, module, &expected, seen, &nodes, &others_than_zero));
    if (others_than_zero != bottom->count - 1)
        return CORRUPT(copy, "%zu keys of level 0 have no data node",
                       bottom->count - 1 - others_than_zero);
    return PIM_OK;
}

pim_error tree_check(void *self, batch *b)
{
    const tree *t = self;
    snapshot copy;
    entry_list levels[MAX_LEVELS + 1] = {0};
    TRY(snapshot_take(t, b, &copy));
    TRY(read_l3(&copy, &levels[t->levels]));
    for (uint32_t level = t->levels; level-- > 0;) {
        TRY(snapshot_list(&copy, entry_words_at(level), true, &levels[level]));
        for (size_t i = 0; i < levels[level + 1].count; i++)
            TRY(read_chunk(&copy, level, entry_at(&levels[level + 1], i), &levels[level]));
    }
    TRY(check_all_shadows(&copy, levels));
    TRY(check_data_nodes(&copy, &levels[0]));
    for (uint32_t module = 0; module < t->modules; module++)
        TRY(snapshot_check_blocks(&copy, module));
    return PIM_OK;
}
