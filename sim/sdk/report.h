/* The modelled times of the whole process, which it prints at exit.
 *
 * UPMEM's API has no handle for the process, so this one object is global, as is the lock that
 * guards it and every allocation.
 */
#ifndef SIM_SDK_REPORT_H
#define SIM_SDK_REPORT_H

#include <pim.h>

/* A moment, as the time of each kind on the longest chain of calls that leads to it. So calls that
 * overlap count once, and the parts still sum to the total. */
typedef struct sdk_clock {
    double link_s, load_s, pim_s;
} sdk_clock;

static inline double sdk_clock_total_s(sdk_clock clock)
{
    return clock.link_s + clock.load_s + clock.pim_s;
}

static inline sdk_clock sdk_clock_later(sdk_clock a, sdk_clock b)
{
    return sdk_clock_total_s(b) > sdk_clock_total_s(a) ? b : a;
}

typedef struct sdk_report {
    sdk_clock host; /* when the host's last synchronous call returned */
    sdk_clock end;  /* of the last call of any kind */
    uint64_t launches, faults, instructions, link_bytes;
    uint32_t most_dpus;
} sdk_report;

void sdk_lock(void);
void sdk_unlock(void);

/* For the holder of the lock. */
sdk_report *sdk_totals(void);

/* Prints the first warning of each kind in the process. For the holder of the lock. */
void sdk_warn(void *context, const char *text);

/* Arranges for the report at exit, once. For the holder of the lock. */
void sdk_report_at_exit(void);

#endif
