/* A job that runs in the background, unless its owner comes to wait for it first.
 *
 * Most launches are waited for at once. The owner then runs the job itself, with no switch of
 * thread, and on the OpenMP team that it already has. A helper thread takes the job only if it has
 * been left for a millisecond, or if the owner polls.
 */
#ifndef SIM_MACHINE_BACKGROUND_JOB_H
#define SIM_MACHINE_BACKGROUND_JOB_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum pim_background_job_state { JOB_DONE, JOB_POSTED, JOB_TAKEN } pim_background_job_state;

typedef struct pim_background_job {
    void (*run)(void *context);
    void *context;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    pthread_t helper;
    pim_background_job_state state;
    uint64_t postings;
    int threads; /* that the owner's OpenMP would use */
    bool has_helper, helper_is_parked, urgent, closing;
} pim_background_job;

void pim_background_job_init(pim_background_job *job, void (*run)(void *context), void *context);

/* The job is done. */
void pim_background_job_free(pim_background_job *job);

void pim_background_job_post(pim_background_job *job);
bool pim_background_job_is_done(pim_background_job *job);
void pim_background_job_finish(pim_background_job *job);

#endif
