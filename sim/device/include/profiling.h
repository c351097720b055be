/* Sections for UPMEM's dpu-profiling. As without that tool, the marks do nothing: run the host with
 * PIMSIM_PROFILE=FILE for the cost of every line. */
#ifndef PIM_PROFILING_H
#define PIM_PROFILING_H

#include <attributes.h>
#include <limits.h>
#include <profiling_internals.h>

#define PROFILING_RESET_VALUE UINT32_MAX
#define PROFILING_INIT(name)                                                                       \
    dpu_profiling_t name = {.start = {[0 ... NR_THREADS - 1] = PROFILING_RESET_VALUE}}

#define profiling_start(section) ((void)0)
#define profiling_stop(section) ((void)0)

#endif
