/* Scans of the PIM baselines, in terms of one primitive: fetching the first pairs of each of some
 * disjoint, ascending pieces of the key space. */
#ifndef BASELINES_STORE_PIECES_H
#define BASELINES_STORE_PIECES_H

#include "baselines/store/store.h"

#define PAIR_WORDS (sizeof(wire_pair) / sizeof(uint32_t))
#define NO_LIMIT UINT64_MAX
#define NO_PIECE ((scan_task){1, 0, 0})

static inline bool piece_wants_pairs(const scan_task *piece)
{
    return piece->left <= piece->right && piece->limit > 0;
}

/* The keys from `left` to just before starts[next], or to the end if there is no such start. */
static inline scan_task piece_before(const uint64_t *starts, size_t count, size_t next,
                                     uint64_t left, uint64_t limit)
{
    if (next == count)
        return (scan_task){left, UINT64_MAX, limit};
    return starts[next] > left ? (scan_task){left, starts[next] - 1, limit} : NO_PIECE;
}

static inline size_t run_length(batch_stream run)
{
    return run.count / PAIR_WORDS;
}

static inline const wire_pair *run_pairs(batch_stream run)
{
    return (const wire_pair *)run.words;
}

typedef struct piece_source {
    /* Sets runs[i] to the wire_pairs of pieces[i]. The runs start empty. */
    pim_error (*fetch)(void *self, batch *b, const scan_task *pieces, size_t count,
                       batch_stream *runs);
    void *self;
} piece_source;

/* Allocates `count` empty runs. */
pim_error store_pieces_new_runs(batch *b, size_t count, batch_stream **runs);

/* The pairs of all the pieces. */
pim_error store_pieces_scan(piece_source source, batch *b, const scan_task *pieces, size_t count,
                            pair_list *found);

/* The same, but a piece that ends short of its limit takes the rest from those after it. They must
 * leave no gap. least_pairs[i] is at most the pairs in piece i; NULL means zeros. */
pim_error store_pieces_scan_count(piece_source source, batch *b, const scan_task *pieces,
                                  const uint32_t *least_pairs, size_t count, pair_list *found);

#endif
