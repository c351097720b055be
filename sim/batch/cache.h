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
    uint64_t inherited_bytes; /* of the cache that still hold what the batch before left there */
    size_t count;
    cache_range ranges[CACHE_MAX_RANGES]; /* the oldest first */
} host_cache;

/* Batches reuse their scratch memory, so one that fits the cache finds it there. The model grants
 * every batch that much, whatever ran before it, so that its cost is the same on any thread. */
host_cache host_cache_open(uint64_t capacity_bytes);

typedef struct cache_sweep {
    uint64_t begin, bytes;
    bool written;
    bool is_reused; /* from one batch to the next */
} cache_sweep;

/* A write-back is charged when the bytes become dirty. */
typedef struct cache_traffic {
    uint64_t miss_bytes, write_back_bytes;
} cache_traffic;

cache_traffic host_cache_sweep(host_cache *cache, cache_sweep sweep);

#endif
