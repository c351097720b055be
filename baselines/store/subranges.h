/* Scans of the PIM baselines, in terms of one primitive: fetching the first pairs of each of some
 * disjoint, ascending subranges of the key space. */
#ifndef BASELINES_STORE_SUBRANGES_H
#define BASELINES_STORE_SUBRANGES_H

#include "baselines/store/store.h"

#define PAIR_WORDS (sizeof(wire_pair) / sizeof(uint32_t))
#define NO_LIMIT UINT64_MAX
#define NO_SUBRANGE ((scan_task){1, 0, 0})

static inline bool subrange_wants_pairs(const scan_task *subrange)
{
    return subrange->left <= subrange->right && subrange->limit > 0;
}

/* The keys from `left` to just before starts[next], or to the end if there is no such start. */
static inline scan_task subrange_before(const uint64_t *starts, size_t count, size_t next,
                                        uint64_t left, uint64_t limit)
{
    if (next == count)
        return (scan_task){left, UINT64_MAX, limit};
    return starts[next] > left ? (scan_task){left, starts[next] - 1, limit} : NO_SUBRANGE;
}

static inline size_t run_length(batch_stream run)
{
    return run.count / PAIR_WORDS;
}

static inline const wire_pair *run_pairs(batch_stream run)
{
    return (const wire_pair *)run.words;
}

typedef struct subrange_source {
    /* Sets runs[i] to the wire_pairs of subranges[i]. The runs start empty. */
    pim_error (*fetch)(void *self, batch *b, const scan_task *subranges, size_t count,
                       batch_stream *runs);
    void *self;
} subrange_source;

/* Allocates `count` empty runs. */
pim_error store_subranges_new_runs(batch *b, size_t count, batch_stream **runs);

/* The pairs of all the subranges. */
pim_error store_subranges_scan(subrange_source source, batch *b, const scan_task *subranges,
                               size_t count, pair_list *found);

/* The same, but a subrange that ends short of its limit takes the rest from those after it. They
 * must leave no gap. least_pairs[i] is at most the pairs in subrange i; NULL means zeros. */
pim_error store_subranges_scan_count(subrange_source source, batch *b, const scan_task *subranges,
                                     const uint32_t *least_pairs, size_t count, pair_list *found);

#endif
