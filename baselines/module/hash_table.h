/* A module's hash table: chains through the pair cells, with about one bucket for each pair.
 * It grows by linear hashing, so a batch pays only for as many buckets as it brings pairs. */
#ifndef BASELINES_MODULE_HASH_TABLE_H
#define BASELINES_MODULE_HASH_TABLE_H

#include "baselines/module/cells.h"

void table_set_up(void);

/* The cell that holds `key`, which is copied to `pair`; or 0. */
uint32_t table_find(uint64_t key, pair_cell *pair);

/* Grows to so many buckets, or as near as fit. Every tasklet calls this. */
void table_grow(uint32_t wanted);

/* Puts cell `at` first in its bucket, and returns the `chain` that the caller must write in it. */
uint32_t table_add(uint32_t hash, uint32_t at);

/* Takes the cell of `key` out of its bucket, and returns it; or 0. */
uint32_t table_remove(uint64_t key);

#endif
