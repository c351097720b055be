/* The data nodes, which every operation reaches in one round by hashing the key. */
#ifndef PIMTREE_HOST_DATA_H
#define PIMTREE_HOST_DATA_H

#include "pimtree/host/plan.h"

/* Adds a task of `kind` for each key: its hash, and its value if there are values. */
pim_error data_plan(const tree *t, round_plan *plan, task_kind kind, change_list from,
                    task_group **group);

/* The same for TASK_PUT_DATA and TASK_ERASE_DATA, whose tasks go lane by lane. */
pim_error data_plan_by_lanes(const tree *t, round_plan *plan, task_kind kind, change_list from,
                             task_group **group);

/* Retrieves the values of ascending keys that were found in level 0. The list loses its first key
 * if that is 0 and the index does not hold it. */
pim_error data_retrieve(const tree *t, batch *b, pair_list *pairs);

#endif
