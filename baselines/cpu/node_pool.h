/* The nodes of a CPU index. Every access to one goes through the cache model. */
#ifndef BASELINES_CPU_NODE_POOL_H
#define BASELINES_CPU_NODE_POOL_H

#include "baselines/cpu/line_cache.h"

#define SLAB_SHIFT 12

/* A node's number, from 1. To the model, node n lies at n * node_bytes. */
typedef uint32_t node_id;

typedef struct node_pool {
    const pim_allocator *allocator;
    line_cache cache;
    uint32_t node_bytes;
    uint8_t **slabs; /* of 1 << SLAB_SHIFT nodes each */
    size_t slab_count, slab_capacity;
    node_id last_fresh, first_free;
    size_t live;
} node_pool;

/* After this, `count` nodes can be taken without failure. */
pim_error node_pool_reserve(node_pool *pool, size_t count, pim_message *why);

node_id node_pool_take(node_pool *pool);
void node_pool_give_back(node_pool *pool, node_id id);

/* Every node ever taken is live or on the free list. */
pim_error node_pool_check(const node_pool *pool, size_t reached, pim_message *why);

void node_pool_close(node_pool *pool);

/* The node's memory. This alone is not counted. */
static inline void *node_at(const node_pool *pool, node_id id)
{
    return pool->slabs[id >> SLAB_SHIFT] +
           (size_t)(id & ((1u << SLAB_SHIFT) - 1)) * pool->node_bytes;
}

/* Counts an access to each line that holds bytes `begin` to `end` - 1 of the node. */
static inline void node_touch(node_pool *pool, node_id id, size_t begin, size_t end, bool written)
{
    uint64_t at = (uint64_t)id * pool->node_bytes;
    for (uint64_t line = (at + begin) / LINE_BYTES; line * LINE_BYTES < at + end; line++)
        line_cache_access(&pool->cache, (uint32_t)line, written);
}

#endif
