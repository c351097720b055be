/* Loops whose every instruction is known, for test_timing.c. Only the first cue.a tasklets act. */
#include <barrier.h>
#include <defs.h>
#include <mram.h>
#include <mutex.h>
#include <perfcounter.h>

#include "scene.h"

__host scene cue;
__host uint64_t results[SCENE_RESULTS];

static __dma_aligned uint8_t buffer[2048];
MUTEX_INIT(mutex);
BARRIER_INIT(everyone, NR_TASKLETS);

/* Exactly `instructions` of them, since a DPU decrements and branches in one. */
static inline __attribute__((always_inline)) void spin(uint32_t instructions)
{
    __asm__ volatile("1: addi %0, %0, -1\nbnez %0, 1b" : "+r"(instructions));
}

/* 2 instructions a transfer: the DMA, whose length is packed beforehand, and the loop. */
static __noinline void transfer(uint32_t count, uint32_t bytes)
{
    do
        mram_read(DPU_MRAM_HEAP_POINTER, buffer, bytes);
    while (--count);
}

/* Up to `most_instructions` between transfers of up to 128 bytes, both at random. */
static __noinline void mix(uint32_t count, uint32_t most_instructions)
{
    for (uint32_t random = me() + 1; count > 0; count--) {
        random ^= random << 13;
        random ^= random >> 17;
        random ^= random << 5;
        spin(1 + (random >> 8 & (most_instructions - 1)));
        transfer(1, 8 + (random & 120));
    }
}

static __noinline void chase_pointer(uint32_t count)
{
    volatile __mram_ptr uint32_t *word = DPU_MRAM_HEAP_POINTER;
    do {
        if (cue.c)
            *word = count;
        else
            (void)*word;
    } while (--count);
}

static __noinline void count_own_work(void)
{
    perfcounter_config((perfcounter_config_t)cue.c, true);
    spin(cue.b);
    results[me()] = perfcounter_get();
    results[SCENE_RESULTS - 1] = CLOCKS_PER_SEC;
}

int main(void)
{
    if (me() >= cue.a)
        return 0;
    switch (cue.name) {
    case SPIN:
        spin(cue.b);
        break;
    case TRANSFER:
        transfer(cue.b, cue.c);
        break;
    case MIX:
        mix(cue.b, cue.c);
        break;
    case HOLD_MUTEX:
        mutex_lock(mutex);
        spin(cue.b);
        mutex_unlock(mutex);
        break;
    case MEET:
        spin(me() == 0 ? cue.b : 1);
        barrier_wait(&everyone);
        spin(me() == 1 ? cue.b : 1);
        break;
    case CHASE_POINTER:
        chase_pointer(cue.b);
        break;
    case COUNT:
        count_own_work();
        break;
    case MULTIPLY:
        results[0] = (uint32_t)(cue.b * cue.c);
        break;
    default:
        results[0] = cue.b / cue.c;
    }
    return 0;
}
