#include "baselines/cpu/node_pool.h"

#include <string.h>

#include "sim/support/error.h"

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
    uint8_t *slab = pim_allocate(pool->allocator, (size_t)pool->node_bytes << SLAB_SHIFT);
    if (slab)
        pool->slabs[pool->slab_count++] = slab;
    return slab;
}

pim_error node_pool_reserve(node_pool *pool, size_t count, pim_message *why)
{
    size_t wanted = pool->live + count + 1;
    size_t most = (size_t)CACHE_MAX_LINE * LINE_BYTES / pool->node_bytes;
    if (wanted > most)
        return FAIL(why, PIM_ERROR_HOST_MEMORY,
                    "out of host memory: a CPU index has at most %zu nodes", most);
    while (pool->slab_count << SLAB_SHIFT < wanted)
        if (!add_slab(pool))
            return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for %zu more nodes", count);
    return PIM_OK;
}

/* A free node starts with the number of the next. */
static node_id next_free(const node_pool *pool, node_id id)
{
    node_id next;
    memcpy(&next, node_at(pool, id), sizeof next);
    return next;
}

node_id node_pool_take(node_pool *pool)
{
    pool->live++;
    node_id id = pool->first_free;
    if (!id)
        return ++pool->last_fresh;
    node_touch(pool, id, 0, sizeof id, false);
    pool->first_free = next_free(pool, id);
    return id;
}

void node_pool_give_back(node_pool *pool, node_id id)
{
    node_touch(pool, id, 0, sizeof id, true);
    memcpy(node_at(pool, id), &pool->first_free, sizeof id);
    pool->first_free = id;
    pool->live--;
}

pim_error node_pool_check(const node_pool *pool, size_t reached, pim_message *why)
{
    size_t freed = 0;
    for (node_id id = pool->first_free; id && freed <= pool->last_fresh; id = next_free(pool, id))
        freed++;
    if (reached != pool->live || reached + freed != pool->last_fresh)
        return FAIL(why, PIM_ERROR_CORRUPT, "of %u nodes, %zu are in the tree and %zu are free",
                    pool->last_fresh, reached, freed);
    return PIM_OK;
}

void node_pool_close(node_pool *pool)
{
    for (size_t i = 0; i < pool->slab_count; i++)
        pim_release(pool->allocator, pool->slabs[i]);
    pim_release(pool->allocator, pool->slabs);
    line_cache_close(&pool->cache, pool->allocator);
}
