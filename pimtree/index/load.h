/* The front end's part of a bulk load: checking that a piece is in order. */
#ifndef PIMTREE_INDEX_LOAD_H
#define PIMTREE_INDEX_LOAD_H

#include <pimtree_kind.h>

/* What the next piece must lie above. An empty index starts with all of it zero. */
typedef struct load_bound {
    pimtree_answer greatest;
    bool is_stale; /* since another kind of change */
} load_bound;

pim_error load_piece(const pimtree_kind *kind, void *self, batch *b, change_list piece,
                     uint64_t more_keys, load_bound *bound);

#endif
