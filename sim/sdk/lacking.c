/* The functions that our headers refuse to compile a call to. A program that was linked against
 * UPMEM's library can still call them, so each is defined here to say what to do. */
#include <stdint.h>
#include <stdio.h>

/* DPU_ERR_INTERNAL from those that return an error, and else 0. */
#define PIM_SDK_LACKS(type, name, advice)                                                          \
    PIM_SDK_API uintptr_t name(void);                                                              \
    uintptr_t name(void)                                                                           \
    {                                                                                              \
        fputs("pimsim: the simulated SDK lacks " #name ": " advice "\n", stderr);                  \
        return _Generic((type *)0, dpu_error_t * : DPU_ERR_INTERNAL, default : 0);                 \
    }

#include "sim/sdk/include/dpu_custom.h"
#include "sim/sdk/include/dpu_debug.h"
#include "sim/sdk/include/dpu_log.h"
#include "sim/sdk/include/dpu_memory.h"
#include "sim/sdk/include/dpu_program.h"
