/* The nodes of a CPU index. Each has two places:
 *
 *     its id     where the simulator keeps it, in as few bytes as will do
 *     its slot   where malloc would have put it, in the published layout: the model sees only this
 *
 * A freed slot is not used again at once, since another thread may still be reading it.
 */
#ifndef BASELINES_CPU_NODE_POOL_H
#define BASELINES_CPU_NODE_POOL_H

#include "baselines/cpu/cpu_machine.h"

#define SLAB_SHIFT 12

typedef uint32_t node_id; /* from 1 */

/* Every node starts with its slot, a uint32_t. */
typedef struct node_layout {
    uint32_t kept_bytes;    /* in the simulator */
    uint32_t slot_bytes;    /* with malloc's overhead */
    uint32_t first_slot_at; /* which sets how nodes lie across cache lines */
} node_layout;

typedef struct node_pool {
    const pim_allocator *allocator;
    cpu_machine cpu;
    node_layout layout;
    bool loading;    /* the model is off */
    uint8_t **slabs; /* of 1 << SLAB_SHIFT nodes each */
    size_t slab_count, slab_capacity;
    node_id last_fresh, first_free;
    size_t live;
    uint32_t *deferred; /* a ring of freed slots */
    uint32_t deferred_count, oldest_deferred;
} node_pool;

/* Close it even if this fails. */
pim_error node_pool_open(node_pool *pool, node_layout layout, const pim_machine *profile,
                         const pim_allocator *allocator, pim_message *why);
void node_pool_close(node_pool *pool);

/* After this, `count` nodes can be taken without failure. */
pim_error node_pool_reserve(node_pool *pool, size_t count, pim_message *why);

node_id node_pool_take(node_pool *pool);
void node_pool_give_back(node_pool *pool, node_id id);

/* Frees the node's slot and gives it another, as replacing it by a copy does. */
void node_pool_move(node_pool *pool, node_id id);

/* When a loaded node would have come, had its keys been inserted in random order. */
uint32_t node_arrival(node_id id);

/* Deals the slots of the nodes from `first` on, which are fresh, in the order of their arrival. */
pim_error node_pool_scatter(node_pool *pool, batch *b, node_id first);

/* Every node ever taken is live or on the free list, and no two have one slot. */
pim_error node_pool_check(const node_pool *pool, batch *b, size_t reached);

/* The node's memory. This alone is not counted. */
static inline void *node_at(const node_pool *pool, node_id id)
{
    return pool->slabs[id >> SLAB_SHIFT] +
           (size_t)(id & ((1u << SLAB_SHIFT) - 1)) * pool->layout.kept_bytes;
}

static inline uint64_t node_address(const node_pool *pool, node_id id)
{
    const uint32_t *slot = node_at(pool, id);
    return pool->layout.first_slot_at + (uint64_t)*slot * pool->layout.slot_bytes;
}

/* Counts an access to bytes `begin` to `end` - 1 of the published layout. */
static inline void node_touch(node_pool *pool, node_id id, size_t begin, size_t end, bool written)
{
    if (!pool->loading)
        cpu_touch(&pool->cpu, node_address(pool, id) + begin, node_address(pool, id) + end,
                  written);
}

static inline void node_lock(node_pool *pool, node_id id)
{
    if (!pool->loading)
        cpu_lock(&pool->cpu, node_address(pool, id));
}

static inline void node_unlock(node_pool *pool, node_id id)
{
    if (!pool->loading)
        cpu_unlock(&pool->cpu, node_address(pool, id));
}

#endif
