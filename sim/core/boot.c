/* A module's life: a load, and the start and the end of each run. */
#include "sim/core/module.h"

#include <math.h>
#include <pim_fail.h>
#include <pim_random.h>
#include <stdlib.h>
#include <string.h>

#include "sim/check/check.h"
#include "sim/core/inspector.h"
#include "sim/dpu/dpu.h"

/* What UPMEM's runtime does in each tasklet before main, beyond the call. */
#define BOOT_INSTRUCTIONS 4

/* A run this long is worth prefetching for. */
#define BUSY_INSTRUCTIONS 20000

static uint32_t ticks(double cycles)
{
    return (uint32_t)lround(cycles * TICKS_PER_CYCLE);
}

void pim_chip_init(pim_chip *chip, const pim_profile *profile, const pim_simulator_options *options)
{
    *chip = (pim_chip){.wram_bytes = (uint32_t)profile->wram_bytes,
                       .mram_bytes = (uint32_t)profile->mram_bytes,
                       .clock_hz = (uint32_t)fmin(profile->clock_hz, UINT32_MAX),
                       .pipeline_cycles = (uint32_t)profile->pipeline_cycles,
                       .slot_ticks = ticks(profile->pipeline_cycles),
                       .limit_ticks = (uint64_t)profile->cycle_limit * TICKS_PER_CYCLE,
                       .strict = options->strict,
                       .lenient = options->warn != NULL,
                       .checking = options->check,
                       .profiling = options->profile_functions};
    for (uint32_t words = 1; words <= DMA_MOST_BYTES / 8; words++) {
        double bytes = 8.0 * words;
        chip->dma[words].latency_ticks =
            ticks(profile->dma_latency_cycles + bytes * profile->dma_latency_cycles_per_byte);
        chip->dma[words].busy_ticks =
            ticks(fmax(profile->dma_busy_cycles + bytes * profile->dma_busy_cycles_per_byte,
                       bytes * profile->dma_stream_cycles_per_byte));
    }
    uint32_t depth = chip->pipeline_cycles;
    for (uint32_t runnable = 0; runnable <= PIM_MOST_TASKLETS; runnable++) {
        uint32_t period = runnable > depth ? runnable : depth;
        chip->pace[runnable].stretch = (period << 16) / depth;
        chip->pace[runnable].shrink = (depth << 16) / period;
    }
}

bool pim_module_load(pim_module *module, const pim_chip *chip, pim_executable *program)
{
    const pim_contents *mram = &program->translation->mram;
    bool was_used = module->program || !module->wram_is_zero;
    module->program = NULL;
    if (!pim_mram_write(&module->mram, mram->offset, mram->data, mram->given_bytes) ||
        !pim_mram_clear(&module->mram, mram->offset + mram->given_bytes,
                        mram->size_bytes - mram->given_bytes))
        return false;
    if (!pim_check_load(module, chip, program, was_used))
        return false;
    module->program = program;
    free(module->own_code);
    module->own_code = NULL;
    module->dpu_code = program->dpu ? program->dpu->code : NULL;
    module->wram_is_stale = true;
    module->idle = (pim_idle_skip){0};
    module->heap_offset = program->translation->needs.wram_bytes;
    return true;
}

/* Put off until now, when the memory is about to be used and is worth having in the cache. */
uint8_t *pim_module_wram(pim_module *module, const pim_chip *chip)
{
    uint8_t *wram = module->wram;
    if (!module->wram_is_stale)
        return wram;
    const pim_translation *code = module->program->translation;
    const pim_contents *variables = &code->wram;
    memcpy(wram, variables->data, variables->given_bytes);
    if (!module->wram_is_zero)
        memset(wram + variables->given_bytes, 0, variables->size_bytes - variables->given_bytes);
    if (chip->strict)
        pim_fill_garbage(wram + variables->size_bytes, 0, chip->wram_bytes - variables->size_bytes,
                         random_next(&module->random_state));
    if (code->clock_offset != UINT32_MAX)
        memcpy(wram + code->clock_offset, &chip->clock_hz, sizeof chip->clock_hz);
    module->wram_is_stale = module->wram_is_zero = false;
    return wram;
}

void pim_module_free(pim_module *module)
{
    free(module->log);
    free(module->own_code);
    pim_shadows_free(module->shadows);
}

static void boot_tasklet(pim_run *run, uint32_t id)
{
    const uint32_t *bounds = &run->code->stack_bounds[id];
    uint32_t wram_bytes = run->chip->wram_bytes;
    pim_tasklet *tasklet = &run->tasklets[id];
    pim_context *context = &tasklet->context;
    memset(context, 0, offsetof(pim_context, callers));
    memset(&tasklet->run, 0, sizeof *tasklet - offsetof(pim_tasklet, run));
    for (unsigned log2 = 0; log2 < 3; log2++)
        context->wram_units[log2] = wram_bytes >> log2;
    context->stack_low = PIM_GUEST_WRAM + bounds[0];
    context->stack_bytes = bounds[1] - bounds[0];
    context->trap = pim_trap;
    context->r[PIM_SP] = PIM_GUEST_WRAM + bounds[1];
    context->r[PIM_TP] = id;
    tasklet->run = run;
    tasklet->id = id;
    tasklet->address = run->code->start_address;
    tasklet->surcharge = BOOT_INSTRUCTIONS;
    if (run->module->dpu_code)
        pim_dpu_set_up(tasklet);
}

static void reset(pim_run *run, pim_module *module, const pim_chip *chip)
{
    memset(run, 0, offsetof(pim_run, tasklets));
    memset(run->due, 0xff, sizeof run->due);
    run->first_due = UINT64_MAX;
    run->chip = chip;
    run->module = module;
    run->code = module->program->translation;
    run->wram = pim_module_wram(module, chip);
    run->error = PIM_OK;
    run->checked = module->shadows;
    run->observed = run->checked || chip->profiling;
    pim_watchdog_set(run);
    pim_page_prefetch_start(&run->prefetch, &module->mram);
    module->log_bytes = 0;
    module->log_overflowed = false;
}

static void boot_and_run(pim_run *run)
{
    uint32_t count = run->code->needs.tasklets, order[PIM_MOST_TASKLETS] = {0};
    for (uint32_t id = 0; id < count; id++) {
        uint64_t place =
            run->chip->strict ? scale_below(random_next(&run->module->random_state), id + 1) : id;
        order[id] = order[place];
        order[place] = id;
        boot_tasklet(run, id);
    }
    if (run->observed)
        pim_inspect_start(run);
    if (run->module->dpu_code) { /* its first tasklet starts the others */
        order[0] = 0;
        count = 1;
    }
    run->runnable = count;
    run->unfinished = (1u << count) - 1;
    for (uint32_t i = 0; i < count; i++)
        pim_tasklet_resume(&run->tasklets[order[i]]);
    pim_run_to_end(run);
    if (run->unfinished && !(run->module->dpu_code && pim_dpu_ends_asleep(run)))
        pim_run_deadlocked(run);
}

/* Thousands of modules have run since this one did. Its memory comes back much faster all at once
 * than one miss at a time. */
static void warm_up(const pim_module *module)
{
    pim_mram_prefetch_table(&module->mram);
    for (uint32_t offset = 0; offset < module->heap_offset; offset += PIM_CACHE_LINE_BYTES)
        __builtin_prefetch(module->wram + offset);
}

pim_error pim_module_run(pim_module *module, const pim_chip *chip, pim_run *run, bool watched)
{
    if (module->cost.instructions >= BUSY_INSTRUCTIONS)
        warm_up(module);
    reset(run, module, chip);
    run->watched = watched;
    if (setjmp(run->on_fault) == 0)
        boot_and_run(run);
    if (module->dpu_code && !pim_dpu_read_log(module) && run->error == PIM_OK)
        run->error = FAIL(&run->message, PIM_ERROR_HOST_MEMORY,
                          "the host has no memory left for the log of module %u", module->number);
    if (run->observed)
        pim_inspect_end(run);
    module->counted = pim_run_counter(run);
    module->other_count += module->counts_both ? run->instructions - run->other_origin : 0;
    module->cost.cycles = (run->now + TICKS_PER_CYCLE - 1) / TICKS_PER_CYCLE;
    module->cost.instructions = run->instructions;
    module->cost.dma_bytes = run->dma_bytes;
    module->faulted = run->error != PIM_OK;
    return run->error;
}
