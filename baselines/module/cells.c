#include "baselines/module/cells.h"

#include <assert.h>
#include <mutex.h>
#include <mutex_pool.h>

_Static_assert(NR_TASKLETS == STORE_TASKLETS, "the state has a free list for each tasklet");

__dma_aligned store_state store;

/* No DMA happens under `counters`, so nobody spins on it for long. */
MUTEX_INIT(counters);
MUTEX_POOL_INIT(pool, 32);

void store_lock(uint32_t number)
{
    mutex_pool_lock(&pool, (uint16_t)number);
}

void store_unlock(uint32_t number)
{
    mutex_pool_unlock(&pool, (uint16_t)number);
}

void store_count_pairs(int32_t change)
{
    mutex_lock(counters);
    store.status.pairs += (uint32_t)change;
    mutex_unlock(counters);
}

void cell_set_value(uint32_t at, uint64_t value)
{
    __dma_aligned uint64_t word = value;
    heap_write(&word, at + offsetof(pair_cell, value), sizeof word);
}

static void push(uint32_t *head, uint32_t at)
{
    cell_set_value(at, *head);
    *head = at;
}

static uint32_t pop(uint32_t *head)
{
    uint32_t at = *head;
    if (at) {
        __dma_aligned uint64_t next;
        heap_read(at + offsetof(pair_cell, value), &next, sizeof next);
        *head = (uint32_t)next;
    }
    return at;
}

/* The caller has taken one from `freed_cells`, so some list holds a cell for it. */
static uint32_t take_freed(void)
{
    uint32_t at = 0;
    for (uint32_t list = me(); !at; list = list + 1 < NR_TASKLETS ? list + 1 : 0) {
        store_lock(list);
        at = pop(&store.freed[list]);
        store_unlock(list);
    }
    return at;
}

uint32_t cell_allocate(void)
{
    uint32_t at = 0;
    mutex_lock(counters);
    store.status.used_cells++;
    if (store.freed_cells) {
        store.freed_cells--;
    } else {
        at = store.fresh_at;
        store.fresh_at += CELL_BYTES;
    }
    mutex_unlock(counters);
    assert(at < store.layout.buckets_at);
    return at ? at : take_freed();
}

void cell_free(uint32_t at)
{
    push(&store.freed[me()], at);
    mutex_lock(counters);
    store.status.used_cells--;
    store.freed_cells++;
    mutex_unlock(counters);
}

void cells_reserve(const void *task, void *reply)
{
    (void)task;
    uint32_t at = cell_allocate();
    push(&store.reserved[me()], at);
    *(uint32_t *)reply = at;
}

void cells_keep(const task_list *list)
{
    (void)list;
    store.reserved[me()] = 0;
}

void cells_release(const task_list *list)
{
    (void)list;
    while (store.reserved[me()])
        cell_free(pop(&store.reserved[me()]));
}
