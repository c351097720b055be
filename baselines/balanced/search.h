/* A batch of searches through the PIM-balanced skip list. */
#ifndef BASELINES_BALANCED_SEARCH_H
#define BASELINES_BALANCED_SEARCH_H

#include "baselines/balanced/balanced.h"

typedef struct list_search {
    const balanced_index *index;
    batch *batch;
    const uint64_t *keys; /* ascending and distinct */
    size_t count;
    bool inclusive;      /* end at a node with an equal key, rather than before it */
    const uint8_t *tops; /* the highest level of each trace; NULL means `top` for all */
    uint8_t top;

    /* Results, in scratch memory. Query i's trace has the last node that it visited on each level,
     * down to its data node, which is 0 if it never left the head. */
    pim_pointer *traces;
    uint32_t *trace_firsts;

    pim_pointer *roots; /* during the search: where each query enters the lower part */
} list_search;

pim_error balanced_search(list_search *s);

static inline pim_pointer search_trace(const list_search *s, size_t query, uint32_t level)
{
    return s->traces[s->trace_firsts[query] + level];
}

/* ---- For the two methods ---- */

static inline void search_record(const list_search *s, size_t query, pim_pointer node)
{
    size_t at = (size_t)s->trace_firsts[query] + pointer_level(node);
    if (at < s->trace_firsts[query + 1])
        s->traces[at] = node;
}

static inline push_task search_push_task(const list_search *s, size_t query, pim_pointer node)
{
    return (push_task){halves_of(s->keys[query]),
                       pointer_cell(node) | (s->inclusive ? PUSH_INCLUSIVE : 0)};
}

/* Queries under way, ascending, and the node that each has reached. */
typedef struct frontier {
    uint32_t *queries;
    pim_pointer *nodes;
    size_t count;
} frontier;

/* One round, which sets next[i] to the node after at.nodes[i]. */
typedef pim_error search_step(const list_search *s, frontier at, pim_pointer *next);

/* Steps until every query is at its data node. Overwrites the frontier's arrays. */
pim_error balanced_chase(const list_search *s, frontier at, search_step *step);

pim_error balanced_push_pull(const list_search *s);
pim_error balanced_jump_push(const list_search *s);

/* Whether Jump-Push searches this query as a sample, and so needs all of its trace. */
bool balanced_is_sample(const list_search *s, size_t query);

#endif
