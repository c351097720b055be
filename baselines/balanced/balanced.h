/* The PIM-balanced skip list (sections 2.4 and 3.1 of the paper), for Jump-Push and push-pull.
 *
 *     upper part    head --------------> 7 -----------    in every module's local list
 *                     |                  |
 *     level H       head ----> 4 ------> 7 -----------    the lower part: log P levels, each node
 *     level 1       head > 2 > 4 > 5 --> 7 > 8 > 9 ---    in a random module, with its right-key
 *                          |   |   |     |   |   |
 *     level 0              2   4   5     7   8   9        data nodes, in hashed modules' tables
 *
 * A key rises a level with probability 1/2. Heights and modules come from a seeded hash.
 */
#ifndef BASELINES_BALANCED_BALANCED_H
#define BASELINES_BALANCED_BALANCED_H

#include "baselines/store/store.h"

#define MAX_LOWER_LEVELS 14

_Static_assert(1 << MAX_LOWER_LEVELS >= PIM_MAX_MODULES, "the lower part has log P levels");

typedef struct balanced_index {
    module_store store;
    bool jumps;      /* Jump-Push, or else push-pull */
    uint32_t levels; /* H */
    uint64_t seed;
    pim_pointer head;     /* on level H */
    uint64_t upper_cells; /* in each module */
} balanced_index;

static inline pim_pointer pointer_to(uint32_t level, uint16_t module, uint32_t at)
{
    return (uint64_t)level << 48 | (uint64_t)module << 32 | at;
}

static inline uint32_t pointer_level(pim_pointer pointer)
{
    return (uint32_t)(pointer >> 48);
}

static inline uint16_t pointer_module(pim_pointer pointer)
{
    return (uint16_t)(pointer >> 32);
}

static inline uint32_t pointer_cell(pim_pointer pointer)
{
    return (uint32_t)pointer;
}

/* 1 to H, or H + 1 for a key that reaches the upper part. */
static inline uint32_t balanced_height(const balanced_index *index, uint64_t key)
{
    return 1 + (uint32_t)__builtin_ctzll(mix64(key ^ index->seed) | 1u << index->levels);
}

static inline uint16_t balanced_module(const balanced_index *index, uint64_t key, uint32_t level)
{
    return (uint16_t)scale_below(mix64(mix64(key ^ index->seed) + level), index->store.modules);
}

/* The modules of the keys' data nodes, in scratch memory. */
pim_error balanced_route(const balanced_index *index, batch *b, const uint64_t *keys, size_t count,
                         uint16_t **modules);

/* Splits the pointers into cells and modules, in scratch memory. None goes to BATCH_NOWHERE. */
pim_error balanced_address(batch *b, const pim_pointer *pointers, size_t count, uint32_t **cells,
                           uint16_t **modules);

/* Copies these nodes to scratch memory, in one round. */
pim_error balanced_pull(batch *b, const pim_pointer *pointers, size_t count, cell **nodes);

/* The same for the first pointer of each group. */
pim_error balanced_pull_groups(batch *b, const pim_pointer *pointers, batch_positions groups,
                               cell **nodes);

pim_error balanced_make_head(balanced_index *index, batch *b);
pim_error balanced_insert(void *self, batch *b, change_list changes);
pim_error balanced_load(void *self, batch *b, change_list piece, uint64_t more_keys);
pim_error balanced_remove(void *self, batch *b, change_list changes);
pim_error balanced_scan(void *self, batch *b, range_list ranges, pair_list *found);
pim_error balanced_scan_count(void *self, batch *b, const uint64_t *starts, const uint64_t *limits,
                              size_t count, pair_list *found);
pim_error balanced_check(void *self, batch *b);

#endif
