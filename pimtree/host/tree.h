/* What the host knows of a PIM-tree: its shape, and how to name its parts.
 *
 *     level 3   L3   a B+-tree, whole in every module
 *     level 2   L2   [0 . . . . . . . 40 . . . . ]             + a shadow of level 1 below it
 *     level 1   L2   [0 . 9 . . 23 . ] [40 . 52 . ]
 *     level 0   L1   [0 4 ] [9 11 ] [23 ] [40 47 ] [52 60 ]
 *     data nodes     each pair, in the module that its key hashes to
 *
 * A key of height h has an entry at levels 0 to h. It is the pivot, the first entry, of a chunk at
 * each level below h. An entry above level 0 points to the chunk below whose pivot is its key.
 *
 * Key 0 is always in every level, so that every search has an answer. Whether the index holds it
 * shows only in the data nodes.
 */
#ifndef PIMTREE_HOST_TREE_H
#define PIMTREE_HOST_TREE_H

#include "pimtree/module/wire.h"
#include <pimtree_kind.h>

enum { MAX_LEVELS = 14 }; /* below L3: log2 of PIM_MAX_MODULES */

/* The block number of a chunk, above the number of its module. Block 0 is no chunk's. */
typedef uint32_t pim_pointer;

/* A chunk whose shadows hold only the keys below `frontier`. */
typedef struct unfinished_node {
    uint64_t frontier;
    pim_pointer chunk;
    uint32_t level;
} unfinished_node;

typedef struct unfinished_list {
    unfinished_node *nodes; /* ascending by chunk */
    size_t count;
} unfinished_list;

typedef struct tree {
    index_setting setting;
    uint32_t modules, module_bits;
    uint32_t fanout;
    uint32_t l1_levels, levels; /* L2 is the levels from the first of these to below the second */
    uint64_t l1_threshold, l2_threshold;
    bool has_shadows, is_lazy;
    uint64_t height_seed, place_seed, data_seed;
    uint64_t height_bounds[MAX_LEVELS]; /* a key whose hash is at most [h] is taller than h */
    format_task format;
    size_t l3_entries;
    unfinished_list unfinished;
} tree;

static inline uint8_t height_of(const tree *t, uint64_t key)
{
    uint64_t hash = mix64(key + t->height_seed);
    uint8_t height = 0;
    while (height < t->levels && hash <= t->height_bounds[height])
        height++;
    return height;
}

static inline bool is_taller_than(const tree *t, uint64_t key, uint32_t level)
{
    return mix64(key + t->height_seed) <= t->height_bounds[level];
}

static inline uint32_t block_address(const tree *t, uint32_t number)
{
    return t->format.begin + number * BLOCK_BYTES;
}

static inline uint16_t place_of(const tree *t, uint64_t pivot, uint32_t level)
{
    return (uint16_t)scale_below(mix64(mix64(pivot + t->place_seed) + level), t->modules);
}

/* Its high bits choose the module, and its low bits the bucket there. */
static inline uint64_t hashed_key(const tree *t, uint64_t key)
{
    return mix64(key + t->data_seed);
}

static inline uint16_t data_module(const tree *t, uint64_t hashed)
{
    return (uint16_t)scale_below(hashed, t->modules);
}

static inline uint16_t module_of(const tree *t, pim_pointer chunk)
{
    return (uint16_t)(chunk & ((1u << t->module_bits) - 1));
}

/* A chunk's layers are the levels that it has entries of: its own, and those in its shadows. */
static inline uint32_t lowest_layer(const tree *t, uint32_t level)
{
    return t->has_shadows && level > t->l1_levels ? t->l1_levels : level;
}

static inline uint32_t entry_words_at(uint32_t layer)
{
    return layer == 0 ? KEY_WORDS : LINK_WORDS;
}

/* The name of one layer of a chunk, for the chunk's module. */
static inline uint32_t set_of(const tree *t, pim_pointer chunk, uint32_t level, uint32_t layer)
{
    uint32_t use = level < t->l1_levels ? USE_L1 : layer == level ? USE_L2 : USE_SHADOW;
    uint32_t in_record = lowest_layer(t, level) < level ? layer - t->l1_levels + 1 : 0;
    return chunk >> t->module_bits | in_record << SET_NUMBER_BITS | use << SET_USE_SHIFT |
           (level == 0 ? SET_KEYS_ONLY : 0);
}

static inline key_task key_task_of(uint32_t set, uint64_t key)
{
    return (key_task){set, {(uint32_t)key, (uint32_t)(key >> 32)}};
}

static inline range_task range_task_of(uint32_t set, uint64_t from, uint64_t to, uint32_t limit)
{
    range_task task = {.set = set, .limit = limit};
    set_entry_key(task.from, from);
    set_entry_key(task.to, to);
    return task;
}

/* How many of `count` ascending entries have a key up to `key`. */
static inline size_t entries_up_to(const uint32_t *words, size_t count, uint32_t entry_words,
                                   uint64_t key)
{
    size_t low = 0;
    while (low < count) {
        size_t middle = low + (count - low) / 2;
        if (entry_key(words + middle * entry_words) <= key)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

/* The operations, each in the file of its name. */
pim_error tree_get(void *self, batch *b, const uint64_t *keys, size_t count,
                   pimtree_answer *answers);
pim_error tree_update(void *self, batch *b, change_list changes);
pim_error tree_predecessor(void *self, batch *b, const uint64_t *keys, size_t count,
                           pimtree_answer *answers);
pim_error tree_insert(void *self, batch *b, change_list changes);
pim_error tree_insert_first_key(tree *t, batch *b);
pim_error tree_load(void *self, batch *b, change_list piece, uint64_t more_keys);
pim_error tree_delete(void *self, batch *b, change_list changes);
pim_error tree_scan(void *self, batch *b, range_list ranges, pair_list *found);
pim_error tree_scan_count(void *self, batch *b, const uint64_t *starts, const uint64_t *limits,
                          size_t count, pair_list *found);
pim_error tree_check(void *self, batch *b);

#endif
