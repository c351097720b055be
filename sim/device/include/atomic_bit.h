/* A module's locks by themselves. */
#ifndef PIM_ATOMIC_BIT_H
#define PIM_ATOMIC_BIT_H

#include <mutex.h>

#define ATOMIC_BIT_GET(name) __CONCAT(__atomic_bit_, name)
#define ATOMIC_BIT_INIT(name) __atomic_bit uint8_t ATOMIC_BIT_GET(name)
#define ATOMIC_BIT_EXTERN(name) extern uint8_t ATOMIC_BIT_GET(name)
#define ATOMIC_BIT_ACQUIRE(name) mutex_lock(&ATOMIC_BIT_GET(name))
#define ATOMIC_BIT_RELEASE(name) mutex_unlock(&ATOMIC_BIT_GET(name))

#endif
