/* The microbenchmark of `pimtree calibrate`. It times itself, so that it needs nothing from a
 * backend that hardware cannot give. */
#include <defs.h>
#include <mram.h>
#include <perfcounter.h>

#include "probe.h"

__host probe_order order;
__host uint64_t ends[PROBE_TASKLETS]; /* the counter when each tasklet finished */

/* Each tasklet's DMAs use a part of this, and the host times its transfers to WRAM on it. */
__host uint8_t buffers[PROBE_TASKLETS][PROBE_BUFFER_BYTES];

static inline void pause(uint32_t steps)
{
    for (; steps > 0; steps--)
        __asm__ volatile("");
}

int main(void)
{
    probe_order o = order;
    if (me() >= o.tasklets)
        return 0;
    if (me() == 0)
        perfcounter_config(o.counts_instructions ? COUNT_INSTRUCTIONS : COUNT_CYCLES, true);
    __mram_ptr uint8_t *place = (__mram_ptr uint8_t *)DPU_MRAM_HEAP_POINTER + me() * o.dma_bytes;
    uint32_t stride_bytes = o.tasklets * o.dma_bytes;
    uint8_t *buffer = buffers[me()];
    if (o.dma_bytes == 0)
        pause(o.pause_steps);
    for (uint32_t left = o.dma_bytes ? o.repeats : 0; left > 0; left--, place += stride_bytes) {
        mram_read(place, buffer, o.dma_bytes);
        pause(o.pause_steps);
        mram_write(buffer, place, o.dma_bytes);
        pause(o.pause_steps);
    }
    ends[me()] = perfcounter_get();
    return 0;
}
