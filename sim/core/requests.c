/* The steps by which tasklets wait for each other, and the performance counter. */
#include "sim/core/module.h"
#include "sim/support/error.h"
#include "sim/support/random.h"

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

static void lock(pim_run *run, pim_tasklet *tasklet)
{
    bool *held = choose_lock(tasklet), was_free = !*held;
    *held = true;
    if (was_free || tasklet->step == PIM_REQUEST_TRYLOCK) {
        answer(tasklet, was_free);
    } else {
        run->spinning |= bit_of(tasklet);
        tasklet->issuing_since = run->progress;
    }
}

static void unlock(pim_run *run, pim_tasklet *tasklet)
{
    bool *held = choose_lock(tasklet);
    uint32_t waiting = 0;
    for (uint32_t rest = run->spinning; rest; rest &= rest - 1)
        if (run->tasklets[__builtin_ctz(rest)].lock == tasklet->lock)
            waiting |= rest & -rest;
    *held = waiting != 0;
    if (waiting) {
        pim_tasklet *next = pick(run, &waiting, tasklet->id);
        uint64_t spins = (run->progress - next->issuing_since) / run->chip->slot_ticks;
        run->spinning &= ~bit_of(next);
        run->instructions += spins;
        if (run->chip->profiling)
            pim_run_attribute(run, pim_requester(next), spins, 0, 0);
        pim_tasklet_resume(next); /* its last attempt follows the unlock down the pipeline */
    }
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
    pim_tasklet_delay(tasklet, instructions, STEP_ARRIVE);
}

static void arrive(pim_run *run, pim_tasklet *tasklet)
{
    pim_barrier *gate = &run->barriers[tasklet->lock];
    uint32_t waiting = gate->arrived, waiters = (uint32_t)__builtin_popcount(waiting);
    if (waiters + 1 < run->wram[gate->address - PIM_GUEST_WRAM + BARRIER_COUNT_OFFSET]) {
        gate->arrived |= bit_of(tasklet);
        tasklet->surcharge = BARRIER_WAITER_INSTRUCTIONS;
        run->runnable--;
        return;
    }
    tasklet->surcharge = waiters > 1 ? BARRIER_WAKE_INSTRUCTIONS * (waiters - 1) : 0;
    gate->arrived = 0;
    gate->free_at = run->progress + tasklet->surcharge * run->chip->slot_ticks;
    run->runnable += waiters;
    for (waiting |= bit_of(tasklet); waiting;)
        pim_tasklet_resume(pick(run, &waiting, tasklet->id));
}

/* ---- Sleeping ---- */

static void fall_asleep(pim_run *run, pim_tasklet *tasklet)
{
    if (run->woken & bit_of(tasklet)) {
        run->woken &= ~bit_of(tasklet);
        pim_tasklet_resume(tasklet);
    } else {
        run->sleeping |= bit_of(tasklet);
        run->runnable--;
    }
}

static void wake(pim_run *run, pim_tasklet *tasklet)
{
    uint32_t id = tasklet->context.operands[0];
    if (id >= run->code->needs.tasklets)
        pim_fault(tasklet, pim_requester(tasklet), "wakes tasklet %u, but there are %u", id,
                  run->code->needs.tasklets);
    if (run->sleeping & 1u << id) {
        run->sleeping &= ~(1u << id);
        run->runnable++;
        pim_tasklet_resume(&run->tasklets[id]);
    } else {
        run->woken |= 1u << id;
    }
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

static void use_counter(pim_run *run, pim_tasklet *tasklet)
{
    const uint32_t *operands = tasklet->context.operands;
    if (operands[0] > PIM_COUNT_NOTHING)
        pim_fault(tasklet, pim_requester(tasklet), "perfcounter_config cannot count by mode %u",
                  operands[0]);
    uint64_t count = pim_run_counter(run);
    if (operands[0] != PIM_COUNT_SAME)
        run->module->counting = (enum pim_counting)operands[0];
    run->module->counted = operands[1] ? 0 : count;
    run->counter_origin = counted_in_run(run);
    answer(tasklet, (uint32_t)(count >> 4));
}

static void finish(pim_run *run, pim_tasklet *tasklet)
{
    run->unfinished &= ~bit_of(tasklet);
    run->runnable--;
}

void pim_tasklet_serve(pim_tasklet *tasklet)
{
    static void (*const steps[])(pim_run *, pim_tasklet *) = {
        [PIM_REQUEST_LOCK] = lock,     [PIM_REQUEST_TRYLOCK] = lock,
        [PIM_REQUEST_UNLOCK] = unlock, [PIM_REQUEST_BARRIER] = approach_barrier,
        [STEP_ARRIVE] = arrive,        [PIM_REQUEST_SLEEP] = fall_asleep,
        [PIM_REQUEST_WAKE] = wake,     [PIM_REQUEST_COUNTER] = use_counter,
        [PIM_REQUEST_EXIT] = finish,
    };
    steps[tasklet->step](tasklet->run, tasklet);
}

void pim_run_deadlocked(pim_run *run)
{
    pim_message waits = {""};
    for (uint32_t rest = run->unfinished; rest; rest &= rest - 1) {
        const pim_tasklet *tasklet = &run->tasklets[__builtin_ctz(rest)];
        const char *state = run->spinning & bit_of(tasklet)   ? "on a mutex"
                            : run->sleeping & bit_of(tasklet) ? "asleep"
                                                              : "at a barrier";
        pim_explain(&waits, "%s%s%u %s", waits.text, *waits.text ? ", " : "", tasklet->id, state);
    }
    pim_tasklet *first = &run->tasklets[__builtin_ctz(run->unfinished)];
    pim_fault(first, pim_requester(first), "deadlock: every unfinished tasklet waits (%s)",
              waits.text);
}
