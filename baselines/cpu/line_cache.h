/* A model of a cache: 16 ways, least recently used out first, written back on eviction. It holds
 * blocks of one line or two. Its addresses are the caller's own numbering, never the host's, so
 * every run counts the same. */
#ifndef BASELINES_CPU_LINE_CACHE_H
#define BASELINES_CPU_LINE_CACHE_H

#include <pim_batch.h>

#define LINE_BYTES 64
#define CACHE_WAYS 16
#define CACHE_MAX_LINE (UINT32_MAX / 4 - 1)

typedef struct line_counts {
    uint64_t accesses, misses, write_backs; /* in lines */
} line_counts;

typedef struct line_cache {
    /* For each set, most recent first: (block + 1) * 4, plus a bit for each dirty line. 0 is an
     * empty way. */
    uint32_t (*sets)[CACHE_WAYS];
    uint32_t set_count;
    uint32_t paired; /* 1 if a block is an aligned pair of lines, which come and go together */
    void *memory;
    line_counts counts;
} line_cache;

/* Has one set at least. False if the allocator fails. */
bool line_cache_open(line_cache *cache, uint64_t lines, bool paired,
                     const pim_allocator *allocator);
void line_cache_close(line_cache *cache, const pim_allocator *allocator);

/* True for a hit. */
bool line_cache_access(line_cache *cache, uint32_t line, bool written);

#endif
