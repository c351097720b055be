/* Barriers. A tasklet that waits at one sleeps. */
#ifndef PIM_BARRIER_H
#define PIM_BARRIER_H

#include <atomic_bit.h>

/* The fields are those of UPMEM's, for some programs set them. Only initial_count is read here. */
typedef struct barrier_t {
    uint8_t wait_queue, count, initial_count, lock;
} barrier_t;

/* UPMEM's compiler pastes `tasklets` into assembly: give it a number or a macro, not an enum. */
#define BARRIER_INIT(name, tasklets)                                                               \
    _Static_assert((tasklets) >= 0 && (tasklets) < 128, "a barrier is for up to 127 tasklets");    \
    __keep ATOMIC_BIT_INIT(__CONCAT(barrier_, name));                                              \
    barrier_t name = {0xff, (tasklets), (tasklets), 0};

__intrinsic void barrier_wait(barrier_t *barrier)
{
    PIM_ISSUE(PIM_REQUEST_BARRIER, barrier, 0);
}

#endif
