/* A few mutexes that guard many things, each chosen by the low bits of a number. */
#ifndef PIM_MUTEX_POOL_H
#define PIM_MUTEX_POOL_H

#include <mutex.h>

struct mutex_pool {
    uint8_t *locks;
    uint8_t mask;
};

#define MUTEX_POOL_INIT(name, count)                                                               \
    _Static_assert((count) > 0 && ((count) & ((count)-1)) == 0, "a pool's size is a power of 2");  \
    __atomic_bit uint8_t __CONCAT(__locks_of_, name)[count];                                       \
    struct mutex_pool name = {__CONCAT(__locks_of_, name), (count)-1};

__intrinsic void mutex_pool_lock(struct mutex_pool *pool, uint16_t id)
{
    mutex_lock(pool->locks + (id & pool->mask));
}

__intrinsic void mutex_pool_unlock(struct mutex_pool *pool, uint16_t id)
{
    mutex_unlock(pool->locks + (id & pool->mask));
}

#endif
