/* Each rank has a queue of jobs, and a thread that is started when it is first needed. A job waits
 * in the queue of each of its ranks, and a rank runs one job at a time.
 *
 * A synchronous call takes its place in those queues, and then does its work on the caller's
 * thread. A callback holds its ranks while it runs, so its own synchronous calls on them do not
 * queue.
 */
#ifndef SIM_SDK_QUEUE_H
#define SIM_SDK_QUEUE_H

#include "sim/sdk/sets.h"

/* Neighbouring ranks of one allocation, or one DPU: the part of a job that is done in one go. */
typedef struct sdk_piece {
    struct dpu_set_t set;
    sdk_allocation *allocation;
    struct dpu_rank_t *ranks;
    uint32_t rank_count;
    pim_span span;
    uint32_t first_rank, first_dpu; /* their positions in the job's set */
    sdk_moment issued;
} sdk_piece;

/* Runs without sdk_lock. */
typedef dpu_error_t sdk_work(const sdk_piece *piece, void *context);

typedef enum sdk_job_kind {
    SDK_JOB_PIECES,        /* each rank as soon as it can, along with its neighbours that can */
    SDK_JOB_RANK_CALLBACK, /* each rank by itself */
    SDK_JOB_SET_CALLBACK /* once, when all ranks have reached it. Only the piece's set is valid. */
} sdk_job_kind;

typedef struct sdk_order {
    sdk_job_kind kind;
    sdk_work *work;
    void *context;
    bool owns_context; /* it is from sdk_keep, and is freed when the job ends or fails */
    bool is_async;
    bool ignores_failure; /* it runs even on a rank that is in error */
    bool is_nonblocking;  /* it runs on a thread of its own, and the ranks go on */
} sdk_order;

/* Fails at once if one of the ranks is in error. An asynchronous job's error is kept for the calls
 * that follow, and the jobs behind it are dropped. With no work, it only waits. */
dpu_error_t sdk_submit(struct dpu_set_t set, sdk_order order);

/* A context that can outlive the call: a copy of `head`, and room for `more_bytes` after it. */
dpu_error_t sdk_keep(const void *head, size_t head_bytes, size_t more_bytes, void **copy);

/* Whether this thread is in a callback that holds the rank. */
bool sdk_holds(const struct dpu_rank_t *rank);

/* The rest are for the holder of sdk_lock. */

/* Adds a step to the modelled time of one of the piece's ranks. */
void sdk_piece_took(const sdk_piece *piece, struct dpu_rank_t *rank, sdk_step step);

/* The calling thread has seen the rank finish, so its later calls come after that. */
void sdk_catch_up(const struct dpu_rank_t *rank);

/* Whether the rank is in error, so that it drops its jobs. */
bool sdk_has_failed(const struct dpu_rank_t *rank);

/* NULL if there is no memory. */
sdk_queue *sdk_queue_open(void);

/* Waits for the ranks' jobs, and those that they add. */
void sdk_queues_drain(const struct dpu_rank_t *ranks, uint32_t count);

/* Not for the holder of the lock. The queue is drained, or NULL. */
void sdk_queue_close(sdk_queue *queue);

/* At exit: starts no more jobs. */
void sdk_queues_stop(void);

#endif
