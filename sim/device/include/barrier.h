/* Barriers. A tasklet that waits at one sleeps. */
#ifndef PIM_BARRIER_H
#define PIM_BARRIER_H

#include <attributes.h>
#include <pim_instructions.h>
#include <stdint.h>

typedef struct barrier_t {
    uint8_t *lock;
    uint32_t count;
} barrier_t;

/* UPMEM's compiler pastes `tasklets` into assembly: give it a number or a macro, not an enum. */
#define BARRIER_INIT(name, tasklets)                                                               \
    _Static_assert((tasklets) >= 1 && (tasklets) < 128, "a barrier is for 1 to 127 tasklets");     \
    __atomic_bit uint8_t __CONCAT(__lock_of_, name);                                               \
    barrier_t name = {&__CONCAT(__lock_of_, name), (tasklets)}

__intrinsic void barrier_wait(barrier_t *barrier)
{
    PIM_ISSUE(PIM_REQUEST_BARRIER, barrier, 0);
}

#endif
