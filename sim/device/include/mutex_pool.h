/* A few mutexes that guard many things, each chosen by the low bits of a number. */
#ifndef PIM_MUTEX_POOL_H
#define PIM_MUTEX_POOL_H

#include <assert.h>
#include <mutex.h>

struct mutex_pool {
    uint8_t *hw_mutexes;
    uint8_t hw_mutexes_mask;
};

#define __PIM_LOCKS_INIT(name, count)                                                              \
    _Static_assert((count) > 0 && ((count) & ((count)-1)) == 0, "a pool's size is a power of 2");  \
    __atomic_bit uint8_t __CONCAT(hw_mutexes_, name)[count]

#define MUTEX_POOL_INIT(name, count)                                                               \
    __PIM_LOCKS_INIT(name, count);                                                                 \
    struct mutex_pool name = {__CONCAT(hw_mutexes_, name), (count)-1};

__intrinsic void mutex_pool_lock(struct mutex_pool *pool, uint16_t id)
{
    mutex_lock(pool->hw_mutexes + (id & pool->hw_mutexes_mask));
}

__intrinsic void mutex_pool_unlock(struct mutex_pool *pool, uint16_t id)
{
    mutex_unlock(pool->hw_mutexes + (id & pool->hw_mutexes_mask));
}

#endif
