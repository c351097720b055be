/* The memory and the messages of the classic range baseline: a textbook skip list in each module.
 *
 *     node    | key | tower, chain | value |
 *                       |
 *     tower   | right, left on level 0 | on level 1 | ...
 *
 * A node is a pair_cell whose `right` is the address of its tower, and the shared hash table
 * chains the nodes. A tower is allocated with its node, just after it. The head is a node too.
 * It answers the tasks of baselines/module/wire.h that range partitioning uses.
 */
#ifndef BASELINES_CLASSIC_MODULE_WIRE_H
#define BASELINES_CLASSIC_MODULE_WIRE_H

#include "baselines/module/wire.h"

#define CLASSIC_LEVELS 20
#define CLASSIC_PAIRS_PER_BUCKET 2

typedef struct tower_link {
    uint32_t right, left;
} tower_link;

/* Arrays by height start at a height of 1. A free node's value is the next free node. */
typedef struct classic_state {
    uint32_t fresh_at; /* a copy of the store's */
    uint32_t last[CLASSIC_LEVELS];
    uint32_t freed[CLASSIC_LEVELS], freed_count[CLASSIC_LEVELS];
} classic_state;

/* TASK_STATE gives classic_state, TASK_RANGE_INSERT takes these, and the status counts all cells
 * below `fresh_at` as used. */
typedef struct insert_task {
    wire_pair pair;
    uint64_t height;
} insert_task;

/* ---- Rules that both sides apply ---- */

/* A key rises with probability 1/2. */
static inline uint32_t classic_height(uint32_t hash)
{
    return 1 + (uint32_t)__builtin_clz(hash | 1u << (32 - CLASSIC_LEVELS));
}

static inline uint32_t classic_node_bytes(uint32_t height)
{
    return CELL_BYTES + height * (uint32_t)sizeof(tower_link);
}

static inline uint32_t classic_bytes_for(uint32_t hash)
{
    return classic_node_bytes(classic_height(hash));
}

#endif
