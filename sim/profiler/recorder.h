/* What one thread of the host records of the modules that it runs: the costs of each site, and what
 * each tasklet does when. */
#ifndef SIM_PROFILER_RECORDER_H
#define SIM_PROFILER_RECORDER_H

#include "sim/core/call_tree.h"
#include "sim/core/module.h"
#include "sim/profiler/timeline.h"

/* Waits are in ticks. */
enum pim_measure {
    MEASURE_INSTRUCTIONS,
    MEASURE_SPINS,
    MEASURE_DMA_WAIT,
    MEASURE_BARRIER_WAIT,
    MEASURE_DMA_BYTES,
    MEASURE_DMA_TRANSFERS,
    MEASURE_DMA_BUSY,
    MEASURE_LOCK_WAIT,
    MEASURE_COUNT
};

typedef struct pim_costs {
    uint64_t of[MEASURE_COUNT];
} pim_costs;

typedef struct pim_site_costs {
    pim_site site;
    pim_costs costs;
} pim_site_costs;

/* The DMAs of accesses through MRAM pointers are timed after their turn. */
#define MOST_OWED_DMAS 8192

/* Where a tasklet is, and how much of its turn has been charged. */
typedef struct pim_account {
    uint32_t row; /* of its site */
    int32_t budget;
    uint32_t surcharge, owed_count, owed_paid;
    uint32_t owed_rows[MOST_OWED_DMAS]; /* a ring */
} pim_account;

typedef struct pim_recorder {
    pim_site_costs *rows; /* row 0 is not used */
    uint32_t *slots;      /* a hash table of rows, twice as long as their capacity */
    uint32_t row_count, row_capacity;
    uint64_t tasklet_ticks, stopped_ticks;
    pim_timeline *running, *slowest; /* of this launch; NULL unless tracing */
    pim_account accounts[PIM_MOST_TASKLETS];
} pim_recorder;

void pim_record_start(pim_run *run);
void pim_record_end(pim_run *run);

void pim_record_turn_start(pim_tasklet *tasklet);
void pim_record_turn_end(pim_tasklet *tasklet);

/* The hook: charges what has been issued to the last line, and goes on with this one. */
void pim_record_line(pim_context *context, uint32_t position, int32_t budget);

/* Instructions that the tasklet issues outside its turn. */
void pim_record_issue(const pim_tasklet *tasklet, uint64_t instructions, uint64_t spins);

/* It has been waiting from its `waiting_since` until now. */
void pim_record_wait(const pim_tasklet *tasklet, pim_activity activity);

/* It waits from now until the DMA ends. */
void pim_record_dma(const pim_tasklet *tasklet, uint32_t bytes, uint64_t end_ticks);

void pim_recorder_reset(pim_recorder *recorder);
void pim_recorder_free(pim_recorder *recorder);

#endif
