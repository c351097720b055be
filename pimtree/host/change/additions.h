/* The steps that add to the tree, which INSERT and the bulk load share. The numbers are those of
 * the paper's INSERT. */
#ifndef PIMTREE_HOST_CHANGE_ADDITIONS_H
#define PIMTREE_HOST_CHANGE_ADDITIONS_H

#include "pimtree/host/change/change.h"

/* Step 3: a new empty chunk for each pivot of a level. Its first block is reserved in the prepare
 * round. After that round, additions_create plans the rest, and sets c->heirs[level]. */
pim_error additions_reserve(change *c, uint32_t level, task_group **reserved);
pim_error additions_create(change *c, uint32_t level, const task_group *reserved);

/* Steps 6 and 8: the new entries of a layer, into old chunks and new. */
pim_error additions_to_layer(change *c, uint32_t level, uint32_t layer);

/* Step 7. */
pim_error additions_to_l3(change *c);

/* Each module's hash table first makes room for `expected_keys` more, if that is above 0. */
pim_error additions_to_data(change *c, change_list changes, uint32_t expected_keys);

#endif
