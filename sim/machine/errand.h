/* A job that runs in the background, unless its owner comes to wait for it first.
 *
 * Most launches are waited for at once. The owner then runs the job itself, with no switch of
 * thread, and on the OpenMP team that it already has. A helper thread takes the job only if it has
 * been left for a millisecond, or if the owner polls.
 */
#ifndef SIM_MACHINE_ERRAND_H
#define SIM_MACHINE_ERRAND_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum pim_errand_state { ERRAND_DONE, ERRAND_POSTED, ERRAND_TAKEN } pim_errand_state;

typedef struct pim_errand {
    void (*job)(void *context);
    void *context;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    pthread_t helper;
    pim_errand_state state;
    uint64_t postings;
    int threads; /* that the owner's OpenMP would use */
    bool has_helper, helper_is_parked, urgent, closing;
} pim_errand;

void pim_errand_init(pim_errand *errand, void (*job)(void *context), void *context);

/* The job is done. */
void pim_errand_free(pim_errand *errand);

void pim_errand_post(pim_errand *errand);
bool pim_errand_is_done(pim_errand *errand);
void pim_errand_finish(pim_errand *errand);

#endif
