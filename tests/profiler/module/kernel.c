/* Loops whose every instruction is known. Each tasklet does all that the cue asks for. */
#include <barrier.h>
#include <defs.h>
#include <mutex.h>

#include "../../sim/module/scene.h"
#include "wrapper.h"

/* name: turns at the mutex. a: instructions. b: DMAs. c: instructions of tasklet 0 alone. */
__host scene cue;

static __dma_aligned uint8_t buffers[NR_TASKLETS][256];
MUTEX_INIT(mutex);
BARRIER_INIT(everyone, NR_TASKLETS);

/* Exactly so many instructions, since a DPU decrements and branches in one. */
static inline __attribute__((always_inline)) void inlined(uint32_t count)
{
    __asm__ volatile("1: addi %0, %0, -1\nbnez %0, 1b" : "+r"(count));
}

static __noinline void compute(uint32_t count)
{
    inlined(count);
}

static __noinline void transfer(uint32_t count)
{
    while (count--)
        read_heap(buffers[me()], sizeof *buffers);
}

static __noinline void contend(uint32_t count)
{
    while (count--) {
        mutex_lock(mutex);
        inlined(100);
        mutex_unlock(mutex);
    }
}

int main(void)
{
    if (cue.a)
        compute(cue.a);
    transfer(cue.b);
    contend(cue.name);
    if (cue.c && me() == 0)
        compute(cue.c);
    if (cue.c)
        barrier_wait(&everyone);
    return 0;
}
