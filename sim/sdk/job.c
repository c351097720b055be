#include "sim/sdk/job.h"

#include <string.h>

/* All of the host's own threads share one modelled clock, and each callback has its own. */
static sdk_moment host_now;
static _Thread_local sdk_moment *callback_now;

bool sdk_in_callback(void)
{
    return callback_now != NULL;
}

sdk_moment *sdk_caller_now(void)
{
    return callback_now ? callback_now : &host_now;
}

static const void *this_thread(void)
{
    return &callback_now;
}

bool sdk_holds(const struct dpu_rank_t *rank)
{
    return callback_now && __atomic_load_n(&rank->queue->holder, __ATOMIC_RELAXED) == this_thread();
}

bool sdk_has_failed(const struct dpu_rank_t *rank)
{
    return rank->queue->failed.code != DPU_OK;
}

dpu_error_t sdk_keep(const void *head, size_t head_bytes, size_t more_bytes, void **copy)
{
    *copy = malloc(head_bytes + more_bytes);
    if (!*copy)
        return SDK_FAIL(DPU_ERR_SYSTEM, "out of host memory for a job");
    memcpy(*copy, head, head_bytes);
    return DPU_OK;
}

void sdk_piece_took(const sdk_piece *piece, struct dpu_rank_t *rank, sdk_step step)
{
    rank->ready = sdk_timeline_add(step, rank->ready, piece->issued);
}

void sdk_catch_up(const struct dpu_rank_t *rank)
{
    *sdk_caller_now() = sdk_timeline_later(*sdk_caller_now(), rank->ready);
}

static sdk_piece piece_of(run r)
{
    job *j = r.first->job;
    struct dpu_rank_t *first = r.first->rank, *last = r.first[r.count - 1].rank;
    sdk_piece piece = {j->set,
                       first->allocation,
                       first,
                       r.count,
                       .first_dpu = r.first->first_dpu,
                       .first_rank = (uint32_t)(r.first - j->parts),
                       .issued = j->issued};
    if (j->set.kind == DPU_SET_DPU) {
        piece.span = (pim_span){j->set.dpu->module, 1};
    } else {
        piece.set.list = (struct pim_sdk_rank_list){r.count, j->set.list.ranks + piece.first_rank};
        piece.span =
            (pim_span){first->span.first, last->span.first + last->span.count - first->span.first};
    }
    return piece;
}

static dpu_error_t call(run r)
{
    sdk_piece piece = piece_of(r);
    const sdk_order *order = &r.first->job->order;
    sdk_unlock();
    dpu_error_t error = order->work ? order->work(&piece, order->context) : DPU_OK;
    sdk_lock();
    return error;
}

static void set_holder(run r, const void *holder)
{
    for (part *p = r.first; p < r.first + r.count; p++)
        if (p->is_queued)
            __atomic_store_n(&p->rank->queue->holder, holder, __ATOMIC_RELAXED);
}

static dpu_error_t call_back(run r)
{
    const job *j = r.first->job;
    sdk_moment now = j->issued, *outer = callback_now;
    callback_now = &now;
    if (j->order.is_nonblocking) {
        dpu_error_t error = call(r);
        callback_now = outer;
        return error;
    }
    for (uint32_t i = 0; i < r.count; i++)
        sdk_catch_up(r.first[i].rank);
    set_holder(r, this_thread());
    dpu_error_t error = call(r);
    set_holder(r, NULL);
    for (uint32_t i = 0; i < r.count; i++)
        r.first[i].rank->ready = sdk_timeline_later(r.first[i].rank->ready, now);
    callback_now = outer;
    return error;
}

static bool has_faulted_dpu(const struct dpu_rank_t *rank)
{
    for (uint32_t i = 0; i < rank->span.count; i++)
        if (rank->allocation->dpus[rank->span.first + i]->faulted)
            return true;
    return false;
}

/* A fault in a launch puts only its own rank in error. */
void sdk_keep_failure(run r, dpu_error_t error)
{
    job *j = r.first->job;
    sdk_failure failure = *sdk_latest_failure();
    if (failure.code != error)
        pim_explain(&failure.cause, "a callback returned it");
    failure.code = j->order.is_async ? (dpu_error_t)(error | DPU_ERR_ASYNC_JOBS) : error;
    if (j->failure.code == DPU_OK)
        j->failure = failure;
    bool is_fault = j->order.kind == SDK_JOB_PIECES && error == DPU_ERR_DPU_FAULT;
    for (part *p = r.first; j->order.is_async && p < r.first + r.count; p++)
        if (!sdk_has_failed(p->rank) && (!is_fault || has_faulted_dpu(p->rank)))
            p->rank->queue->failed = failure;
}

void sdk_perform(run r)
{
    job *j = r.first->job;
    for (part *p = r.first; p < r.first + r.count; p++)
        if (sdk_has_failed(p->rank) && !j->order.ignores_failure) {
            j->failure = j->failure.code == DPU_OK ? p->rank->queue->failed : j->failure;
            return;
        }
    dpu_error_t error = j->order.kind == SDK_JOB_PIECES ? call(r) : call_back(r);
    if (error != DPU_OK)
        sdk_keep_failure(r, error);
}
