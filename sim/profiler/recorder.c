#include "sim/profiler/recorder.h"

#include <stdlib.h>
#include <string.h>

#include "sim/core/inspector.h"

#define FIRST_CAPACITY 1024

static uint32_t *slot_of(const pim_recorder *recorder, pim_site site)
{
    uint32_t mask = 2 * recorder->row_capacity - 1;
    uint32_t slot = (uint32_t)(site * 0x9e3779b97f4a7c15u >> 32) & mask;
    while (recorder->slots[slot] && recorder->rows[recorder->slots[slot]].site != site)
        slot = (slot + 1) & mask;
    return &recorder->slots[slot];
}

static void grow(pim_run *run, pim_recorder *recorder)
{
    uint32_t capacity = recorder->row_capacity ? 2 * recorder->row_capacity : FIRST_CAPACITY;
    pim_site_costs *rows = realloc(recorder->rows, capacity * sizeof *rows);
    recorder->rows = rows ? rows : recorder->rows;
    uint32_t *slots = rows ? calloc(2 * (size_t)capacity, sizeof *slots) : NULL;
    if (!slots)
        pim_fault_host_memory(run, "profile");
    free(recorder->slots);
    recorder->slots = slots;
    recorder->row_capacity = capacity;
    for (uint32_t row = 1; row <= recorder->row_count; row++)
        *slot_of(recorder, rows[row].site) = row;
}

static uint32_t row_of(pim_run *run, pim_recorder *recorder, pim_site site)
{
    if (recorder->row_count + 1 >= recorder->row_capacity)
        grow(run, recorder);
    uint32_t *slot = slot_of(recorder, site);
    if (!*slot) {
        *slot = ++recorder->row_count;
        recorder->rows[*slot] = (pim_site_costs){.site = site};
    }
    return *slot;
}

static pim_account *account_of(const pim_tasklet *tasklet)
{
    return &tasklet->run->recorder->accounts[tasklet->id];
}

static uint64_t *costs_of(const pim_tasklet *tasklet)
{
    return tasklet->run->recorder->rows[account_of(tasklet)->row].costs.of;
}

void pim_record_start(pim_run *run)
{
    pim_recorder *recorder = run->inspector->recorder;
    if (!recorder && !(recorder = run->inspector->recorder = calloc(1, sizeof *recorder)))
        pim_fault_host_memory(run, "profile");
    if (run->chip->tracing && !recorder->running &&
        !(recorder->running = malloc(sizeof(pim_timeline))))
        pim_fault_host_memory(run, "trace");
    if (run->chip->tracing && !recorder->slowest &&
        !(recorder->slowest = calloc(1, sizeof(pim_timeline))))
        pim_fault_host_memory(run, "trace");
    if (recorder->running)
        pim_timeline_start(recorder->running, run->module->number, run->code->needs.tasklets);
    uint32_t start = (run->code->start_address - PIM_GUEST_IRAM) / 4;
    for (uint32_t id = 0; id < run->code->needs.tasklets; id++)
        recorder->accounts[id].row =
            row_of(run, recorder, pim_site_of(run->tasklets[id].node, start));
    run->recorder = recorder;
}

void pim_record_end(pim_run *run)
{
    pim_recorder *recorder = run->recorder;
    uint64_t cycles = (run->now + TICKS_PER_CYCLE - 1) / TICKS_PER_CYCLE, now = run->now;
    run->now = cycles * TICKS_PER_CYCLE;
    for (uint32_t id = 0; id < run->code->needs.tasklets; id++)
        if ((~run->unfinished | run->sleeping | run->spinning) >> id & 1)
            pim_record_wait(&run->tasklets[id],
                            run->spinning >> id & 1 ? PIM_SPINNING : PIM_STOPPED);
    recorder->tasklet_ticks += run->now * run->code->needs.tasklets;
    run->now = now;
    pim_timeline *ended = recorder->running;
    if (!ended)
        return;
    ended->end_ticks = cycles * TICKS_PER_CYCLE;
    if (pim_timeline_is_slower(ended, recorder->slowest)) {
        recorder->running = recorder->slowest;
        recorder->slowest = ended;
    }
}

void pim_record_turn_start(pim_tasklet *tasklet)
{
    pim_account *account = account_of(tasklet);
    account->budget = tasklet->context.budget;
    account->surcharge = account->owed_count = account->owed_paid = 0;
}

static void settle(const pim_tasklet *tasklet, int32_t budget)
{
    pim_account *account = account_of(tasklet);
    costs_of(tasklet)[MEASURE_INSTRUCTIONS] +=
        (uint32_t)(account->budget - budget) + tasklet->surcharge - account->surcharge;
    account->budget = budget;
    account->surcharge = tasklet->surcharge;
    while (account->owed_count < tasklet->owed_dmas)
        account->owed_rows[account->owed_count++ % MOST_OWED_DMAS] = account->row;
}

void pim_record_turn_end(pim_tasklet *tasklet)
{
    settle(tasklet, tasklet->context.budget);
}

void pim_record_line(pim_context *context, uint32_t position, int32_t budget)
{
    pim_tasklet *tasklet = (pim_tasklet *)context;
    settle(tasklet, budget);
    account_of(tasklet)->row =
        row_of(tasklet->run, tasklet->run->recorder, pim_site_of(tasklet->node, position));
}

void pim_record_issue(const pim_tasklet *tasklet, uint64_t instructions, uint64_t spins)
{
    costs_of(tasklet)[MEASURE_INSTRUCTIONS] += instructions;
    costs_of(tasklet)[MEASURE_SPINS] += spins;
}

void pim_record_wait(const pim_tasklet *tasklet, pim_activity activity)
{
    pim_recorder *recorder = tasklet->run->recorder;
    uint64_t ticks = tasklet->run->now - tasklet->waiting_since;
    if (activity == PIM_STOPPED)
        recorder->stopped_ticks += ticks;
    else
        costs_of(tasklet)[activity == PIM_SPINNING ? MEASURE_LOCK_WAIT : MEASURE_BARRIER_WAIT] +=
            ticks;
    if (recorder->running)
        pim_timeline_add(recorder->running, tasklet->id, activity, tasklet->waiting_since,
                         tasklet->run->now);
}

void pim_record_dma(const pim_tasklet *tasklet, uint32_t bytes, uint64_t end_ticks)
{
    const pim_run *run = tasklet->run;
    pim_account *account = account_of(tasklet);
    uint32_t row = tasklet->step == STEP_OWED_DMA
                       ? account->owed_rows[account->owed_paid++ % MOST_OWED_DMAS]
                       : account->row;
    uint64_t *costs = run->recorder->rows[row].costs.of;
    costs[MEASURE_DMA_WAIT] += end_ticks - run->now;
    costs[MEASURE_DMA_BYTES] += bytes;
    costs[MEASURE_DMA_TRANSFERS]++;
    costs[MEASURE_DMA_BUSY] += run->chip->dma[bytes / 8].busy_ticks;
    if (run->recorder->running)
        pim_timeline_add(run->recorder->running, tasklet->id, PIM_AT_DMA, run->now, end_ticks);
}

void pim_recorder_reset(pim_recorder *recorder)
{
    if (recorder->slots)
        memset(recorder->slots, 0, 2 * (size_t)recorder->row_capacity * sizeof *recorder->slots);
    recorder->row_count = 0;
    recorder->tasklet_ticks = recorder->stopped_ticks = 0;
}

void pim_recorder_free(pim_recorder *recorder)
{
    if (!recorder)
        return;
    free(recorder->rows);
    free(recorder->slots);
    free(recorder->running);
    free(recorder->slowest);
    free(recorder);
}
