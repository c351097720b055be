/* Keys and values from a file, held in memory. */
#ifndef EXPERIMENTS_WORKLOAD_PAIRS_H
#define EXPERIMENTS_WORKLOAD_PAIRS_H

#include "experiments/input/source.h"
#include "experiments/workload/op_batch.h"

/* Appends the source's pairs, until *pairs holds `most`. */
pim_error pairs_read(source *from, uint64_t most, op_batch *pairs, pim_message *why);

/* Replaces *to by `count` of the pairs, from position `first` on. */
pim_error pairs_copy(const op_batch *from, size_t first, size_t count, op_batch *to,
                     pim_message *why);

/* Sorts by key, and keeps the last value of each. */
pim_error pairs_sort_distinct(op_batch *pairs, pim_message *why);

#endif
