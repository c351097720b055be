/* The ways for tasklets to share things that are built on locks, sleep and wake. */
#include <defs.h>
#include <errno.h>
#include <handshake.h>
#include <mram_unaligned.h>
#include <sem.h>
#include <string.h>

#include "../engine/pim_engine.h"

int __pim_errno[PIM_MOST_TASKLETS];

static void sleep_unlocking(mutex_id_t lock)
{
    mutex_unlock(lock);
    PIM_ISSUE(PIM_REQUEST_SLEEP, 0, 0);
}

static void wake(sysname_t tasklet)
{
    PIM_ISSUE(PIM_REQUEST_WAKE, tasklet, 0);
}

/* ---- Semaphores. Those who wait form a list, oldest first. ---- */

static uint8_t next_in_line[PIM_MOST_TASKLETS];

void sem_take(sem_t *semaphore)
{
    mutex_lock(semaphore->lock);
    if (semaphore->count-- > 0) {
        mutex_unlock(semaphore->lock);
        return;
    }
    if (semaphore->waiting++ == 0)
        semaphore->first = (uint8_t)me();
    else
        next_in_line[semaphore->last] = (uint8_t)me();
    semaphore->last = (uint8_t)me();
    sleep_unlocking(semaphore->lock);
}

void sem_give(sem_t *semaphore)
{
    mutex_lock(semaphore->lock);
    semaphore->count++;
    if (semaphore->waiting > 0) {
        semaphore->waiting--;
        sysname_t oldest = semaphore->first;
        semaphore->first = next_in_line[oldest];
        wake(oldest);
    }
    mutex_unlock(semaphore->lock);
}

/* ---- Handshakes. Whichever side comes first sleeps. ---- */

/* The runtime's own locks are apart from those of the program, and do not count against it. */
#define OWN_LOCK(number) ((mutex_id_t)(PIM_GUEST_LOCKS + PIM_MOST_LOCKS - 1 - (number)))

static uint8_t sleeper_of[PIM_MOST_TASKLETS]; /* by notifier: 1 + the tasklet that came first */

static int meet(sysname_t notifier)
{
    mutex_id_t lock = OWN_LOCK(notifier);
    mutex_lock(lock);
    sysname_t sleeper = sleeper_of[notifier];
    if (sleeper == 0) {
        sleeper_of[notifier] = (uint8_t)(me() + 1);
        sleep_unlocking(lock);
        return 0;
    }
    if (me() != notifier && sleeper - 1 != notifier) {
        mutex_unlock(lock);
        return errno = EALREADY;
    }
    sleeper_of[notifier] = 0;
    wake(sleeper - 1);
    mutex_unlock(lock);
    return 0;
}

void handshake_notify(void)
{
    meet(me());
}

int handshake_wait_for(sysname_t notifier)
{
    return meet(notifier);
}

/* ---- Parts of the 8-byte words of MRAM ---- */

static mutex_id_t lock_of_word(uintptr_t address)
{
    return OWN_LOCK(PIM_MOST_TASKLETS + address / 8 % 32);
}

void *__pim_open_word(__mram_ptr void *place, uint64_t *word)
{
    uintptr_t address = (uintptr_t)place;
    mutex_lock(lock_of_word(address));
    mram_read((__mram_ptr void *)(address & ~7u), word, sizeof *word);
    return (uint8_t *)word + address % 8;
}

void __pim_close_word(__mram_ptr void *place, const uint64_t *word)
{
    uintptr_t address = (uintptr_t)place;
    mram_write(word, (__mram_ptr void *)(address & ~7u), sizeof *word);
    mutex_unlock(lock_of_word(address));
}

void *mram_read_unaligned(const __mram_ptr void *from, void *buffer, unsigned bytes)
{
    unsigned skipped = (uintptr_t)from % 8;
    mram_read((const __mram_ptr uint8_t *)from - skipped, buffer, (skipped + bytes + 7) & ~7u);
    return (uint8_t *)buffer + skipped;
}

static __noinline void write_in_parts(const void *from, __mram_ptr void *to, unsigned bytes)
{
    const uint8_t *source = from;
    __mram_ptr uint8_t *target = to;
    unsigned skew = ((uintptr_t)from - (uintptr_t)to) % 8;
    if (skew != 0)
        __pim_refuse(
            "mram_write_unaligned needs addresses that are equal modulo 8, but they differ by",
            skew, true);
    while (bytes > 0) {
        unsigned step = bytes < 2048 ? bytes & ~7u : 2048;
        if (step > 0 && ((uintptr_t)source | (uintptr_t)target) % 8 == 0) {
            mram_write(source, target, step);
        } else {
            uint64_t word;
            unsigned room = 8 - (uintptr_t)target % 8;
            step = bytes < room ? bytes : room;
            memcpy(__pim_open_word(target, &word), source, step);
            __pim_close_word(target, &word);
        }
        source += step;
        target += step;
        bytes -= step;
    }
}

void mram_write_unaligned(const void *from, __mram_ptr void *to, unsigned bytes)
{
    if (((uintptr_t)from | (uintptr_t)to | bytes) % 8 == 0 && bytes - 1 < 2048)
        mram_write(from, to, bytes);
    else
        write_in_parts(from, to, bytes);
}
