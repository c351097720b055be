/* The running tasklet. */
#ifndef PIM_DEFS_H
#define PIM_DEFS_H

#include <attributes.h>
#include <dpufault.h>
#include <macro_utils.h>
#include <stdint.h>
#include <sysdef.h>

#define __ATTRIBUTE_NO_RETURN__ __NO_RETURN

/* UPMEM's defs.h lacks these, so a program may define its own: pimcc does not warn of that. */
#ifndef likely
#define likely(condition) __builtin_expect(!!(condition), 1)
#define unlikely(condition) __builtin_expect(!!(condition), 0)
#endif

/* This tasklet's number, from 0 to NR_TASKLETS - 1. */
static inline sysname_t me(void)
{
    sysname_t id;
    __asm__(".insn i 0x13, 0, %0, tp, 0" : "=r"(id));
    return id;
}

#define __builtin_dpu_tid me

/* Stops the launch with a fault. */
__NO_RETURN void halt(void);

/* Stops the launch with a fault whose message is the text and then the number. If the program could
 * go on, that happens only in strict mode. */
void __pim_refuse(const char *text, unsigned number, int could_go_on);

/* The bytes left on this tasklet's stack. */
int check_stack(void);

#endif
