/* Counting semaphores. A tasklet that waits sleeps. */
#ifndef PIM_SEM_H
#define PIM_SEM_H

#include <mutex.h>

typedef struct sem_t {
    mutex_id_t lock;
    int8_t count;
    uint8_t waiting, first, last;
    int8_t initial_count;
} sem_t;

#define SEMAPHORE_INIT(name, initial)                                                              \
    _Static_assert((initial) >= -127 && (initial) <= 127, "a semaphore's count is one byte");      \
    ATOMIC_BIT_INIT(__CONCAT(semaphore_, name));                                                   \
    sem_t name = {&ATOMIC_BIT_GET(__CONCAT(semaphore_, name)), (initial), 0, 0, 0, (initial)};

void sem_take(sem_t *semaphore);
void sem_give(sem_t *semaphore);

#endif
