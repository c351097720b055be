/* Lazy shadow updates: the paper's answer to the imbalance of building and merging shadows.
 *
 * A chunk whose shadows would take more than a constant's worth of updates is marked unfinished:
 * its shadows stop at a frontier, and searches pull it rather than push to it. Once there are
 * P log P such nodes, update rounds move every frontier on by one chunk, until there are fewer. */
#ifndef PIMTREE_HOST_CHANGE_LAZY_H
#define PIMTREE_HOST_CHANGE_LAZY_H

#include "pimtree/host/change/change.h"

/* NULL if the chunk is finished. */
const unfinished_node *lazy_find(const unfinished_list *list, pim_pointer chunk);

static inline bool lazy_is_unfinished(const tree *t, pim_pointer chunk, uint32_t level)
{
    return t->unfinished.count > 0 && level > t->l1_levels && lazy_find(&t->unfinished, chunk);
}

/* Sets c->unfinished from the splits or merges in c->heirs, and from the count of each chunk's
 * shadow updates. Does nothing unless shadows are lazy. */
pim_error lazy_plan(change *c);

/* Whether a key lies past the end of a chunk's shadows. */
static inline bool lazy_skips(const change *c, pim_pointer chunk, uint64_t key)
{
    const unfinished_node *node = lazy_find(&c->unfinished, chunk);
    return node && key >= node->frontier;
}

/* Copies c->unfinished out of scratch memory. */
pim_error lazy_copy(const change *c, unfinished_list *copy);

/* The update phase. If memory runs out it stops, which loses nothing. In lazy_update.c. */
pim_error lazy_catch_up(tree *t, batch *b);

#endif
