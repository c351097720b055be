/* Push-pull for ranges. A fragment is what a range has in one chunk. The paper's FetchAll node is a
 * fragment with no bound on either side; a SearchRequired node is any other. */
#ifndef PIMTREE_HOST_SCAN_FRAGMENTS_H
#define PIMTREE_HOST_SCAN_FRAGMENTS_H

#include "pimtree/host/plan.h"

typedef struct fragment {
    uint64_t from, to; /* 0 and UINT64_MAX where the range runs past the chunk */
    uint32_t wanted;   /* about how many keys are of use, or 0 for all */
    uint32_t level;    /* L3 is the level above L2 */
} fragment;

/* Ascending, so that the fragments of one chunk are consecutive. */
typedef struct fragment_list {
    fragment *fragments;
    pim_pointer *chunks;
    size_t count;
} fragment_list;

/* The entries of one layer that a fragment covers. `words` is NULL if the fragment was not read. */
typedef struct slice {
    const uint32_t *words;
    uint32_t count, layer;
} slice;

pim_error fragments_allocate(batch *b, size_t count, fragment_list *list);

/* The most entries that a fragment reads from a layer: 1.5 times those expected, and a few more. */
uint32_t fragments_limit(const tree *t, uint32_t wanted, uint32_t layer);

/* One round, for fragments in L3: they are pushed evenly. */
pim_error fragments_read_l3(const tree *t, batch *b, const fragment_list *list, slice **slices);

/* One round, for the fragments at level `floor` or above. */
pim_error fragments_read(const tree *t, batch *b, const fragment_list *list, uint32_t floor,
                         slice **slices);

/* Whether any fragment is at level `floor` or above. */
bool fragments_reach(batch *b, const fragment_list *list, uint32_t floor);

/* The keys of level 0 in the ranges, without their values. In scan.c. */
pim_error scan_keys(const tree *t, batch *b, range_list ranges, pair_list *found);

#endif
