#include "sim/machine/background_job.h"

#include <omp.h>
#include <time.h>

#define GRACE_NS 1000000
#define NS_PER_S 1000000000

void pim_background_job_init(pim_background_job *job, void (*run)(void *context), void *context)
{
    *job = (pim_background_job){.run = run,
                                .context = context,
                                .lock = PTHREAD_MUTEX_INITIALIZER,
                                .changed = PTHREAD_COND_INITIALIZER};
}

/* Called with the lock held. */
static void do_job(pim_background_job *job)
{
    job->state = JOB_TAKEN;
    pthread_mutex_unlock(&job->lock);
    job->run(job->context);
    pthread_mutex_lock(&job->lock);
    job->state = JOB_DONE;
}

static void doze(pim_background_job *job)
{
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_sec += (until.tv_nsec + GRACE_NS) / NS_PER_S;
    until.tv_nsec = (until.tv_nsec + GRACE_NS) % NS_PER_S;
    pthread_cond_clockwait(&job->changed, &job->lock, CLOCK_MONOTONIC, &until);
}

/* While jobs keep coming the helper dozes, so that posting one need not wake it. */
static void *help(void *argument)
{
    pim_background_job *job = argument;
    pthread_mutex_lock(&job->lock);
    for (uint64_t seen = 0; !job->closing;) {
        bool stale = job->postings == seen;
        seen = job->postings;
        if (job->state == JOB_POSTED && (stale || job->urgent)) {
            omp_set_num_threads(job->threads);
            do_job(job);
            pthread_cond_broadcast(&job->changed);
        } else if (stale) {
            job->helper_is_parked = true;
            pthread_cond_wait(&job->changed, &job->lock);
            job->helper_is_parked = false;
        } else {
            doze(job);
        }
    }
    pthread_mutex_unlock(&job->lock);
    return NULL;
}

void pim_background_job_post(pim_background_job *job)
{
    pthread_mutex_lock(&job->lock);
    job->state = JOB_POSTED;
    job->postings++;
    job->urgent = false;
    job->threads = omp_get_max_threads();
    if (!job->has_helper)
        job->has_helper = pthread_create(&job->helper, NULL, help, job) == 0;
    if (!job->has_helper)
        do_job(job); /* late is better than never */
    else if (job->helper_is_parked)
        pthread_cond_broadcast(&job->changed);
    pthread_mutex_unlock(&job->lock);
}

bool pim_background_job_is_done(pim_background_job *job)
{
    pthread_mutex_lock(&job->lock);
    bool done = job->state == JOB_DONE;
    if (job->state == JOB_POSTED && !job->urgent) {
        job->urgent = true;
        pthread_cond_broadcast(&job->changed);
    }
    pthread_mutex_unlock(&job->lock);
    return done;
}

void pim_background_job_finish(pim_background_job *job)
{
    pthread_mutex_lock(&job->lock);
    if (job->state == JOB_POSTED)
        do_job(job);
    while (job->state != JOB_DONE)
        pthread_cond_wait(&job->changed, &job->lock);
    pthread_mutex_unlock(&job->lock);
}

void pim_background_job_free(pim_background_job *job)
{
    if (!job->has_helper)
        return;
    pthread_mutex_lock(&job->lock);
    job->closing = true;
    pthread_cond_broadcast(&job->changed);
    pthread_mutex_unlock(&job->lock);
    pthread_join(job->helper, NULL);
}
