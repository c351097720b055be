/* Mutual exclusion between tasklets. A tasklet that waits spins, and so slows the others. */
#ifndef PIM_MUTEX_H
#define PIM_MUTEX_H

#include <atomic_bit.h>
#include <stdbool.h>
#include <sysdef.h>

typedef uint8_t *mutex_id_t;

#define MUTEX_GET(name) (name)
#define MUTEX_INIT(name)                                                                           \
    ATOMIC_BIT_INIT(__CONCAT(mutex_, name));                                                       \
    const mutex_id_t name = &ATOMIC_BIT_GET(__CONCAT(mutex_, name))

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
