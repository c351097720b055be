#include "pimtree/index/load.h"

#include <inttypes.h>

static pim_error check_ascent(batch *b, change_list piece)
{
    size_t first_fall = piece.count;
    BATCH_WORK(b, piece.count, IN(piece.keys));
#pragma omp parallel for reduction(min : first_fall) if (piece.count > BATCH_GRAIN)
    for (size_t i = 1; i < piece.count; i++)
        if (piece.keys[i] <= piece.keys[i - 1] && i < first_fall)
            first_fall = i;
    if (first_fall == piece.count)
        return PIM_OK;
    return FAIL(
        batch_why(b), PIM_ERROR_ARGUMENT,
        "the keys of a bulk load must be sorted and distinct, but key %zu of this piece, %" PRIu64
        ", follows %" PRIu64,
        first_fall, piece.keys[first_fall], piece.keys[first_fall - 1]);
}

/* An index without an order cannot say what its greatest key is, but its `insert` takes any. */
static pim_error refresh(const pimtree_kind *kind, void *self, batch *b, load_bound *bound)
{
    static const uint64_t last_key = UINT64_MAX;
    pimtree_answer greatest = {0};
    if (kind->predecessor)
        TRY(kind->predecessor(self, b, &last_key, 1, &greatest));
    else if (kind->load)
        return FAIL(batch_why(b), PIM_ERROR_ARGUMENT,
                    "the index %s does not implement predecessor, so a bulk load must come before "
                    "its other changes",
                    kind->name);
    *bound = (load_bound){greatest, false};
    return PIM_OK;
}

pim_error load_piece(const pimtree_kind *kind, void *self, batch *b, change_list piece,
                     uint64_t more_keys, load_bound *bound)
{
    TRY(check_ascent(b, piece));
    if (bound->is_stale)
        TRY(refresh(kind, self, b, bound));
    if (bound->greatest.found && piece.keys[0] <= bound->greatest.key)
        return FAIL(
            batch_why(b), PIM_ERROR_ARGUMENT,
            "the keys of a bulk load must be sorted and distinct, but this piece starts at %" PRIu64
            ", and the index holds %" PRIu64,
            piece.keys[0], bound->greatest.key);
    TRY(kind->load ? kind->load(self, b, piece, more_keys) : kind->insert(self, b, piece));
    bound->greatest = (pimtree_answer){.key = piece.keys[piece.count - 1], .found = true};
    return PIM_OK;
}
