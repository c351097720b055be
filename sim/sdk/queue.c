/* UPMEM gives each rank a queue of jobs, and a synchronous call waits for its own. Here a job runs
 * at once, which is one order that the queues allow, and only the clocks show the overlap. */
#include "sim/sdk/sets.h"

/* In a callback: the clock of the rank's own thread, which stands in for the host's. */
static _Thread_local sdk_clock *callback_clock;

static sdk_clock *caller_clock(void)
{
    return callback_clock ? callback_clock : &sdk_totals()->host;
}

static dpu_error_t earlier_failure(const sdk_members *m)
{
    for (uint32_t i = 0; i < m->rank_count; i++)
        if (m->ranks[i]->failed.code != DPU_OK) {
            *sdk_latest_failure() = m->ranks[i]->failed;
            return m->ranks[i]->failed.code;
        }
    return DPU_OK;
}

static void keep_failure(const sdk_members *m, dpu_error_t error)
{
    sdk_failure failure = *sdk_latest_failure();
    if (failure.code != error)
        pim_explain(&failure.cause, "a callback returned it");
    failure.code = (dpu_error_t)(error | DPU_ERR_ASYNC_JOBS);
    for (uint32_t i = 0; i < m->rank_count; i++)
        m->ranks[i]->failed = failure;
}

static void advance_clocks(const sdk_members *m, bool is_async, sdk_clock took)
{
    sdk_clock *caller = caller_clock(), end = *caller;
    for (uint32_t i = 0; i < m->rank_count; i++) {
        sdk_clock *ready = &m->ranks[i]->ready, start = sdk_clock_later(*caller, *ready);
        *ready = (sdk_clock){start.link_s + took.link_s, start.load_s + took.load_s,
                             start.pim_s + took.pim_s};
        end = sdk_clock_later(end, *ready);
    }
    sdk_totals()->end = sdk_clock_later(sdk_totals()->end, end);
    if (!is_async)
        *caller = end;
}

static dpu_error_t run_job(const sdk_members *m, bool is_async, sdk_job *job, void *context)
{
    SDK_TRY(earlier_failure(m));
    sdk_clock took = {0};
    dpu_error_t error = job ? job(m, context, &took) : DPU_OK;
    advance_clocks(m, is_async, took);
    if (error == DPU_OK || !is_async)
        return error;
    keep_failure(m, error);
    return DPU_OK;
}

dpu_error_t sdk_submit(struct dpu_set_t set, bool is_async, sdk_job *job, void *context)
{
    sdk_members m;
    SDK_TRY(sdk_members_of(set, &m));
    sdk_lock();
    dpu_error_t error = run_job(&m, is_async, job, context);
    sdk_unlock();
    return error;
}

dpu_error_t dpu_sync(struct dpu_set_t set)
{
    return sdk_submit(set, false, NULL, NULL);
}

static dpu_error_t return_outcome(const sdk_members *m, void *outcome, sdk_clock *took)
{
    (void)m;
    (void)took;
    return *(dpu_error_t *)outcome;
}

typedef dpu_error_t callback_function(struct dpu_set_t, uint32_t, void *);

/* The callback runs without the lock, as it will call back in. */
static dpu_error_t call_back(struct dpu_set_t part, uint32_t position, callback_function *callback,
                             void *context, bool is_async)
{
    sdk_lock();
    sdk_clock *outer = callback_clock, own = *caller_clock();
    sdk_unlock();
    callback_clock = &own;
    dpu_error_t error = dpu_sync(part);
    if (error == DPU_OK) {
        dpu_error_t outcome = callback(part, position, context);
        error = sdk_submit(part, is_async, return_outcome, &outcome);
    }
    callback_clock = outer;
    return error;
}

dpu_error_t dpu_callback(struct dpu_set_t set, callback_function *callback, void *context,
                         dpu_callback_flags_t flags)
{
    bool is_async = flags & DPU_CALLBACK_ASYNC;
    if (flags & DPU_CALLBACK_PARALLEL)
        return SDK_FAIL(DPU_ERR_INTERNAL, "the simulated SDK cannot call back during a launch");
    if ((flags & DPU_CALLBACK_NONBLOCKING) && !is_async)
        return SDK_FAIL(DPU_ERR_NONBLOCKING_SYNC_CALLBACK, "add DPU_CALLBACK_ASYNC");
    if (flags & DPU_CALLBACK_SINGLE_CALL) {
        SDK_TRY(call_back(set, 0, callback, context, is_async));
    } else {
        struct dpu_set_t rank;
        uint32_t position;
        DPU_RANK_FOREACH (set, rank, position)
            SDK_TRY(call_back(rank, position, callback, context, is_async));
    }
    return is_async ? DPU_OK : dpu_sync(set);
}
