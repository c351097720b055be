/* The steps by which tasklets wait for each other, and the performance counter. */
#include "sim/check/check.h"
#include "sim/dpu/dpu.h"
#include "sim/profiler/recorder.h"

#include <pim_random.h>

/* UPMEM's barrier costs a waiter 16 instructions, most of them under the barrier's lock. The last
 * to arrive pays 14, and 4 to wake each waiter past the first. The request itself is one. */
#define BARRIER_LOCKED_INSTRUCTIONS 13
#define BARRIER_WAITER_INSTRUCTIONS 2
#define BARRIER_WAKE_INSTRUCTIONS 4

/* Of barrier_t.initial_count. */
#define BARRIER_COUNT_OFFSET 2

static uint32_t bit_of(const pim_tasklet *tasklet)
{
    return 1u << tasklet->id;
}

static void answer(pim_tasklet *tasklet, uint32_t result)
{
    tasklet->context.r[tasklet->context.request >> 8] = result;
    pim_tasklet_resume(tasklet);
}

/* Removes one of a set of tasklets: the next after `after`, or in strict mode any. */
static pim_tasklet *pick(pim_run *run, uint32_t *set, uint32_t after)
{
    if (run->chip->strict)
        after = (uint32_t)(random_next(&run->module->random_state) % run->code->needs.tasklets);
    uint32_t later = *set & ~1u << after;
    pim_tasklet *tasklet = &run->tasklets[__builtin_ctz(later ? later : *set)];
    *set &= ~bit_of(tasklet);
    return tasklet;
}

/* Returns where it says whether the lock is held. A DPU takes any address for a lock. */
static bool *choose_lock(pim_tasklet *tasklet)
{
    uint32_t address = tasklet->context.operands[0];
    if (address - PIM_GUEST_LOCKS >= PIM_MOST_LOCKS)
        pim_lapse_or_fault(tasklet, LAPSE_LOCK, pim_requester(tasklet),
                           "0x%x is not a lock: a mutex comes from MUTEX_INIT", address);
    tasklet->lock = address % PIM_MOST_LOCKS;
    return &tasklet->run->held[tasklet->lock];
}

/* ---- Mutexes. One who spins stays runnable, and so takes its share of the pipeline. ---- */

static void take_lock(pim_run *run, pim_tasklet *tasklet)
{
    run->held[tasklet->lock] = true;
    run->holders[tasklet->lock] = (uint8_t)tasklet->id;
    if (run->checked)
        pim_check_lock(tasklet);
}

bool pim_tasklet_try_lock(pim_tasklet *tasklet)
{
    bool was_free = !*choose_lock(tasklet);
    if (was_free)
        take_lock(tasklet->run, tasklet);
    return was_free;
}

static void lock(pim_run *run, pim_tasklet *tasklet)
{
    bool was_free = pim_tasklet_try_lock(tasklet);
    if (was_free || tasklet->step == PIM_REQUEST_TRYLOCK) {
        answer(tasklet, was_free);
    } else {
        run->spinning |= bit_of(tasklet);
        tasklet->issuing_since = run->progress;
        tasklet->waiting_since = run->now;
    }
}

/* The last attempt of the one who spins follows the unlock down the pipeline: no slot is lost. */
static void hand_over(pim_run *run, pim_tasklet *next)
{
    uint64_t spins = (run->progress - next->issuing_since) / run->chip->slot_ticks;
    run->spinning &= ~bit_of(next);
    run->instructions += spins;
    if (run->recorder) {
        pim_record_issue(next, 0, spins);
        pim_record_wait(next, PIM_SPINNING);
    }
    take_lock(run, next);
    pim_tasklet_resume(next);
}

bool pim_tasklet_unlock(pim_tasklet *tasklet)
{
    pim_run *run = tasklet->run;
    bool *held = choose_lock(tasklet), was_held = *held;
    if (run->checked)
        pim_check_unlock(tasklet);
    uint32_t waiting = 0;
    for (uint32_t rest = run->spinning; rest; rest &= rest - 1)
        if (run->tasklets[__builtin_ctz(rest)].lock == tasklet->lock)
            waiting |= rest & -rest;
    *held = false;
    if (waiting)
        hand_over(run, pick(run, &waiting, tasklet->id));
    return was_held;
}

static void unlock(pim_run *run, pim_tasklet *tasklet)
{
    (void)run;
    pim_tasklet_unlock(tasklet);
    pim_tasklet_resume(tasklet);
}

/* ---- Barriers ---- */

static pim_barrier *choose_barrier(pim_run *run, pim_tasklet *tasklet)
{
    uint32_t address = tasklet->context.operands[0], known = 0;
    while (known < run->barrier_count && run->barriers[known].address != address)
        known++;
    if (known == run->barrier_count) {
        if (address - PIM_GUEST_WRAM >= run->chip->wram_bytes - BARRIER_COUNT_OFFSET ||
            known == PIM_MOST_LOCKS)
            pim_fault(tasklet, pim_requester(tasklet),
                      "0x%x is not a barrier: one comes from BARRIER_INIT", address);
        run->barriers[run->barrier_count++] = (pim_barrier){.address = address};
    }
    tasklet->lock = known;
    return &run->barriers[known];
}

/* Tasklets pass the barrier's lock one at a time, and spin until it is their turn. */
static void approach_barrier(pim_run *run, pim_tasklet *tasklet)
{
    pim_barrier *gate = choose_barrier(run, tasklet);
    uint64_t slot_ticks = run->chip->slot_ticks;
    uint32_t instructions = BARRIER_LOCKED_INSTRUCTIONS;
    if (gate->free_at > run->progress)
        instructions += (uint32_t)(gate->free_at - run->progress) / (uint32_t)slot_ticks;
    gate->free_at = run->progress + instructions * slot_ticks;
    tasklet->waiting_since = run->now;
    if (run->recorder)
        pim_record_issue(tasklet, BARRIER_LOCKED_INSTRUCTIONS,
                         instructions - BARRIER_LOCKED_INSTRUCTIONS);
    pim_tasklet_delay(tasklet, instructions, STEP_ARRIVE);
}

uint32_t pim_barrier_count(const pim_run *run, const pim_barrier *gate)
{
    return run->wram[gate->address - PIM_GUEST_WRAM + BARRIER_COUNT_OFFSET];
}

static void arrive(pim_run *run, pim_tasklet *tasklet)
{
    pim_barrier *gate = &run->barriers[tasklet->lock];
    uint32_t waiting = gate->arrived, waiters = (uint32_t)__builtin_popcount(waiting);
    if (waiters + 1 < pim_barrier_count(run, gate)) {
        gate->arrived |= bit_of(tasklet);
        tasklet->surcharge = BARRIER_WAITER_INSTRUCTIONS;
        run->runnable--;
        return;
    }
    tasklet->surcharge = waiters > 1 ? BARRIER_WAKE_INSTRUCTIONS * (waiters - 1) : 0;
    gate->arrived = 0;
    gate->free_at = run->progress + tasklet->surcharge * run->chip->slot_ticks;
    run->runnable += waiters;
    waiting |= bit_of(tasklet);
    if (run->checked)
        pim_check_barrier(run, waiting);
    while (waiting) {
        pim_tasklet *next = pick(run, &waiting, tasklet->id);
        if (run->recorder)
            pim_record_wait(next, PIM_AT_BARRIER);
        pim_tasklet_resume(next);
    }
}

/* ---- Sleeping ---- */

void pim_tasklet_sleep(pim_tasklet *tasklet)
{
    pim_run *run = tasklet->run;
    run->sleeping |= bit_of(tasklet);
    run->runnable--;
    tasklet->waiting_since = run->now;
}

void pim_tasklet_awaken(pim_tasklet *tasklet)
{
    pim_run *run = tasklet->run;
    if (run->recorder)
        pim_record_wait(tasklet, run->sleeping & bit_of(tasklet) ? PIM_AT_BARRIER : PIM_STOPPED);
    run->sleeping &= ~bit_of(tasklet);
    run->unfinished |= bit_of(tasklet);
    run->runnable++;
    pim_tasklet_resume(tasklet);
}

static void fall_asleep(pim_run *run, pim_tasklet *tasklet)
{
    if (run->woken & bit_of(tasklet)) {
        run->woken &= ~bit_of(tasklet);
        pim_tasklet_resume(tasklet);
    } else {
        pim_tasklet_sleep(tasklet);
    }
}

static void wake(pim_run *run, pim_tasklet *tasklet)
{
    uint32_t id = tasklet->context.operands[0];
    if (id >= run->code->needs.tasklets)
        pim_fault(tasklet, pim_requester(tasklet), "wakes tasklet %u, but there are %u", id,
                  run->code->needs.tasklets);
    if (run->checked)
        pim_check_wake(tasklet, id);
    if (run->sleeping & 1u << id)
        pim_tasklet_awaken(&run->tasklets[id]);
    else
        run->woken |= 1u << id;
    pim_tasklet_resume(tasklet);
}

/* ---- The performance counter ---- */

static uint64_t counted_in_run(const pim_run *run)
{
    if (run->module->counting == PIM_COUNT_CYCLES)
        return run->now / TICKS_PER_CYCLE;
    return run->module->counting == PIM_COUNT_INSTRUCTIONS ? pim_run_issued(run) : 0;
}

uint64_t pim_run_counter(const pim_run *run)
{
    return run->module->counted + counted_in_run(run) - run->counter_origin;
}

uint64_t pim_run_configure_counter(pim_run *run, uint32_t counting, bool resets)
{
    uint64_t count = pim_run_counter(run);
    if (counting != PIM_COUNT_SAME)
        run->module->counting = (enum pim_counting)counting;
    run->module->counted = resets ? 0 : count;
    run->counter_origin = counted_in_run(run);
    return count;
}

static void use_counter(pim_run *run, pim_tasklet *tasklet)
{
    const uint32_t *operands = tasklet->context.operands;
    if (operands[0] > PIM_COUNT_NOTHING)
        pim_fault(tasklet, pim_requester(tasklet), "perfcounter_config cannot count by mode %u",
                  operands[0]);
    answer(tasklet, (uint32_t)(pim_run_configure_counter(run, operands[0], operands[1]) >> 4));
}

void pim_tasklet_finish(pim_run *run, pim_tasklet *tasklet)
{
    run->unfinished &= ~bit_of(tasklet);
    run->runnable--;
    tasklet->waiting_since = run->now;
}

void pim_tasklet_serve(pim_tasklet *tasklet)
{
    static void (*const steps[])(pim_run *, pim_tasklet *) = {
        [PIM_REQUEST_LOCK] = lock,
        [PIM_REQUEST_TRYLOCK] = lock,
        [PIM_REQUEST_UNLOCK] = unlock,
        [PIM_REQUEST_BARRIER] = approach_barrier,
        [STEP_ARRIVE] = arrive,
        [PIM_REQUEST_SLEEP] = fall_asleep,
        [PIM_REQUEST_WAKE] = wake,
        [PIM_REQUEST_COUNTER] = use_counter,
        [PIM_REQUEST_EXIT] = pim_tasklet_finish,
        [STEP_DPU] = pim_dpu_serve,
    };
    steps[tasklet->step](tasklet->run, tasklet);
}
