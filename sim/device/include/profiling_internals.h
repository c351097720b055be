/* A timed section of a program. */
#ifndef PIM_PROFILING_INTERNALS_H
#define PIM_PROFILING_INTERNALS_H

#include <dpu_characteristics.h>
#include <stdint.h>

#ifndef NR_THREADS
#define NR_THREADS DPU_NR_THREADS
#endif

typedef struct {
    uint32_t start[NR_THREADS], count[NR_THREADS];
} dpu_profiling_t;

#endif
