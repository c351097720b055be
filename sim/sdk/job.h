/* What queue.c, which decides when a job runs, shares with job.c, which runs it. Everything here is
 * under sdk_lock. */
#ifndef SIM_SDK_JOB_H
#define SIM_SDK_JOB_H

#include "sim/sdk/queue.h"

typedef struct job job;

/* A job's place in one rank's queue. */
typedef struct part {
    job *job;
    struct dpu_rank_t *rank;
    struct part *next;
    uint32_t first_dpu;
    bool is_queued; /* not if the caller already holds the rank */
} part;

/* Parts that start together. */
typedef struct run {
    part *first;
    uint32_t count;
} run;

struct job {
    sdk_order order;
    struct dpu_set_t set; /* with its own copy of the list of ranks */
    sdk_moment issued;
    bool is_for_caller; /* the caller waits to hold all of the ranks, and does the work */
    bool has_started;
    uint32_t unfinished; /* parts */
    uint32_t passed;     /* of a nonblocking callback for the set: the ranks that have reached it */
    sdk_failure failure;
    uint32_t count;
    part parts[];
};

struct sdk_queue {
    part *head, *tail;
    bool is_busy;
    const void *holder; /* the thread whose callback holds the rank */
    uint32_t detached;  /* nonblocking callbacks that it has reached, and that have yet to end */
    sdk_failure failed;

    run assigned;
    pthread_t thread;
    pthread_cond_t wakes;
    bool has_thread, is_closing;
};

/* Does the work, letting go of the lock meanwhile, unless one of the ranks is in error. */
void sdk_perform(run r);

/* Keeps this thread's latest error in the job and, if that is asynchronous, in the ranks. */
void sdk_keep_failure(run r, dpu_error_t error);

/* When, in modelled time, the calling thread's last synchronous call returned. */
sdk_moment *sdk_caller_now(void);

bool sdk_in_callback(void);

#endif
