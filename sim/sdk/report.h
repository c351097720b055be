/* What the whole process has done, which it prints at exit.
 *
 * UPMEM's API has no handle for the process, so this object is global, as are the timeline, the
 * list of allocations, and the one lock that guards them all.
 */
#ifndef SIM_SDK_REPORT_H
#define SIM_SDK_REPORT_H

#include <pthread.h>

#include "sim/sdk/timeline.h"

/* One call that launches. */
typedef struct sdk_launch {
    struct sdk_launch *next;
    const char *program; /* its path, or "" */
    uint32_t dpus;       /* on which it has run */
    uint64_t cycles;     /* of the slowest DPU */
    uint64_t instructions;
    double time_s; /* with the fixed cost */
    bool faulted;
} sdk_launch;

typedef struct sdk_report {
    sdk_launch *first_launch, *last_launch;
    uint64_t link_bytes;
    uint32_t most_dpus;
} sdk_report;

void sdk_lock(void);
void sdk_unlock(void);

/* Prints the first warning of each kind in the process. */
void sdk_warn(void *context, const char *text);

/* The rest are for the holder of the lock. */

void sdk_wait(pthread_cond_t *condition);
sdk_report *sdk_totals(void);

/* Adds a launch to the report, with a copy of the path. NULL if there is no memory. */
sdk_launch *sdk_report_launch(const char *program);

/* To standard error, and as JSON to the file that PIMSIM_REPORT names. */
void sdk_report_print(void);

#endif
