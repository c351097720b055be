/* Many mutexes, each a bit in WRAM, on a small pool of real ones. */
#ifndef PIM_VMUTEX_H
#define PIM_VMUTEX_H

#include <mutex_pool.h>

struct vmutex {
    uint8_t *held;
    struct mutex_pool *pool;
};

#define VMUTEX_INIT(name, count, real_count)                                                       \
    _Static_assert((count) % 8 == 0, "the number of virtual mutexes is a multiple of 8");          \
    MUTEX_POOL_INIT(__CONCAT(__pool_of_, name), real_count)                                        \
    uint8_t __CONCAT(__bits_of_, name)[(count) / 8];                                               \
    struct vmutex name = {__CONCAT(__bits_of_, name), &__CONCAT(__pool_of_, name)};

/* Sets a mutex's bit, and returns what it was. */
static inline bool __vmutex_exchange(struct vmutex *set, uint16_t id, bool held)
{
    uint8_t *byte = &set->held[id / 8], bit = (uint8_t)(1u << id % 8);
    mutex_pool_lock(set->pool, id / 8);
    uint8_t before = *byte;
    *byte = (uint8_t)(held ? before | bit : before & ~bit);
    mutex_pool_unlock(set->pool, id / 8);
    return before & bit;
}

static inline void vmutex_lock(struct vmutex *set, uint16_t id)
{
    while (__vmutex_exchange(set, id, true))
        continue;
}

static inline void vmutex_unlock(struct vmutex *set, uint16_t id)
{
    __vmutex_exchange(set, id, false);
}

#endif
