/* Counting semaphores. A tasklet that waits sleeps. */
#ifndef PIM_SEM_H
#define PIM_SEM_H

#include <mutex.h>

typedef struct sem_t {
    mutex_id_t lock;
    int8_t count;
    uint8_t waiting, first, last;
} sem_t;

#define SEMAPHORE_INIT(name, initial)                                                              \
    _Static_assert((initial) >= -127 && (initial) <= 127, "a semaphore's count is one byte");      \
    __atomic_bit uint8_t __CONCAT(__lock_of_, name);                                               \
    sem_t name = {&__CONCAT(__lock_of_, name), (initial), 0, 0, 0}

void sem_take(sem_t *semaphore);
void sem_give(sem_t *semaphore);

#endif
