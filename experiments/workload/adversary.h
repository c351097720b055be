/* The batches that aim at an index's weak points. Only generator.c calls these. */
#ifndef EXPERIMENTS_WORKLOAD_ADVERSARY_H
#define EXPERIMENTS_WORKLOAD_ADVERSARY_H

#include "experiments/workload/generator.h"

/* Get, update and delete aim at keys that are present. */
static inline bool aims_at_present_keys(operation_kind kind)
{
    return kind == OP_GET || kind == OP_UPDATE || kind == OP_DELETE;
}

/* Writes d->count keys. `earlier` is the number that earlier sequential batches wrote. */
void adversary_aim(const key_set *set, const demand *d, uint64_t draw_seed, uint64_t earlier,
                   uint64_t *keys);

#endif
