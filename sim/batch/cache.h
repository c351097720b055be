/* The host's last-level cache, as seen by passes that sweep whole arrays: least recently used,
 * write-back and write-allocate, kept as a list of address ranges rather than of lines. */
#ifndef SIM_BATCH_CACHE_H
#define SIM_BATCH_CACHE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { CACHE_MAX_RANGES = 128 };

typedef struct cache_range {
    uint64_t begin, end;
    bool dirty;
} cache_range;

typedef struct host_cache {
    uint64_t capacity_bytes;
    size_t count;
    cache_range ranges[CACHE_MAX_RANGES]; /* the oldest first */
} host_cache;

/* Sweeps from `begin` up, and returns the bytes that move to or from DRAM. A write-back is charged
 * when the bytes become dirty. */
uint64_t host_cache_sweep(host_cache *cache, uint64_t begin, uint64_t bytes, bool written);

#endif
