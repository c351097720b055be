/* Barriers. A tasklet that waits at one sleeps. */
#ifndef PIM_BARRIER_H
#define PIM_BARRIER_H

#include <attributes.h>
#include <pim_instructions.h>
#include <stdint.h>

/* The fields are those of UPMEM's, for some programs set them. Only initial_count is read here. */
typedef struct barrier_t {
    uint8_t wait_queue, count, initial_count, lock;
} barrier_t;

/* UPMEM's compiler pastes `tasklets` into assembly: give it a number or a macro, not an enum. */
#define BARRIER_INIT(name, tasklets)                                                               \
    _Static_assert((tasklets) >= 1 && (tasklets) < 128, "a barrier is for 1 to 127 tasklets");     \
    __keep __atomic_bit uint8_t __CONCAT(__lock_of_, name);                                        \
    barrier_t name = {0xff, (tasklets), (tasklets), 0}

__intrinsic void barrier_wait(barrier_t *barrier)
{
    PIM_ISSUE(PIM_REQUEST_BARRIER, barrier, 0);
}

#endif
