/* The message for a run in which nobody can go on: who waits where, and for what. */
#include <pim_fail.h>
#include <string.h>

#include "sim/core/backtrace.h"

#define DEADLOCK "deadlock: every unfinished tasklet waits (%s)"

void pim_name_lock(const pim_run *run, uint32_t lock, pim_message *text)
{
    static const char *const prefixes[] = {"__lock_of_", "__atomic_bit_mutex_", "hw_mutexes_",
                                           "__atomic_bit_", ""};
    const pim_variable *found =
        pim_executable_variable_at(run->module->program, PIM_GUEST_LOCKS + lock);
    if (!found) {
        pim_explain(text, "%snumber %u", text->text, lock);
        return;
    }
    const char *const *prefix = prefixes;
    while (strncmp(found->name, *prefix, strlen(*prefix)) != 0)
        prefix++;
    pim_explain(text, "%s'%s'", text->text, found->name + strlen(*prefix));
    if (found->size_bytes > 1)
        pim_explain(text, "%s[%u]", text->text, PIM_GUEST_LOCKS + lock - found->address);
}

/* The frame to name is the caller of the runtime's function. */
static void describe_place(const pim_tasklet *tasklet, pim_message *text)
{
    pim_backtrace trace;
    pim_backtrace_of_tasklet(tasklet, pim_requester(tasklet), &trace);
    uint32_t caller = pim_backtrace_own_frame(&trace);
    if (caller > 0 && tasklet->run->sleeping >> tasklet->id & 1)
        pim_explain(text, "%s in %s", text->text, pim_frame_name(&trace, caller - 1));
    trace.frames[0] = trace.frames[caller];
    pim_explain(text, "%s, in ", text->text);
    pim_backtrace_add_top(&trace, text);
}

static void describe_wait(const pim_run *run, const pim_tasklet *tasklet, pim_message *text)
{
    if (run->spinning >> tasklet->id & 1) {
        uint32_t holder = run->holders[tasklet->lock];
        pim_explain(text, "on a mutex, ");
        pim_name_lock(run, tasklet->lock, text);
        pim_explain(text, "%s, held by tasklet %u%s", text->text, holder,
                    holder == tasklet->id           ? " itself"
                    : run->unfinished >> holder & 1 ? ""
                                                    : ", which has finished");
    } else if (run->sleeping >> tasklet->id & 1) {
        pim_explain(text, "asleep");
    } else {
        const pim_barrier *gate = &run->barriers[tasklet->lock];
        const pim_variable *found = pim_executable_variable_at(run->module->program, gate->address);
        pim_explain(text, "at a barrier, '%s', with %d of %u arrived", found ? found->name : "?",
                    __builtin_popcount(gate->arrived), pim_barrier_count(run, gate));
    }
    describe_place(tasklet, text);
}

void pim_run_deadlocked(pim_run *run)
{
    pim_message waits = {""}, wait, next;
    for (uint32_t rest = run->unfinished; rest;) {
        uint32_t first = (uint32_t)__builtin_ctz(rest), last = first;
        describe_wait(run, &run->tasklets[first], &wait);
        for (rest &= rest - 1; rest >> (last + 1) & 1; rest &= rest - 1, last++) {
            describe_wait(run, &run->tasklets[last + 1], &next);
            if (strcmp(next.text, wait.text) != 0)
                break;
        }
        pim_explain(&waits, "%s%s%u", waits.text, *waits.text ? "; " : "", first);
        if (last > first)
            pim_explain(&waits, "%s to %u", waits.text, last);
        pim_explain(&waits, "%s %s", waits.text, wait.text);
    }
    pim_tasklet *first = &run->tasklets[__builtin_ctz(run->unfinished)];
    if (run->spinning)
        pim_fault(first, pim_requester(first), DEADLOCK, waits.text);
    pim_lapse_or_fault(first, LAPSE_ASLEEP, pim_requester(first), DEADLOCK, waits.text);
}
