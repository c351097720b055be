/* A module's locks by themselves. */
#ifndef PIM_ATOMIC_BIT_H
#define PIM_ATOMIC_BIT_H

#include <attributes.h>
#include <macro_utils.h>
#include <pim_instructions.h>
#include <stdint.h>

#define ATOMIC_BIT_GET(name) __CONCAT(__atomic_bit_, name)
#define ATOMIC_BIT_INIT(name) __atomic_bit uint8_t ATOMIC_BIT_GET(name)
#define ATOMIC_BIT_EXTERN(name) extern uint8_t ATOMIC_BIT_GET(name)

#define __atomic_start_addr (*(uint8_t *)0xf0000000u)
#define ATOMIC_BIT_INDEX(name) (&ATOMIC_BIT_GET(name) - &__atomic_start_addr)

/* The lock is the sum of the two, each an address or an index. */
#define __PIM_LOCK_AT(base, offset)                                                                \
    (&__atomic_start_addr + (uint8_t)((uintptr_t)(base) + (uintptr_t)(offset)))
#define __ATOMIC_BIT_ACQUIRE(base, offset)                                                         \
    ((void)PIM_ISSUE(PIM_REQUEST_LOCK, __PIM_LOCK_AT(base, offset), 0))
#define __ATOMIC_BIT_RELEASE(base, offset)                                                         \
    ((void)PIM_ISSUE(PIM_REQUEST_UNLOCK, __PIM_LOCK_AT(base, offset), 0))

#define ATOMIC_BIT_ACQUIRE(name) ((void)PIM_ISSUE(PIM_REQUEST_LOCK, &ATOMIC_BIT_GET(name), 0))
#define ATOMIC_BIT_RELEASE(name) ((void)PIM_ISSUE(PIM_REQUEST_UNLOCK, &ATOMIC_BIT_GET(name), 0))

#endif
