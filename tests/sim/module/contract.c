/* Adds `addend` to the first `count` words of the MRAM heap. Its successor subtracts instead. */
#include <assert.h>
#include <defs.h>
#include <mram.h>

__host uint32_t count;
__host uint64_t addend = 1;
__host uint32_t launches;
__host volatile uint32_t must_fail;

int main(void)
{
    __mram_ptr uint64_t *words = DPU_MRAM_HEAP_POINTER;
    assert(!must_fail);
    if (me() == 0)
        launches++;
    for (uint32_t i = me(); i < count; i += NR_TASKLETS) {
        __dma_aligned uint64_t word;
        mram_read(words + i, &word, sizeof word);
#ifdef SUCCESSOR
        word -= addend;
#else
        word += addend;
#endif
        mram_write(&word, words + i, sizeof word);
    }
    return 0;
}
