/* A batch's keys in order, without their duplicates, and the way back to the caller's order. */
#ifndef PIMTREE_INDEX_DISTINCT_H
#define PIMTREE_INDEX_DISTINCT_H

#include "pimtree/index/kind.h"

/* keys[k] stands in the batch at order[starts[k]] to order[starts[k + 1] - 1], which ascend. */
typedef struct distinct_keys {
    uint64_t *keys;
    size_t count;
    uint32_t *order, *starts;
} distinct_keys;

pim_error distinct_sort(batch *b, const uint64_t *keys, size_t count, distinct_keys *distinct);

/* Replaces the caller's changes by one for each key, ascending. With no combiner the last wins. */
pim_error distinct_fold(batch *b, change_list *changes, const pimtree_combiner *combiner);

/* How many of the ascending `keys` are less than `key`. */
static inline size_t keys_below(const uint64_t *keys, size_t count, uint64_t key)
{
    size_t below = 0;
    while (count > 0) {
        size_t half = count / 2;
        bool less = keys[below + half] < key;
        below += less ? half + 1 : 0;
        count = less ? count - half - 1 : half;
    }
    return below;
}

/* The work of one such search. */
static inline size_t search_steps(size_t count)
{
    return 64 - (size_t)__builtin_clzll(count | 1);
}

static inline size_t keys_up_to(const uint64_t *keys, size_t count, uint64_t key)
{
    return key == UINT64_MAX ? count : keys_below(keys, count, key + 1);
}

#endif
