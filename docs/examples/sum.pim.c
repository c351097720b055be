/* A PIM program: adds up the first `count` words of the module's MRAM heap. */
#include <defs.h>
#include <mram.h>
#include <mutex.h>

#define BLOCK_WORDS 32

__host uint64_t count;
__host uint64_t total;

MUTEX_INIT(total_lock);

static __noinline uint64_t add_up(const uint64_t *words, uint32_t length)
{
    uint64_t sum = 0;
    for (uint32_t i = 0; i < length; i++)
        sum += words[i];
    return sum;
}

/* Every tasklet runs this, and takes every NR_TASKLETS-th block. */
int main(void)
{
    __mram_ptr uint64_t *words = DPU_MRAM_HEAP_POINTER;
    __dma_aligned uint64_t block[BLOCK_WORDS];
    uint64_t sum = 0;
    for (uint32_t first = me() * BLOCK_WORDS; first < count; first += NR_TASKLETS * BLOCK_WORDS) {
        uint32_t length = count - first < BLOCK_WORDS ? (uint32_t)count - first : BLOCK_WORDS;
        mram_read(words + first, block, length * sizeof *block);
        sum += add_up(block, length);
    }
    mutex_lock(total_lock);
    total += sum;
    mutex_unlock(total_lock);
    return 0;
}
