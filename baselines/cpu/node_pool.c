#include "baselines/cpu/node_pool.h"

#include <pim_fail.h>
#include <pim_random.h>
#include <string.h>

typedef struct free_node {
    uint32_t slot;
    node_id next;
} free_node;

pim_error node_pool_open(node_pool *pool, node_layout layout, const pim_machine *profile,
                         const pim_allocator *allocator, pim_message *why)
{
    *pool = (node_pool){.allocator = allocator, .layout = layout};
    pool->deferred_count = (uint32_t)PIM_ProfileValue(profile, "cpu_deferred_frees");
    pool->deferred = pim_allocate(allocator, pool->deferred_count * sizeof *pool->deferred);
    if (!pool->deferred || !cpu_machine_open(&pool->cpu, profile, allocator))
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the model of the CPU");
    for (uint32_t slot = 0; slot < pool->deferred_count; slot++)
        pool->deferred[slot] = slot;
    return PIM_OK;
}

void node_pool_close(node_pool *pool)
{
    for (size_t i = 0; i < pool->slab_count; i++)
        pim_release(pool->allocator, pool->slabs[i]);
    pim_release(pool->allocator, pool->slabs);
    pim_release(pool->allocator, pool->deferred);
    cpu_machine_close(&pool->cpu, pool->allocator);
}

static bool add_slab(node_pool *pool)
{
    if (pool->slab_count == pool->slab_capacity) {
        size_t capacity = 2 * pool->slab_capacity + 16;
        uint8_t **slabs = pim_allocate(pool->allocator, capacity * sizeof *slabs);
        if (!slabs)
            return false;
        if (pool->slab_count)
            memcpy(slabs, pool->slabs, pool->slab_count * sizeof *slabs);
        pim_release(pool->allocator, pool->slabs);
        pool->slabs = slabs;
        pool->slab_capacity = capacity;
    }
    uint8_t *slab = pim_allocate(pool->allocator, (size_t)pool->layout.kept_bytes << SLAB_SHIFT);
    if (slab)
        pool->slabs[pool->slab_count++] = slab;
    return slab;
}

pim_error node_pool_reserve(node_pool *pool, size_t count, pim_message *why)
{
    size_t wanted = pool->live + count + 1;
    size_t most = CPU_HEAP_BYTES / pool->layout.slot_bytes - pool->deferred_count - 1;
    if (wanted > most)
        return FAIL(why, PIM_ERROR_HOST_MEMORY,
                    "out of host memory: a CPU index has at most %zu nodes", most);
    while (pool->slab_count << SLAB_SHIFT < wanted)
        if (!add_slab(pool))
            return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for %zu more nodes", count);
    return PIM_OK;
}

static free_node *head_of(const node_pool *pool, node_id id)
{
    return node_at(pool, id);
}

static uint32_t fresh_slot(const node_pool *pool, node_id id)
{
    return pool->deferred_count + id - 1;
}

node_id node_pool_take(node_pool *pool)
{
    pool->live++;
    node_id id = pool->first_free;
    if (id) {
        memcpy(&pool->first_free, &head_of(pool, id)->next, sizeof id);
        return id;
    }
    id = ++pool->last_fresh;
    *(uint32_t *)node_at(pool, id) = fresh_slot(pool, id);
    return id;
}

void node_pool_move(node_pool *pool, node_id id)
{
    uint32_t *slot = node_at(pool, id), freed = *slot;
    *slot = pool->deferred[pool->oldest_deferred];
    pool->deferred[pool->oldest_deferred] = freed;
    pool->oldest_deferred = (pool->oldest_deferred + 1) % pool->deferred_count;
}

void node_pool_give_back(node_pool *pool, node_id id)
{
    node_pool_move(pool, id);
    memcpy(&head_of(pool, id)->next, &pool->first_free, sizeof id);
    pool->first_free = id;
    pool->live--;
}

uint32_t node_arrival(node_id id)
{
    return (uint32_t)(mix64(id) >> 32);
}

/* A counting sort by the high bits of the arrival. */
pim_error node_pool_scatter(node_pool *pool, batch *b, node_id first)
{
    enum { SHIFT = 16, BUCKETS = 1 << (32 - SHIFT) };
    uint32_t *next_slot;
    BATCH_NEW(b, next_slot, BUCKETS);
    memset(next_slot, 0, BUCKETS * sizeof *next_slot);
    for (node_id id = first; id <= pool->last_fresh; id++)
        next_slot[node_arrival(id) >> SHIFT]++;
    for (uint32_t bucket = 0, slot = fresh_slot(pool, first); bucket < BUCKETS; bucket++) {
        uint32_t count = next_slot[bucket];
        next_slot[bucket] = slot;
        slot += count;
    }
    for (node_id id = first; id <= pool->last_fresh; id++)
        *(uint32_t *)node_at(pool, id) = next_slot[node_arrival(id) >> SHIFT]++;
    return PIM_OK;
}

static pim_error check_slots(const node_pool *pool, batch *b)
{
    size_t slots = (size_t)pool->last_fresh + pool->deferred_count;
    bool *taken;
    BATCH_NEW(b, taken, slots);
    memset(taken, 0, slots);
    for (uint32_t i = 0; i < slots; i++) {
        uint32_t slot = i < pool->deferred_count
                            ? pool->deferred[i]
                            : head_of(pool, i - pool->deferred_count + 1)->slot;
        if (slot >= slots || taken[slot])
            return FAIL(batch_why(b), PIM_ERROR_CORRUPT, "slot %u is used twice, or is no slot",
                        slot);
        taken[slot] = true;
    }
    return PIM_OK;
}

pim_error node_pool_check(const node_pool *pool, batch *b, size_t reached)
{
    size_t freed = 0;
    for (node_id id = pool->first_free; id && freed <= pool->last_fresh; freed++)
        memcpy(&id, &head_of(pool, id)->next, sizeof id);
    if (reached != pool->live || reached + freed != pool->last_fresh)
        return FAIL(batch_why(b), PIM_ERROR_CORRUPT,
                    "of %u nodes, %zu are in the tree and %zu are free", pool->last_fresh, reached,
                    freed);
    return check_slots(pool, b);
}
