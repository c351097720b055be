/* The bulk load of both kinds of range partitioning.
 *
 * The host builds each module's new nodes as they will lie in its MRAM, and copies them to unused
 * memory. One last round links them to the list, so an error before it changes nothing. A new
 * module gets its hash table ready made too; any other hashes the nodes itself. */
#ifndef BASELINES_RANGE_LOAD_H
#define BASELINES_RANGE_LOAD_H

#include "baselines/range/range.h"

#define LOAD_MOST_LEVELS 20

/* The nodes that a piece adds to one module, one after another. Each starts with a pair_cell. */
typedef struct node_block {
    uint32_t at, bytes;
    uint8_t *memory;
    append_task runs[LOAD_MOST_LEVELS]; /* `first` is 0 on a level without new nodes */
} node_block;

static inline void *node_block_at(const node_block *block, uint32_t at)
{
    return block->memory + (at - block->at);
}

/* Makes `at` the last of a level's run, and returns the one that was; or 0. */
static inline uint32_t node_block_extend(node_block *block, uint32_t level, uint32_t at,
                                         uint64_t key)
{
    append_task *run = &block->runs[level];
    uint32_t before = run->last;
    if (!before)
        *run = (append_task){halves_of(key), level, at, 0};
    run->last = at;
    return before;
}

typedef struct list_builder {
    uint32_t pairs_per_bucket;
    uint32_t (*node_bytes)(uint32_t hash);
    /* Writes the rest of a node whose pair_cell leads nowhere yet, and links it to those before. */
    void (*link)(node_block *block, uint32_t at, uint64_t key, uint32_t hash);
    /* Takes a piece that does not fit the unused memory: it uses freed nodes too, or says why not.
     */
    pim_error (*insert)(void *self, batch *b, change_list changes);
} list_builder;

pim_error range_load_with(const list_builder *builder, range_index *index, batch *b,
                          change_list piece);

#endif
