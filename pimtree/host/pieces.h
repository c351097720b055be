/* Push-pull for ranges. A piece is what a range has in one chunk. The paper's FetchAll node is a
 * piece with no bound on either side; a SearchRequired node is any other. */
#ifndef PIMTREE_HOST_PIECES_H
#define PIMTREE_HOST_PIECES_H

#include "pimtree/host/plan.h"

typedef struct piece {
    uint64_t from, to; /* 0 and UINT64_MAX where the range runs past the chunk */
    uint32_t wanted;   /* about how many keys are of use, or 0 for all */
    uint32_t level;    /* L3 is the level above L2 */
} piece;

/* Ascending, so that the pieces of one chunk are consecutive. */
typedef struct piece_list {
    piece *pieces;
    pim_pointer *chunks;
    size_t count;
} piece_list;

/* The entries of one layer that a piece covers. `words` is NULL if the piece was not read. */
typedef struct slice {
    const uint32_t *words;
    uint32_t count, layer;
} slice;

pim_error pieces_allocate(batch *b, size_t count, piece_list *list);

/* The most entries that a piece reads from a layer: 1.5 times those expected, and a few more. */
uint32_t pieces_limit(const tree *t, uint32_t wanted, uint32_t layer);

/* One round, for pieces in L3: they are pushed evenly. */
pim_error pieces_read_l3(const tree *t, batch *b, const piece_list *list, slice **slices);

/* One round, for the pieces at level `floor` or above. */
pim_error pieces_read(const tree *t, batch *b, const piece_list *list, uint32_t floor,
                      slice **slices);

/* Whether any piece is at level `floor` or above. */
bool pieces_reach(batch *b, const piece_list *list, uint32_t floor);

/* The keys of level 0 in the ranges, without their values. In scan.c. */
pim_error scan_keys(const tree *t, batch *b, range_list ranges, pair_list *found);

#endif
