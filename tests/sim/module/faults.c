/* Tasklet 2 does what test_faults.c asks. */
#include <alloc.h>
#include <assert.h>
#include <barrier.h>
#include <defs.h>
#include <mram.h>
#include <mutex.h>

#include "scene.h"

__host scene cue;
__host uint64_t results[SCENE_RESULTS];
__host uint32_t chosen;

MUTEX_INIT(mutex);
BARRIER_INIT(everyone, NR_TASKLETS);

static __noinline void use_stack(uint32_t bytes)
{
    volatile uint8_t frame[bytes];
    frame[bytes - 1] = 1;
}

/* Its result is the line of its assertion. */
static __noinline void assert_equal(void)
{
    *(volatile uint64_t *)results = __LINE__ + 1;
    assert(cue.a == cue.b);
}

static void ping(void);

static __noinline void pong(void)
{
    if (*(volatile uint32_t *)&cue.name == RECURSE_FOREVER)
        ping();
}

static __noinline void ping(void)
{
    pong();
}

static __noinline void act(void)
{
    switch (cue.name) {
    case READ_MRAM:
        mram_read((__mram_ptr void *)cue.a, (void *)cue.b, cue.c);
        break;
    case WRITE_MRAM:
        mram_write((void *)cue.b, (__mram_ptr void *)cue.a, cue.c);
        break;
    case LOAD_WORD:
        results[0] = *(volatile uint32_t *)cue.a;
        break;
    case STORE_WORD:
        *(volatile uint32_t *)cue.a = cue.b;
        break;
    case USE_STACK:
        use_stack(cue.a);
        break;
    case ALLOCATE:
        results[0] = (uintptr_t)mem_reset();
        mem_alloc(cue.a);
        break;
    case ASSERT_EQUAL:
        assert_equal();
        break;
    case DIVIDE_BY:
        results[0] = cue.b ? results[1] % cue.a : 7 / cue.a;
        break;
    case CALL_ADDRESS:
        ((void (*)(void))cue.a)();
        break;
    case LOCK_ADDRESS:
        mutex_lock((mutex_id_t)cue.a);
        break;
    case LOCK_TWICE:
        mutex_lock(mutex);
        mutex_lock(mutex);
        break;
    case LOOP_FOREVER:
        while (*(volatile uint32_t *)&cue.name == LOOP_FOREVER)
            if (cue.a)
                mram_read(DPU_MRAM_HEAP_POINTER, results, 8);
        break;
    case RECURSE_FOREVER:
        ping();
        break;
    case TRAP:
        __builtin_trap();
    case HALT:
        halt();
    default:
        assert(!chosen);
    }
}

int main(void)
{
    if (me() == 2)
        act();
    else if (cue.name == MISS_BARRIER)
        barrier_wait(&everyone);
    return 0;
}
