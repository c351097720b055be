/* Push-pull search. The queries ascend, so those at one chunk are consecutive: a run. */
#ifndef PIMTREE_HOST_SEARCH_SEARCH_H
#define PIMTREE_HOST_SEARCH_SEARCH_H

#include "pimtree/host/plan.h"

typedef struct search {
    const tree *tree;
    batch *batch;
    const uint64_t *keys; /* ascending and distinct */
    size_t count;
    batch_positions traced; /* the queries whose trace is recorded */

    pim_pointer *chunks; /* where each query stands, */
    uint8_t *levels;     /* and at which level */
    pim_pointer *traces; /* [traced query][level] */
    uint64_t *found;     /* each query's predecessor, after the last step */
} search;

/* Takes every query to its chunk at level 0. The tasks in `first_round` go along with L3's. */
pim_error search_descend(search *s, round_plan *first_round);

/* The last step: through level 0. */
pim_error search_finish(search *s);

/* The 3x rule: is some module's share of the weights more than three times `total` / P? */
pim_error search_is_unbalanced(batch *b, const uint16_t *modules, const uint32_t *weights,
                               size_t count, uint64_t total, bool *unbalanced);

/* What a step does with a run. */
typedef enum search_action { SEARCH_WAIT, SEARCH_PUSH, SEARCH_PULL } search_action;

/* One round, in push_pull.c. A pulled run goes down one level, and a pushed run through all the
 * layers of its chunk. Either all runs that move are at level 0, or none is. */
pim_error search_step(search *s, batch_positions runs, const uint8_t *actions);

#endif
