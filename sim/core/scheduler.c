/* Time in a module.
 *
 * A tasklet runs its code in one go up to its next step, such as a DMA or a lock. The step then
 * falls due when the pipeline would have issued those instructions: each runnable tasklet issues
 * one every max(11, runnable) cycles. Steps, and the ends of DMAs, happen in order of time.
 *
 *     run code, prefetch      step: queue the DMA       its end: copy, run code
 *            |--- instructions ---|--- wait --- latency ---|
 *
 * Other tasklets run between a prefetch and its copy, which hides the host's cache misses.
 *
 * With at most 12 tasklets, the pipeline is never full while a DMA is under way. The end of a DMA
 * then affects nobody else's timing, so it is taken at once, as part of the step that starts it.
 * That gives the same times from half as many events, in an order that the host can predict.
 */
#include <pim_random.h>
#include <string.h>

#include "sim/check/check.h"
#include "sim/dpu/dpu.h"
#include "sim/profiler/recorder.h"
#include "sim/stepper/stepper.h"

#define ID_BITS 5
#define NEVER UINT64_MAX
#define MOST_TASKLETS_TIMED_AHEAD 12

/* A tasklet that takes no step gives way after so many instructions, so that one which polls a
 * variable lets another set it. In strict mode a turn is shorter, and random. */
#define TURN_INSTRUCTIONS 2048
#define STRICT_TURN_INSTRUCTIONS 256

#define MOST_PREFETCHED_BYTES 512

#define RARELY(condition) __builtin_expect(!!(condition), 0)
#define HOT static inline __attribute__((always_inline))

HOT uint64_t earlier(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

HOT uint64_t later(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

/* The tasklet issues instructions, starting when the progress is `from`. */
HOT void fall_due(pim_run *run, pim_tasklet *tasklet, uint64_t from, uint32_t instructions)
{
    uint64_t due = (from + instructions * run->chip->slot_ticks) << ID_BITS | tasklet->id;
    tasklet->issuing_since = from;
    run->instructions += instructions;
    run->due[tasklet->id] = due;
    /* A branch, not a minimum, so that the host need not wait for this turn to begin the next. */
    if (RARELY(due < run->first_due))
        *(volatile uint64_t *)&run->first_due = due;
}

void pim_tasklet_delay(pim_tasklet *tasklet, uint32_t instructions, uint32_t step)
{
    tasklet->step = step;
    fall_due(tasklet->run, tasklet, tasklet->run->progress, instructions);
}

uint64_t pim_run_issued(const pim_run *run)
{
    uint64_t issued = run->instructions;
    for (uint32_t id = 0; id < run->code->needs.tasklets; id++)
        if (run->due[id] != NEVER)
            issued -= ((run->due[id] >> ID_BITS) -
                       later(run->progress, run->tasklets[id].issuing_since)) /
                      run->chip->slot_ticks;
    return issued;
}

/* Spreads the owed DMAs evenly over the instructions of the turn. */
static void issue_until_owed_dma(pim_run *run, pim_tasklet *tasklet, uint64_t from)
{
    uint32_t instructions = tasklet->unissued_instructions / (tasklet->owed_dmas + 1);
    tasklet->unissued_instructions -= instructions;
    tasklet->step = tasklet->owed_dmas ? STEP_OWED_DMA : tasklet->final_step;
    fall_due(run, tasklet, from, instructions);
}

HOT void prepare_dma(pim_run *run, pim_tasklet *tasklet)
{
    const uint32_t *operands = tasklet->context.operands;
    uint64_t wram_end = (uint64_t)(operands[0] - PIM_GUEST_WRAM) + operands[2];
    uint64_t mram_end = (uint64_t)(operands[1] & ~PIM_GUEST_MRAM) + operands[2];
    if (RARELY((operands[0] | operands[1] | operands[2]) % 8 != 0 ||
               operands[2] - 1 >= DMA_MOST_BYTES || wram_end > run->chip->wram_bytes ||
               mram_end > run->chip->mram_bytes))
        pim_dma_refuse(tasklet);
    uint32_t start = operands[1] & ~PIM_GUEST_MRAM, bytes = operands[2];
    uint8_t *place = pim_mram_find(&run->module->mram, start, bytes);
    tasklet->dma_place = place;
    if (RARELY(!place))
        return;
    pim_page_prefetch_note(&run->prefetch, &run->module->mram, start);
    /* Most transfers are short, and a loop over their lines would be mispredicted. */
    __builtin_prefetch(place);
    __builtin_prefetch(place + bytes / 2);
    __builtin_prefetch(place + bytes - 1);
    if (bytes > 2 * PIM_CACHE_LINE_BYTES)
        for (uint32_t offset = PIM_CACHE_LINE_BYTES; offset < earlier(bytes, MOST_PREFETCHED_BYTES);
             offset += PIM_CACHE_LINE_BYTES)
            __builtin_prefetch(place + offset);
}

/* Runs code until it returns to here. `last` is an instruction to blame if there is none. */
HOT uint32_t enter(pim_run *run, pim_tasklet *tasklet, uint32_t address, uint32_t last, bool plain)
{
    uint32_t position = (address - PIM_GUEST_IRAM) / 4;
    if (RARELY(position >= run->code->instruction_count || !run->code->entries[position].code))
        pim_fault(tasklet, last,
                  "a call or return here or soon after went to 0x%x, where no code starts: a bad "
                  "function pointer, or an overwritten stack",
                  address & ~3u);
    if (!plain && run->observed)
        return run->module->dpu_code ? pim_dpu_run_observed(tasklet, position)
                                     : pim_step(&tasklet->context, run->code, run->wram, address);
    const pim_entry *entry = &run->code->entries[position];
    return entry->code(&tasklet->context, run->wram, entry->label);
}

/* Returns the instructions of the turn, and leaves the next step in the tasklet. */
HOT uint32_t take_turn(pim_run *run, pim_tasklet *tasklet, bool plain)
{
    pim_context *context = &tasklet->context;
    int32_t turn = TURN_INSTRUCTIONS;
    if (!plain && run->chip->strict)
        turn = (int32_t)(random_next(&run->module->random_state) % STRICT_TURN_INSTRUCTIONS);
    context->budget = turn;
    uint32_t address = tasklet->address, last = address;
    if (!plain && run->recorder)
        pim_record_turn_start(tasklet);
    do {
        uint32_t next = enter(run, tasklet, address, last, plain);
        last = address;
        address = next;
    } while (!(address & PIM_HAS_REQUEST) && context->budget >= 0);
    tasklet->address = address & ~3u;
    tasklet->step = RARELY(!(address & PIM_HAS_REQUEST)) ? STEP_CARRY_ON : context->request & 0xff;
    if (!plain && run->recorder)
        pim_record_turn_end(tasklet);
    if (!plain && run->checked && tasklet->step < PIM_REQUEST_COUNT)
        pim_check_request(tasklet);
    uint32_t instructions = (uint32_t)(turn - context->budget) + tasklet->surcharge;
    tasklet->surcharge = 0;
    return instructions;
}

/* `plain` is a constant. If it is true, the run is not strict, observed or watched. */
HOT void resume(pim_run *run, pim_tasklet *tasklet, uint64_t from, bool plain)
{
    if (RARELY(run->now > run->alarm_ticks))
        pim_watchdog_look(tasklet);
    uint32_t instructions = take_turn(run, tasklet, plain);
    if (tasklet->step <= PIM_REQUEST_WRITE)
        prepare_dma(run, tasklet);
    if (RARELY(tasklet->owed_dmas)) {
        tasklet->unissued_instructions = instructions;
        tasklet->final_step = tasklet->step;
        issue_until_owed_dma(run, tasklet, from);
    } else {
        fall_due(run, tasklet, from, instructions);
    }
}

void pim_tasklet_resume(pim_tasklet *tasklet)
{
    resume(tasklet->run, tasklet, tasklet->run->progress, false);
}

HOT bool is_dma(uint32_t step)
{
    return step <= PIM_REQUEST_WRITE || step == STEP_OWED_DMA || step == STEP_CODE_DMA;
}

/* Returns when it will end. The engine takes transfers in order, and is free for the next before a
 * short one has ended. */
HOT uint64_t start_dma(pim_run *run, const pim_tasklet *tasklet, bool plain)
{
    uint32_t bytes = tasklet->step == STEP_OWED_DMA ? 8 : tasklet->context.operands[2];
    uint64_t start = later(run->now, run->dma_free_at);
    run->dma_free_at = start + run->chip->dma[bytes / 8].busy_ticks;
    run->dma_last_end = later(start + run->chip->dma[bytes / 8].latency_ticks, run->dma_last_end);
    run->dma_bytes += bytes;
    if (!plain && run->recorder)
        pim_record_dma(tasklet, bytes, run->dma_last_end);
    return run->dma_last_end;
}

static void end_dma_without_copy(pim_run *run, pim_tasklet *tasklet, uint64_t from)
{
    if (tasklet->step == STEP_CODE_DMA) {
        resume(run, tasklet, from, false);
        return;
    }
    tasklet->owed_dmas--;
    issue_until_owed_dma(run, tasklet, from);
}

/* `from` is the progress at its end. */
HOT void end_dma(pim_run *run, pim_tasklet *tasklet, uint64_t from, bool plain)
{
    if (RARELY(tasklet->step > PIM_REQUEST_WRITE)) {
        end_dma_without_copy(run, tasklet, from);
        return;
    }
    if (!plain && run->checked)
        pim_check_dma(tasklet);
    const uint32_t *operands = tasklet->context.operands;
    uint8_t *wram = run->wram + (operands[0] - PIM_GUEST_WRAM), *mram = tasklet->dma_place;
    bool reads = tasklet->step == PIM_REQUEST_READ;
    if (RARELY(!mram))
        pim_dma_copy_scattered(tasklet);
    else
        memcpy(reads ? wram : mram, reads ? mram : wram, operands[2]);
    if (!plain)
        pim_run_note_mram(run, operands[1] & ~PIM_GUEST_MRAM, operands[2], !reads);
    resume(run, tasklet, from, plain);
}

/* `tasklets` is a constant multiple of 4, so that this has no branches. */
HOT pim_tasklet *take_first_due(pim_run *run, uint32_t tasklets)
{
    uint32_t id = run->first_due % (1u << ID_BITS);
    /* Measured from just after it, the one taken wraps round to be the last. So these loads need
     * not wait for the store that removes it. */
    uint64_t after = run->first_due + 1, wait = NEVER, *due = run->due;
#pragma GCC unroll 6
    for (uint32_t i = 0; i < tasklets; i += 4)
        wait = earlier(wait, earlier(earlier(due[i] - after, due[i + 1] - after),
                                     earlier(due[i + 2] - after, due[i + 3] - after)));
    due[id] = NEVER;
    run->first_due = after + wait;
    pim_tasklet *tasklet = &run->tasklets[id];
    __asm__("" : "+r"(tasklet)); /* or gcc works out each field's address from the number again */
    return tasklet;
}

static void take_other_step(pim_tasklet *tasklet)
{
    if (tasklet->step == STEP_CARRY_ON)
        pim_tasklet_resume(tasklet);
    else
        pim_tasklet_serve(tasklet);
}

static void run_with_queued_dmas(pim_run *run)
{
    const pim_chip *chip = run->chip;
    for (;;) {
        uint64_t step_at = run->first_due >> ID_BITS;
        if (run->dma_head != run->dma_tail) {
            uint64_t dma = run->dma_queue[run->dma_head % DMA_QUEUE_SLOTS], end = dma >> ID_BITS;
            uint64_t reached =
                run->progress + ((end - run->now) * chip->pace[run->runnable].shrink >> 16);
            if (reached < step_at) {
                run->now = end;
                run->progress = reached;
                run->dma_head++;
                run->runnable++;
                end_dma(run, &run->tasklets[dma % (1u << ID_BITS)], reached, false);
                continue;
            }
        } else if (run->first_due == NEVER) {
            return;
        }
        run->now += (step_at - run->progress) * chip->pace[run->runnable].stretch >> 16;
        run->progress = step_at;
        pim_tasklet *tasklet = take_first_due(run, PIM_MOST_TASKLETS);
        if (!is_dma(tasklet->step)) {
            take_other_step(tasklet);
            continue;
        }
        run->dma_queue[run->dma_tail++ % DMA_QUEUE_SLOTS] =
            start_dma(run, tasklet, false) << ID_BITS | tasklet->id;
        run->runnable--;
    }
}

HOT void run_with_dmas_timed_ahead(pim_run *run, bool plain)
{
    const pim_chip *chip = run->chip;
    uint64_t dmas_end_at = 0; /* in progress */
    while (run->first_due != NEVER) {
        uint64_t step_at = run->first_due >> ID_BITS;
        uint64_t unshared_until = earlier(step_at, later(dmas_end_at, run->progress));
        run->now += unshared_until - run->progress +
                    ((step_at - unshared_until) * chip->pace[run->runnable].stretch >> 16);
        run->progress = step_at;
        pim_tasklet *tasklet = take_first_due(run, MOST_TASKLETS_TIMED_AHEAD);
        if (RARELY(!is_dma(tasklet->step))) {
            take_other_step(tasklet);
            continue;
        }
        dmas_end_at = step_at + (start_dma(run, tasklet, plain) - run->now);
        end_dma(run, tasklet, dmas_end_at, plain);
    }
}

void pim_run_to_end(pim_run *run)
{
    uint32_t tasklets = run->code->needs.tasklets;
    if (tasklets > MOST_TASKLETS_TIMED_AHEAD || tasklets > run->chip->pipeline_cycles + 1)
        run_with_queued_dmas(run);
    else if (run->chip->strict || run->observed || run->watched)
        run_with_dmas_timed_ahead(run, false);
    else
        run_with_dmas_timed_ahead(run, true);
}
