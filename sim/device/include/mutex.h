/* Mutual exclusion between tasklets. A tasklet that waits spins, and so slows the others. */
#ifndef PIM_MUTEX_H
#define PIM_MUTEX_H

#include <attributes.h>
#include <pim_instructions.h>
#include <stdbool.h>
#include <stdint.h>

typedef uint8_t *mutex_id_t;

#define MUTEX_GET(name) (name)
#define MUTEX_INIT(name)                                                                           \
    __atomic_bit uint8_t __CONCAT(__lock_of_, name);                                               \
    const mutex_id_t name = &__CONCAT(__lock_of_, name)

__intrinsic void mutex_lock(mutex_id_t mutex)
{
    PIM_ISSUE(PIM_REQUEST_LOCK, mutex, 0);
}

/* True if the mutex was free, and is now held. */
__intrinsic bool mutex_trylock(mutex_id_t mutex)
{
    return PIM_ISSUE(PIM_REQUEST_TRYLOCK, mutex, 0);
}

__intrinsic void mutex_unlock(mutex_id_t mutex)
{
    PIM_ISSUE(PIM_REQUEST_UNLOCK, mutex, 0);
}

#endif
