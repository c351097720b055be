/* What each tasklet of one module did when, in one run and in bounded memory. */
#ifndef SIM_PROFILER_TIMELINE_H
#define SIM_PROFILER_TIMELINE_H

#include <stdbool.h>

#include "sim/device/engine/pim_engine.h"

typedef enum pim_activity {
    PIM_RUNNING,
    PIM_AT_DMA,
    PIM_SPINNING,
    PIM_AT_BARRIER, /* or asleep at a semaphore or a handshake */
    PIM_STOPPED,
    PIM_ACTIVITY_COUNT
} pim_activity;

#define TIMELINE_MOST_WAITS 8192
#define TIMELINE_PERIODS 128

typedef struct pim_wait {
    uint64_t begin_ticks, end_ticks;
    uint8_t tasklet, activity;
} pim_wait;

/* A tasklet runs whenever it does not wait. Waits are kept one by one while there is room, and
 * after that as totals over equal periods, which double in length as the run goes on. */
typedef struct pim_timeline {
    uint32_t module, tasklets; /* no tasklets if it is empty */
    uint64_t end_ticks, wait_count, period_ticks;
    pim_wait waits[TIMELINE_MOST_WAITS];
    uint64_t totals[PIM_MOST_TASKLETS][TIMELINE_PERIODS][PIM_ACTIVITY_COUNT];
} pim_timeline;

void pim_timeline_start(pim_timeline *timeline, uint32_t module, uint32_t tasklets);

/* Each tasklet's waits come in order. */
void pim_timeline_add(pim_timeline *timeline, uint32_t tasklet, pim_activity activity,
                      uint64_t begin_ticks, uint64_t end_ticks);

/* Of two that are equal, the one with the lower number counts as slower. */
bool pim_timeline_is_slower(const pim_timeline *timeline, const pim_timeline *other);

/* Whether its slices are the waits themselves, and not each period's totals laid end to end. */
static inline bool pim_timeline_is_exact(const pim_timeline *timeline)
{
    return timeline->wait_count <= TIMELINE_MOST_WAITS;
}

typedef void pim_slice_reader(void *context, const pim_wait *slice);

/* Tells of slices that cover a tasklet's whole run, in order. */
void pim_timeline_read(const pim_timeline *timeline, uint32_t tasklet, pim_slice_reader *reader,
                       void *context);

#endif
