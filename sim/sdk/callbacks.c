#include "sim/sdk/queue.h"

typedef dpu_error_t callback_function(struct dpu_set_t, uint32_t, void *);

typedef struct calling {
    callback_function *callback;
    void *context;
    bool is_single;
} calling;

/* The callback may keep its set, so it gets one that lives as long as the allocation if there is
 * one. */
static struct dpu_set_t lasting_set(const sdk_piece *piece)
{
    struct dpu_set_t set = piece->set;
    sdk_allocation *a = piece->allocation;
    size_t first = (size_t)(piece->ranks - a->ranks);
    if (set.kind == DPU_SET_RANKS && first + piece->rank_count <= a->rank_count &&
        memcmp(set.list.ranks, a->rank_list + first,
               piece->rank_count * sizeof(struct dpu_rank_t *)) == 0)
        set.list.ranks = a->rank_list + first;
    return set;
}

static dpu_error_t call_back(const sdk_piece *piece, void *context)
{
    const calling *c = context;
    return c->callback(lasting_set(piece), c->is_single ? UINT32_MAX : piece->first_rank,
                       c->context);
}

dpu_error_t dpu_callback(struct dpu_set_t set, callback_function *callback, void *context,
                         dpu_callback_flags_t flags)
{
    calling c = {callback, context, set.kind == DPU_SET_DPU || (flags & DPU_CALLBACK_SINGLE_CALL)};
    sdk_order order = {.kind = c.is_single ? SDK_JOB_SET_CALLBACK : SDK_JOB_RANK_CALLBACK,
                       .work = call_back,
                       .owns_context = true,
                       .is_async = flags & DPU_CALLBACK_ASYNC,
                       .is_nonblocking = flags & DPU_CALLBACK_NONBLOCKING};
    if (flags & DPU_CALLBACK_PARALLEL)
        return SDK_FAIL(DPU_ERR_INTERNAL,
                        "the simulated SDK lacks DPU_CALLBACK_PARALLEL, as the host cannot reach a "
                        "running DPU: leave it out, and the callback follows the launch");
    if (order.is_nonblocking && !order.is_async)
        return SDK_FAIL(DPU_ERR_NONBLOCKING_SYNC_CALLBACK, "add DPU_CALLBACK_ASYNC");
    SDK_TRY(sdk_keep(&c, sizeof c, 0, &order.context));
    return sdk_submit(set, order);
}
