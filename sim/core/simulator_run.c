/* A launch: the host's threads share out the modules. Whatever is reported comes from the module
 * with the lowest number, so it does not depend on how they shared them. */
#include <omp.h>
#include <pim_fail.h>
#include <stdlib.h>
#include <string.h>

#include "sim/core/simulator_state.h"
#include "sim/machine/link.h"
#include "sim/profiler/profiler.h"

static pim_error hire_workers(pim_simulator *simulator, int count, pim_message *why)
{
    if (count > simulator->worker_count) {
        free(simulator->workers);
        free(simulator->spare_wram);
        simulator->spare_wram = malloc((size_t)count * pim_wram_and_slack_bytes(&simulator->chip));
        simulator->workers =
            aligned_alloc(_Alignof(pim_worker), (size_t)count * sizeof(pim_worker));
        simulator->worker_count = simulator->workers && simulator->spare_wram ? count : 0;
        if (simulator->worker_count == 0)
            return FAIL(why, PIM_ERROR_HOST_MEMORY, "the host has no memory for %d threads", count);
    }
    for (int i = 0; i < count; i++) {
        pim_worker *worker = &simulator->workers[i];
        worker->cost = (pim_launch_cost){0};
        worker->error = PIM_OK;
        worker->failed_module = UINT32_MAX;
        worker->run.lapses = simulator->told_lapses;
        worker->run.inspector_place = &simulator->inspectors[i];
    }
    return PIM_OK;
}

static void add_cost(pim_launch_cost *sum, const pim_launch_cost *part)
{
    sum->instructions += part->instructions;
    sum->dma_bytes += part->dma_bytes;
    sum->total_cycles += part->total_cycles;
    sum->skipped_modules += part->skipped_modules;
    if (part->slowest_cycles > sum->slowest_cycles)
        sum->slowest_cycles = part->slowest_cycles;
}

/* Returns the module's cycles. */
static uint64_t run_module(pim_simulator *simulator, pim_worker *worker, pim_module *module)
{
    pim_run *run = &worker->run;
    uint8_t *spare_wram = simulator->spare_wram + (size_t)(worker - simulator->workers) *
                                                      pim_wram_and_slack_bytes(&simulator->chip);
    bool skipped;
    pim_error error =
        pim_module_run_unless_idle(module, &simulator->chip, run, spare_wram, &skipped);
    uint64_t cycles = module->cost.cycles;
    add_cost(&worker->cost, &(pim_launch_cost){.instructions = module->cost.instructions,
                                               .dma_bytes = module->cost.dma_bytes,
                                               .slowest_cycles = cycles,
                                               .total_cycles = cycles,
                                               .skipped_modules = skipped});
    if (error != PIM_OK && module->number < worker->failed_module) {
        worker->error = error;
        worker->failed_module = module->number;
        worker->message = run->message;
    }
    return cycles;
}

static void tell_lapses(pim_simulator *simulator, int threads)
{
    for (unsigned lapse = 0; lapse < LAPSE_COUNT; lapse++) {
        const pim_run *first = NULL;
        for (int i = 0; i < threads; i++) {
            const pim_run *run = &simulator->workers[i].run;
            if ((run->lapses & ~simulator->told_lapses & 1u << lapse) &&
                (!first || run->warned_module[lapse] < first->warned_module[lapse]))
                first = run;
        }
        if (first) {
            simulator->told_lapses |= 1u << lapse;
            simulator->options.warn(simulator->options.warn_context, first->warnings[lapse].text);
        }
    }
}

/* Once a module has run into the cycle limit, later ones are passed over: each could take minutes
 * to do the same. */
static void run_modules(pim_simulator *simulator, pim_span span, int threads, uint64_t *cycles_of)
{
    uint32_t runaway = UINT32_MAX;
#pragma omp parallel for num_threads(threads) schedule(dynamic, 2)
    for (uint32_t i = 0; i < span.count; i++) {
        pim_worker *worker = &simulator->workers[omp_get_thread_num()];
        pim_module *module = &simulator->modules[span.first + i];
        if (i > __atomic_load_n(&runaway, __ATOMIC_RELAXED)) {
            module->faulted = true;
            module->idle = (pim_idle_skip){0};
            module->log_bytes = 0;
            continue;
        }
        uint64_t cycles = run_module(simulator, worker, module);
        if (cycles_of)
            cycles_of[i] += cycles;
        if (module->faulted && worker->run.now > simulator->chip.limit_ticks)
            __atomic_store_n(&runaway, i, __ATOMIC_RELAXED);
    }
}

pim_error pim_simulator_run(pim_simulator *simulator, pim_span span, pim_launch_cost *cost,
                            pim_message *why)
{
    *cost = (pim_launch_cost){.module_cycles = cost->module_cycles};
    for (uint32_t i = 0; i < span.count; i++)
        if (!simulator->modules[span.first + i].program)
            return FAIL(why, PIM_ERROR_STATE, "module %u has no program", span.first + i);
    int threads = span.count > 1 ? omp_get_max_threads() : 1;
    threads = threads < MOST_WORKERS ? threads : MOST_WORKERS;
    TRY(hire_workers(simulator, threads, why));
    if (simulator->profiler)
        pim_profiler_launch_start(simulator->profiler);
    run_modules(simulator, span, threads, cost->module_cycles);

    const pim_worker *failed = simulator->workers;
    for (int i = 0; i < threads; i++) {
        add_cost(cost, &simulator->workers[i].cost);
        if (simulator->workers[i].failed_module < failed->failed_module)
            failed = &simulator->workers[i];
    }
    cost->duration_s = (double)cost->slowest_cycles / simulator->profile.clock_hz +
                       pim_link_launch_s(&simulator->profile, span.count);
    if (simulator->profiler)
        pim_profiler_launch_end(simulator->profiler, span, cost);
    tell_lapses(simulator, threads);
    return failed->error == PIM_OK ? PIM_OK : FAIL(why, failed->error, "%s", failed->message.text);
}
