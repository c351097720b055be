/* Steps 1 and 5 of the paper's SCAN, which every kind of index shares. */
#ifndef PIMTREE_INDEX_RANGES_H
#define PIMTREE_INDEX_RANGES_H

#include <pimtree_kind.h>

/* Merges the ranges that overlap, and drops the empty ones. */
pim_error ranges_merge(batch *b, const uint64_t *lefts, const uint64_t *rights, size_t count,
                       range_list *merged);

typedef struct counted_scans {
    const uint64_t *starts, *limits;
    size_t count;
} counted_scans;

/* Sorts scans by their start. Those with one start become one, with their greatest limit. */
pim_error ranges_fold_starts(batch *b, counted_scans *scans);

/* A batch of scans as the caller gave it: `ends` are right keys, or else limits. */
typedef struct scan_batch {
    const uint64_t *starts, *ends;
    size_t count;
    bool counted;
} scan_batch;

/* Runs the scans on an index. The result's allocator is set; its arrays are set on success only. */
pim_error ranges_scan(const pimtree_kind *kind, void *self, batch *b, const scan_batch *scans,
                      pimtree_scans *result);

#endif
