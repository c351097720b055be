#include "pimtree/module/pool.h"

#include <assert.h>
#include <mutex.h>

_Static_assert(NR_TASKLETS == MODULE_TASKLETS, "the host expects this many tasklets");

typedef struct free_blocks {
    uint32_t first, listed;
    uint32_t untouched;
} free_blocks;

worker workers[NR_TASKLETS];
uint32_t pool_begin;

static struct {
    free_blocks live, reserved;
    uint32_t top;   /* the hash buckets begin here */
    uint32_t limit; /* of the blocks that a pointer can name */
    uint32_t optional_blocks;
} pool;

MUTEX_INIT(pool_lock);

void header_write(uint32_t at, uint32_t next, uint32_t used_words, uint32_t inner)
{
    __dma_aligned block_header header = {next, (uint16_t)used_words, (uint16_t)inner};
    heap_write(&header, at, sizeof header);
}

void pool_format(const format_task *task)
{
    pool.live.untouched = pool_begin = task->begin;
    pool.top = task->end;
    pool.limit = pool_address(task->max_blocks);
    pool.optional_blocks = MIN_BUCKETS;
}

static uint32_t ceiling(void)
{
    return pool.top < pool.limit ? pool.top : pool.limit;
}

/* 0 if there is none. */
static __attribute__((noinline)) uint32_t pop(free_blocks *from)
{
    mutex_lock(pool_lock);
    uint32_t at = from->first;
    if (at) {
        __dma_aligned block_header header;
        heap_read(at, &header, sizeof header);
        from->first = header.next;
        from->listed--;
    } else if (from->untouched + BLOCK_BYTES <= ceiling()) {
        at = from->untouched;
        from->untouched += BLOCK_BYTES;
    }
    mutex_unlock(pool_lock);
    return at;
}

uint32_t pool_take(worker *w)
{
    uint32_t at = w->spare ? w->spare : pop(&pool.live);
    assert(at);
    w->spare = 0;
    w->blocks[w->use]++;
    return at;
}

void pool_give(worker *w, uint32_t at)
{
    w->blocks[w->use]--;
    if (!w->spare) {
        w->spare = at;
        return;
    }
    mutex_lock(pool_lock);
    header_write(at, pool.live.first, 0, 0);
    pool.live.first = at;
    pool.live.listed++;
    mutex_unlock(pool_lock);
}

bool pool_allows_optional(uint32_t blocks)
{
    mutex_lock(pool_lock);
    bool allowed = pool.optional_blocks >= blocks;
    pool.optional_blocks -= allowed ? blocks : 0;
    mutex_unlock(pool_lock);
    return allowed;
}

uint32_t pool_take_from_top(uint32_t blocks)
{
    uint32_t room = (pool.top - pool.live.untouched) / BLOCK_BYTES;
    blocks = blocks < room ? blocks : room;
    blocks = blocks < pool.optional_blocks ? blocks : pool.optional_blocks;
    pool.optional_blocks -= blocks;
    pool.top -= blocks * BLOCK_BYTES;
    workers[0].blocks[USE_DATA] += blocks;
    return blocks;
}

uint32_t pool_reserve(void)
{
    uint32_t at = pop(&pool.reserved);
    return at ? (at - pool_begin) / BLOCK_BYTES : 0;
}

void pool_commit(uint32_t optional_blocks)
{
    pool.live = pool.reserved;
    pool.optional_blocks = optional_blocks;
}

void pool_status(module_status *status)
{
    pool.reserved = pool.live;
    *status = (module_status){.free_blocks = pool.live.listed +
                                             (ceiling() - pool.live.untouched) / BLOCK_BYTES};
    for (const worker *w = workers; w < workers + NR_TASKLETS; w++)
        for (uint32_t use = 0; use < USES; use++)
            status->blocks[use] += w->blocks[use];
}

void pool_inspect(pool_inspection *inspection)
{
    inspection->first_free = pool.live.first;
    inspection->untouched = pool.live.untouched;
    for (uint32_t tasklet = 0; tasklet < NR_TASKLETS; tasklet++)
        inspection->spares[tasklet] = workers[tasklet].spare;
}
