/* Many mutexes, each a bit in WRAM, on a small pool of real ones. */
#ifndef PIM_VMUTEX_H
#define PIM_VMUTEX_H

#include <mutex_pool.h>

struct vmutex {
    uint8_t *vm; /* a bit for each, set while it is held */
    uint8_t *hw_mutexes;
    uint8_t hw_mutexes_mask;
};

#define VMUTEX_INIT(name, count, real_count)                                                       \
    _Static_assert((count) % 8 == 0, "the number of virtual mutexes is a multiple of 8");          \
    __PIM_LOCKS_INIT(name, real_count);                                                            \
    uint8_t __CONCAT(vmutex_, name)[(count) / 8];                                                  \
    struct vmutex name = {__CONCAT(vmutex_, name), __CONCAT(hw_mutexes_, name), (real_count)-1};

/* Sets a mutex's bit, and returns what it was. */
static inline bool __vmutex_exchange(struct vmutex *set, uint16_t id, bool held)
{
    uint8_t *byte = &set->vm[id / 8], bit = (uint8_t)(1u << id % 8);
    mutex_id_t lock = set->hw_mutexes + (id / 8 & set->hw_mutexes_mask);
    mutex_lock(lock);
    uint8_t before = *byte;
    *byte = (uint8_t)(held ? before | bit : before & ~bit);
    mutex_unlock(lock);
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
