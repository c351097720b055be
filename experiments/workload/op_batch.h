/* A batch of operations of one kind: what a workload hands to an index. */
#ifndef EXPERIMENTS_WORKLOAD_OP_BATCH_H
#define EXPERIMENTS_WORKLOAD_OP_BATCH_H

#include "experiments/input/operation.h"

#include <pim.h>

static inline bool op_is_scan(operation_kind kind)
{
    return kind == OP_SCAN || kind == OP_SCAN_COUNT;
}

static inline bool op_is_change(operation_kind kind)
{
    return kind == OP_UPDATE || kind == OP_INSERT || kind == OP_DELETE;
}

/* Start from {0}. */
typedef struct op_batch {
    operation_kind kind;
    size_t count, capacity;
    uint64_t *keys;
    uint64_t *values; /* a scan's right end; a scan-count's limit */
} op_batch;

/* Makes room for `capacity` operations, keeping those held. */
pim_error op_batch_reserve(op_batch *ops, size_t capacity, pim_message *why);
pim_error op_batch_append(op_batch *ops, uint64_t key, uint64_t value, pim_message *why);
void op_batch_free(op_batch *ops);

#endif
