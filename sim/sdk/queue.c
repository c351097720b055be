#include "sim/sdk/job.h"

static pthread_cond_t progress = PTHREAD_COND_INITIALIZER;
static bool stopped;
static size_t open_jobs;

/* ---- Scheduling, all under the lock ---- */

static void dispatch(struct dpu_rank_t *rank);

static void free_job(job *j)
{
    if (j->order.owns_context)
        free(j->order.context);
    free(j);
    open_jobs--;
}

static void release_ranks(run r)
{
    for (part *p = r.first; p < r.first + r.count; p++)
        if (p->job->order.is_nonblocking)
            p->rank->queue->detached--;
        else if (p->is_queued)
            p->rank->queue->is_busy = false;
    for (part *p = r.first; p < r.first + r.count; p++)
        dispatch(p->rank);
    pthread_cond_broadcast(&progress);
}

static void finish(run r)
{
    job *j = r.first->job;
    release_ranks(r);
    j->unfinished -= r.count;
    if (j->unfinished == 0 && j->order.is_async)
        free_job(j);
}

static void *serve_rank(void *queue)
{
    sdk_queue *q = queue;
    sdk_lock();
    while (!q->is_closing) {
        run r = q->assigned;
        q->assigned.first = NULL;
        if (r.first && !stopped) {
            sdk_perform(r);
            finish(r);
        } else {
            sdk_wait(&q->wakes);
        }
    }
    sdk_unlock();
    return NULL;
}

static run whole_run(job *j)
{
    return (run){j->parts, j->count};
}

static run callback_run(part *p)
{
    return p->job->order.kind == SDK_JOB_SET_CALLBACK ? whole_run(p->job) : (run){p, 1};
}

static void *serve_detached(void *first)
{
    sdk_lock();
    sdk_perform(callback_run(first));
    finish(callback_run(first));
    sdk_unlock();
    return NULL;
}

static void fail_for_thread(run r)
{
    sdk_keep_failure(r, SDK_FAIL(DPU_ERR_SYSTEM, "the host cannot start another thread"));
    finish(r);
}

static void pop(sdk_queue *q)
{
    q->head = q->head->next;
    q->tail = q->head ? q->tail : NULL;
}

static void detach(part *p)
{
    job *j = p->job;
    pop(p->rank->queue);
    p->rank->queue->detached++;
    j->issued = sdk_timeline_later(j->issued, p->rank->ready);
    if (j->order.kind == SDK_JOB_SET_CALLBACK && ++j->passed < j->count)
        return;
    pthread_t thread;
    if (pthread_create(&thread, NULL, serve_detached, p) == 0)
        pthread_detach(thread);
    else
        fail_for_thread(callback_run(p));
}

static bool is_next(const part *p)
{
    return !p->rank->queue->is_busy && p->rank->queue->head == p;
}

static bool are_neighbours(const part *left, const part *right)
{
    return left->rank->allocation == right->rank->allocation && left->rank + 1 == right->rank &&
           sdk_has_failed(left->rank) == sdk_has_failed(right->rank);
}

/* The parts that can start along with `p`: none if it must wait for the job's other ranks. */
static run ready_run(part *p)
{
    job *j = p->job;
    if (j->is_for_caller || j->order.kind == SDK_JOB_SET_CALLBACK) {
        for (uint32_t i = 0; i < j->count; i++)
            if (j->parts[i].is_queued && !is_next(&j->parts[i]))
                return (run){0};
        return whole_run(j);
    }
    part *first = p, *last = p;
    while (j->order.kind == SDK_JOB_PIECES && first > j->parts && is_next(first - 1) &&
           are_neighbours(first - 1, first))
        first--;
    while (j->order.kind == SDK_JOB_PIECES && last + 1 < j->parts + j->count && is_next(last + 1) &&
           are_neighbours(last, last + 1))
        last++;
    return (run){first, (uint32_t)(last - first + 1)};
}

static void start(run r)
{
    for (part *p = r.first; p < r.first + r.count; p++)
        if (p->is_queued) {
            pop(p->rank->queue);
            p->rank->queue->is_busy = true;
        }
    r.first->job->has_started = true;
    if (r.first->job->is_for_caller) {
        pthread_cond_broadcast(&progress);
        return;
    }
    sdk_queue *q = r.first->rank->queue;
    q->has_thread = q->has_thread || pthread_create(&q->thread, NULL, serve_rank, q) == 0;
    if (!q->has_thread) {
        fail_for_thread(r);
        return;
    }
    q->assigned = r;
    pthread_cond_signal(&q->wakes);
}

static void dispatch(struct dpu_rank_t *rank)
{
    sdk_queue *q = rank->queue;
    while (!stopped && !q->is_busy && q->head && q->head->job->order.is_nonblocking)
        detach(q->head);
    run r = !stopped && !q->is_busy && q->head ? ready_run(q->head) : (run){0};
    if (r.first)
        start(r);
}

/* ---- Submitting ---- */

static job *new_job(struct dpu_set_t set, sdk_ranks ranks, sdk_order order)
{
    job *j = malloc(sizeof *j + ranks.count * (sizeof(part) + sizeof(struct dpu_rank_t *)));
    if (!j)
        return NULL;
    *j = (job){order, set, *sdk_caller_now(), .unfinished = ranks.count, .count = ranks.count};
    struct dpu_rank_t **list = (struct dpu_rank_t **)(j->parts + ranks.count);
    if (set.kind == DPU_SET_RANKS)
        j->set.list.ranks = list;
    /* Callbacks of several ranks may wait for each other, so each needs its rank's thread. */
    j->is_for_caller =
        !order.is_async && (order.kind != SDK_JOB_RANK_CALLBACK || sdk_in_callback());
    for (uint32_t i = 0, first_dpu = 0; i < ranks.count; first_dpu += list[i++]->span.count) {
        list[i] = ranks.items[i];
        j->parts[i] = (part){j, list[i], NULL, first_dpu, order.is_async || !sdk_holds(list[i])};
    }
    open_jobs++;
    return j;
}

static void enqueue(job *j, sdk_ranks ranks)
{
    j->has_started = true;
    for (part *p = j->parts; p < j->parts + j->count; p++) {
        sdk_queue *q = p->rank->queue;
        if (!p->is_queued)
            continue;
        *(q->tail ? &q->tail->next : &q->head) = p;
        q->tail = p;
        j->has_started = false;
    }
    for (uint32_t i = 0; i < ranks.count; i++)
        dispatch(ranks.items[i]);
}

static void perform_for_caller(job *j)
{
    while (!j->has_started)
        sdk_wait(&progress);
    for (part *p = j->parts, *end = p + j->count; p < end;) {
        run r = callback_run(p);
        while (j->order.kind == SDK_JOB_PIECES && p + r.count < end &&
               are_neighbours(p + r.count - 1, p + r.count))
            r.count++;
        sdk_perform(r);
        p += r.count;
    }
}

static dpu_error_t await(job *j)
{
    if (j->is_for_caller)
        perform_for_caller(j);
    while (!j->is_for_caller && j->unfinished > 0)
        sdk_wait(&progress);
    for (uint32_t i = 0; i < j->count; i++)
        sdk_catch_up(j->parts[i].rank);
    if (j->is_for_caller)
        release_ranks(whole_run(j));
    dpu_error_t error = sdk_raise(&j->failure);
    free_job(j);
    if (open_jobs == 0)
        sdk_timeline_settle(*sdk_caller_now());
    return error;
}

static dpu_error_t earlier_failure(sdk_ranks ranks)
{
    for (uint32_t i = 0; i < ranks.count; i++)
        SDK_TRY(sdk_raise(&ranks.items[i]->queue->failed));
    return DPU_OK;
}

dpu_error_t sdk_submit(struct dpu_set_t set, sdk_order order)
{
    sdk_ranks ranks;
    job *j = NULL;
    sdk_lock();
    dpu_error_t error = sdk_ranks_of(&set, &ranks);
    /* A synchronous call still waits, so that no other rank's job outlives its buffers. */
    if (error == DPU_OK && order.is_async)
        error = earlier_failure(ranks);
    if (error == DPU_OK && !(j = new_job(set, ranks, order)))
        error = SDK_FAIL(DPU_ERR_SYSTEM, "out of host memory for a job");
    if (j)
        enqueue(j, ranks);
    else if (order.owns_context)
        free(order.context);
    if (j && !order.is_async)
        error = await(j);
    sdk_unlock();
    return error;
}

dpu_error_t dpu_sync(struct dpu_set_t set)
{
    sdk_ranks ranks;
    SDK_TRY(sdk_ranks_of(&set, &ranks));
    dpu_error_t error = sdk_submit(set, (sdk_order){0});
    sdk_lock();
    for (uint32_t i = 0; i < ranks.count && !sdk_in_callback(); i++)
        while (ranks.items[i]->queue->detached > 0)
            sdk_wait(&progress);
    error = error == DPU_OK ? earlier_failure(ranks) : error;
    sdk_unlock();
    return error;
}

/* ---- Opening and closing ---- */

sdk_queue *sdk_queue_open(void)
{
    sdk_queue *q = calloc(1, sizeof *q);
    if (q)
        pthread_cond_init(&q->wakes, NULL);
    return q;
}

/* One rank's callback may give more jobs to another, so all must be idle at once. */
void sdk_queues_drain(const struct dpu_rank_t *ranks, uint32_t count)
{
    for (uint32_t idle = 0; idle < count;) {
        const sdk_queue *q = ranks[idle++].queue;
        if (q->head || q->is_busy || q->detached > 0) {
            sdk_wait(&progress);
            idle = 0;
        }
    }
    for (uint32_t i = 0; i < count; i++)
        sdk_catch_up(&ranks[i]);
}

void sdk_queue_close(sdk_queue *q)
{
    if (!q)
        return;
    sdk_lock();
    q->is_closing = true;
    pthread_cond_signal(&q->wakes);
    sdk_unlock();
    if (q->has_thread)
        pthread_join(q->thread, NULL);
    pthread_cond_destroy(&q->wakes);
    free(q);
}

void sdk_queues_stop(void)
{
    stopped = true;
}
