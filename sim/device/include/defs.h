/* The running tasklet. */
#ifndef PIM_DEFS_H
#define PIM_DEFS_H

#include <attributes.h>
#include <stdint.h>

#define likely(condition) __builtin_expect(!!(condition), 1)
#define unlikely(condition) __builtin_expect(!!(condition), 0)

typedef unsigned int sysname_t;

/* This tasklet's number, from 0 to NR_TASKLETS - 1. */
static inline sysname_t me(void)
{
    sysname_t id;
    __asm__("mv %0, tp" : "=r"(id));
    return id;
}

/* Stops the launch with a fault. */
__NO_RETURN void halt(void);

/* The bytes left on this tasklet's stack. */
int check_stack(void);

#endif
