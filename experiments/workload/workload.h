/* What an experiment runs: batches that set the index up, then batches to measure. */
#ifndef EXPERIMENTS_WORKLOAD_WORKLOAD_H
#define EXPERIMENTS_WORKLOAD_WORKLOAD_H

#include "experiments/workload/settings.h"

typedef struct workload workload;

/* Reads or generates what the settings name, and fills in the counts that they leave open.
 * It borrows the settings. */
pim_error workload_open(settings *s, workload **opened, pim_message *why);
void workload_close(workload *w);

/* The keys that set-up loads first. */
const key_set *workload_keys(const workload *w);

/* How many keys of the input repeated an earlier one. */
uint64_t workload_duplicates(const workload *w);

/* Each fills *ops with its next batch, or leaves it empty at the end. All of set-up, which is
 * inserts, comes before the first batch to measure. */
pim_error workload_next_setup(workload *w, op_batch *ops, pim_message *why);
pim_error workload_next(workload *w, op_batch *ops, pim_message *why);

/* The last part of set-up alone, for a caller who has loaded the keys: those that an adversary
 * plants among them. */
pim_error workload_next_planted(workload *w, op_batch *ops, pim_message *why);

/* Begins another sequence of batches to measure, on the index as the earlier ones left it.
 * Only the fields that describe operations may differ from those that opened the workload. */
pim_error workload_continue(workload *w, settings *s, pim_message *why);

#endif
