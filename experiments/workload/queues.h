/* Makes batches of a stream of mixed operations, as the paper does: each kind has a queue, which
 * runs when it is full. At the end of the stream the rest run, in the order of their first
 * operations. */
#ifndef EXPERIMENTS_WORKLOAD_QUEUES_H
#define EXPERIMENTS_WORKLOAD_QUEUES_H

#include "experiments/input/source.h"
#include "experiments/workload/settings.h"

/* Start from {0} and set `from`, which the queues then own. */
typedef struct queues {
    source *from;
    bool ended;
    operation read[256];
    size_t read_count, taken;
    op_batch waiting[OPERATION_KINDS];
    uint64_t opened_at[OPERATION_KINDS], clock;
} queues;

/* Swaps the next batch into *ops, which is empty at the end. */
pim_error queues_next(queues *q, const settings *s, op_batch *ops, pim_message *why);
void queues_close(queues *q);

#endif
