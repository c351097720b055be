/* Happens-before, by vector clocks. A launch starts after all that came before it. Within it,
 * tasklets are ordered by locks, barriers and wakes, and so by the semaphores and handshakes that
 * are made of those. */
#include <pim_fail.h>
#include <string.h>

#include "sim/check/checker.h"

#define ONE_RELEASE (1u << EPOCH_ID_BITS)

void pim_clocks_start(pim_run *run)
{
    pim_checker *checker = run->inspector->checker;
    memset(checker->clocks, 0, run->code->needs.tasklets * sizeof *checker->clocks);
    memset(checker->lock_has_clock, 0, sizeof checker->lock_has_clock);
    for (uint32_t id = 0; id < run->code->needs.tasklets; id++)
        checker->clocks[id].of[id] = ONE_RELEASE | id;
    for (uint32_t i = 0; i < checker->mark_count; i++)
        checker->marks[i].clock = (pim_clock){0};
}

static void join(pim_clock *restrict to, const pim_clock *restrict from)
{
    for (uint32_t id = 0; id < PIM_MOST_TASKLETS; id++)
        to->of[id] = to->of[id] > from->of[id] ? to->of[id] : from->of[id];
}

/* When an epoch has no room to grow, the checker starts afresh: it can miss a race with an earlier
 * access, but reports no false one. */
static void advance(pim_run *run, uint32_t id)
{
    pim_checker *checker = run->inspector->checker;
    checker->clocks[id].of[id] += ONE_RELEASE;
    if (checker->clocks[id].of[id] < ONE_RELEASE) {
        pim_races_forget(checker);
        pim_clocks_start(run);
    }
}

void pim_clock_acquire(pim_tasklet *tasklet, const pim_clock *from)
{
    join(&checker_of(tasklet)->clocks[tasklet->id], from);
}

void pim_clock_release(pim_tasklet *tasklet, pim_clock *to)
{
    join(to, &checker_of(tasklet)->clocks[tasklet->id]);
    advance(tasklet->run, tasklet->id);
}

void pim_check_lock(pim_tasklet *tasklet)
{
    const pim_checker *checker = checker_of(tasklet);
    if (checker->lock_has_clock[tasklet->lock])
        pim_clock_acquire(tasklet, &checker->lock_clocks[tasklet->lock]);
}

void pim_check_unlock(pim_tasklet *tasklet)
{
    pim_run *run = tasklet->run;
    pim_checker *checker = checker_of(tasklet);
    uint32_t lock = tasklet->lock;
    if (!run->held[lock] && run->module->dpu_code && tasklet->context.depth == 0)
        return; /* UPMEM's boot code clears every lock */
    if (!run->held[lock] || run->holders[lock] != tasklet->id) {
        pim_message name = {""}, holder = {"no tasklet"};
        pim_name_lock(run, lock, &name);
        if (run->held[lock])
            pim_explain(&holder, "tasklet %u", run->holders[lock]);
        pim_fault(tasklet, pim_requester(tasklet),
                  "unlock of the mutex %s, which is not held by this tasklet: %s holds it",
                  name.text, holder.text);
    }
    if (!checker->lock_has_clock[lock])
        checker->lock_clocks[lock] = (pim_clock){0};
    checker->lock_has_clock[lock] = true;
    pim_clock_release(tasklet, &checker->lock_clocks[lock]);
}

void pim_check_barrier(pim_run *run, uint32_t tasklets)
{
    pim_checker *checker = run->inspector->checker;
    pim_clock all = {0};
    for (uint32_t rest = tasklets; rest; rest &= rest - 1)
        join(&all, &checker->clocks[__builtin_ctz(rest)]);
    for (uint32_t rest = tasklets; rest; rest &= rest - 1)
        checker->clocks[__builtin_ctz(rest)] = all;
    for (uint32_t rest = tasklets; rest; rest &= rest - 1)
        advance(run, (uint32_t)__builtin_ctz(rest));
}

void pim_check_wake(pim_tasklet *tasklet, uint32_t other)
{
    if (other != tasklet->id)
        pim_clock_release(tasklet, &checker_of(tasklet)->clocks[other]);
}
