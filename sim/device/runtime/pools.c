/* Pools of fixed-size blocks. A free block holds the address of the next, and the pool is the word
 * after the last block, which holds that of the first. */
#include <alloc.h>
#include <atomic_bit.h>

ATOMIC_BIT_INIT(__fsb_lock);

__weak fsb_allocator_t fsb_alloc(unsigned block_bytes, unsigned blocks)
{
    /* With either limit passed, mem_alloc reports a full heap, where the product would wrap. */
    enum { MOST = 1 << 15, TOO_MANY_BYTES = 1 << 30 };
    unsigned stride = block_bytes == 0 ? 8 : (block_bytes + 7) & ~7u;
    _Bool wraps = block_bytes > TOO_MANY_BYTES ||
                  ((stride > MOST || blocks > MOST) && blocks > TOO_MANY_BYTES / stride);
    uint8_t *block = mem_alloc(wraps ? TOO_MANY_BYTES : stride * blocks + sizeof(void *));
    void **pool = (void **)(block + stride * blocks), **link = pool;
    for (; blocks > 0; blocks--, block += stride) {
        *link = block;
        link = (void **)block;
    }
    *link = NULL;
    return pool;
}

__weak void *fsb_get(fsb_allocator_t pool)
{
    ATOMIC_BIT_ACQUIRE(__fsb_lock);
    void **block = *pool;
    if (block)
        *pool = *block;
    ATOMIC_BIT_RELEASE(__fsb_lock);
    return block;
}

__weak void fsb_free(fsb_allocator_t pool, void *block)
{
    ATOMIC_BIT_ACQUIRE(__fsb_lock);
    *(void **)block = *pool;
    *pool = block;
    ATOMIC_BIT_RELEASE(__fsb_lock);
}
