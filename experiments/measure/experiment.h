/* One index, loaded with one workload's keys, on which any number of runs can be measured. */
#ifndef EXPERIMENTS_MEASURE_EXPERIMENT_H
#define EXPERIMENTS_MEASURE_EXPERIMENT_H

#include "experiments/measure/results.h"
#include "experiments/measure/testbed.h"
#include "experiments/workload/workload.h"

#include <stdio.h>

typedef struct experiment {
    const settings *s;
    workload *work;
    testbed bed;
    op_batch ops;
    uint64_t loaded_keys;
    double setup_s, index_cpu_s;
    bool is_set_up;
} experiment;

/* The keys that the settings' generated batches add to an index. */
uint64_t experiment_added_keys(const settings *s);

/* Reads the inputs, and opens an empty index if the run can fit in memory. It borrows the settings
 * and fills in their open counts. Close the experiment even on failure. */
pim_error experiment_open(experiment *e, settings *s, pim_message *why);
void experiment_close(experiment *e);

/* Turns to other operations on the same index: see workload_continue. */
pim_error experiment_continue(experiment *e, settings *s, pim_message *why);

/* Finishes set-up, then runs the batches to measure. The machine's statistics then cover those, and
 * nothing else. `trace` may be NULL. */
pim_error experiment_run(experiment *e, FILE *trace, totals *measured, pim_message *why);

/* Adds the index's space and the host's fields, and after changes checks the index's contents if
 * there is an oracle. This uses the machine. The results are without pipelining. */
pim_error experiment_conclude(experiment *e, totals *measured, results *r, pim_message *why);

#endif
