/* Adds up the floats that the host has put on the heap. */
#include <barrier.h>
#include <defs.h>
#include <mram.h>
#include <perfcounter.h>
#include <stdint.h>
#include <stdio.h>

__host uint32_t count, launches, misaligns, crashes;
__host float sum;
__host uint64_t cycles;

static float parts[NR_TASKLETS];
BARRIER_INIT(all, NR_TASKLETS);

int main(void)
{
    __mram_ptr uint8_t *heap = DPU_MRAM_HEAP_POINTER;
    if (me() == 0)
        perfcounter_config(COUNT_CYCLES, true);
    barrier_wait(&all);

    __dma_aligned float pair[2];
    parts[me()] = 0;
    for (uint32_t i = 2 * me(); i < count; i += 2 * NR_TASKLETS) {
        mram_read(heap + (crashes ? 64u << 20 : 0) + i * sizeof(float) + misaligns, pair,
                  sizeof pair);
        parts[me()] += pair[0] + pair[1];
    }
    barrier_wait(&all);
    if (me() != 0)
        return 0;

    sum = 0;
    for (uint32_t i = 0; i < NR_TASKLETS; i++)
        sum += parts[i];
    cycles = perfcounter_get();
    printf("launch %u\n", ++launches);
    return 0;
}
