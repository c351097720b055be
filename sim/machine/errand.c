#include "sim/machine/errand.h"

#include <omp.h>
#include <time.h>

#define GRACE_NS 1000000
#define NS_PER_S 1000000000

void pim_errand_init(pim_errand *errand, void (*job)(void *context), void *context)
{
    *errand = (pim_errand){.job = job,
                           .context = context,
                           .lock = PTHREAD_MUTEX_INITIALIZER,
                           .changed = PTHREAD_COND_INITIALIZER};
}

/* Called with the lock held. */
static void do_job(pim_errand *errand)
{
    errand->state = ERRAND_TAKEN;
    pthread_mutex_unlock(&errand->lock);
    errand->job(errand->context);
    pthread_mutex_lock(&errand->lock);
    errand->state = ERRAND_DONE;
}

static void doze(pim_errand *errand)
{
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_sec += (until.tv_nsec + GRACE_NS) / NS_PER_S;
    until.tv_nsec = (until.tv_nsec + GRACE_NS) % NS_PER_S;
    pthread_cond_clockwait(&errand->changed, &errand->lock, CLOCK_MONOTONIC, &until);
}

/* While jobs keep coming the helper dozes, so that posting one need not wake it. */
static void *help(void *argument)
{
    pim_errand *errand = argument;
    pthread_mutex_lock(&errand->lock);
    for (uint64_t seen = 0; !errand->closing;) {
        bool stale = errand->postings == seen;
        seen = errand->postings;
        if (errand->state == ERRAND_POSTED && (stale || errand->urgent)) {
            omp_set_num_threads(errand->threads);
            do_job(errand);
            pthread_cond_broadcast(&errand->changed);
        } else if (stale) {
            errand->helper_is_parked = true;
            pthread_cond_wait(&errand->changed, &errand->lock);
            errand->helper_is_parked = false;
        } else {
            doze(errand);
        }
    }
    pthread_mutex_unlock(&errand->lock);
    return NULL;
}

void pim_errand_post(pim_errand *errand)
{
    pthread_mutex_lock(&errand->lock);
    errand->state = ERRAND_POSTED;
    errand->postings++;
    errand->urgent = false;
    errand->threads = omp_get_max_threads();
    if (!errand->has_helper)
        errand->has_helper = pthread_create(&errand->helper, NULL, help, errand) == 0;
    if (!errand->has_helper)
        do_job(errand); /* late is better than never */
    else if (errand->helper_is_parked)
        pthread_cond_broadcast(&errand->changed);
    pthread_mutex_unlock(&errand->lock);
}

bool pim_errand_is_done(pim_errand *errand)
{
    pthread_mutex_lock(&errand->lock);
    bool done = errand->state == ERRAND_DONE;
    if (errand->state == ERRAND_POSTED && !errand->urgent) {
        errand->urgent = true;
        pthread_cond_broadcast(&errand->changed);
    }
    pthread_mutex_unlock(&errand->lock);
    return done;
}

void pim_errand_finish(pim_errand *errand)
{
    pthread_mutex_lock(&errand->lock);
    if (errand->state == ERRAND_POSTED)
        do_job(errand);
    while (errand->state != ERRAND_DONE)
        pthread_cond_wait(&errand->changed, &errand->lock);
    pthread_mutex_unlock(&errand->lock);
}

void pim_errand_free(pim_errand *errand)
{
    if (!errand->has_helper)
        return;
    pthread_mutex_lock(&errand->lock);
    errand->closing = true;
    pthread_cond_broadcast(&errand->changed);
    pthread_mutex_unlock(&errand->lock);
    pthread_join(errand->helper, NULL);
}
