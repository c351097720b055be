#include <pim_fail.h>
#include <stdlib.h>

#include "sim/profiler/state.h"

pim_error pim_profiler_open(pim_chip *chip, pim_inspector *const *inspectors,
                            size_t inspector_count, pim_profiler **profiler, pim_message *why)
{
    pim_profiler *opened = calloc(1, sizeof *opened);
    if (!opened)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "the host has no memory for a simulator");
    *opened =
        (pim_profiler){.chip = chip, .inspectors = inspectors, .inspector_count = inspector_count};
    pim_error error = pim_outputs_open(opened, chip, why);
    *profiler = error == PIM_OK && chip->profiling ? opened : NULL;
    if (!*profiler)
        pim_profiler_close(opened);
    return error;
}

void pim_profiler_close(pim_profiler *profiler)
{
    if (!profiler)
        return;
    pim_outputs_close(profiler);
    pim_trace_free(&profiler->trace);
    for (unsigned kind = 0; kind < TABLE_COUNT; kind++)
        free(profiler->tables[kind].rows);
    free(profiler);
}

static void outdate_tables(pim_profiler *profiler)
{
    for (unsigned kind = 0; kind < TABLE_COUNT; kind++)
        profiler->tables[kind].is_current = false;
}

void pim_profiler_reset(pim_profiler *profiler)
{
    for (size_t thread = 0; thread < profiler->inspector_count; thread++) {
        if (!pim_recorder_of(profiler, thread))
            continue;
        pim_recorder_reset(pim_recorder_of(profiler, thread));
        pim_call_tree *tree = &profiler->inspectors[thread]->tree;
        for (uint32_t node = 1; node <= tree->count; node++)
            tree->nodes[node].calls = 0;
    }
    profiler->launches = profiler->time_cycles = profiler->total_cycles = 0;
    profiler->mean_cycles = 0;
    outdate_tables(profiler);
    if (profiler->trace.out)
        pim_trace_start(&profiler->trace);
}

void pim_profiler_event(pim_profiler *profiler, pim_event_kind kind, pim_span span, uint64_t bytes,
                        double duration_s)
{
    if (profiler->trace.out)
        pim_trace_event(&profiler->trace, kind, span, bytes, duration_s);
}

void pim_profiler_launch_start(pim_profiler *profiler)
{
    __atomic_store_n(&profiler->is_launching, true, __ATOMIC_SEQ_CST);
    outdate_tables(profiler);
}

void pim_profiler_launch_end(pim_profiler *profiler, pim_span span, const pim_launch_cost *cost)
{
    profiler->launches++;
    profiler->time_cycles += cost->slowest_cycles;
    profiler->total_cycles += cost->total_cycles;
    profiler->mean_cycles += span.count ? (double)cost->total_cycles / span.count : 0;
    if (profiler->trace.out) {
        const pim_timeline *slowest = NULL;
        for (size_t thread = 0; thread < profiler->inspector_count; thread++) {
            const pim_recorder *recorder = pim_recorder_of(profiler, thread);
            if (recorder && recorder->slowest && pim_timeline_is_slower(recorder->slowest, slowest))
                slowest = recorder->slowest;
        }
        pim_trace_launch(&profiler->trace, span, cost, slowest, profiler->chip->clock_hz);
        for (size_t thread = 0; thread < profiler->inspector_count; thread++)
            if (pim_recorder_of(profiler, thread) && pim_recorder_of(profiler, thread)->slowest)
                pim_recorder_of(profiler, thread)->slowest->tasklets = 0;
    }
    __atomic_store_n(&profiler->is_launching, false, __ATOMIC_SEQ_CST);
}

bool pim_profiler_function(pim_profiler *profiler, size_t position, pim_function_cost *cost)
{
    const pim_table *table = pim_profiler_table(profiler, BY_FUNCTION);
    if (position >= table->count)
        return false;
    const uint64_t *of = table->rows[position].costs.of;
    *cost = (pim_function_cost){
        table->rows[position].at.function, of[MEASURE_INSTRUCTIONS] + of[MEASURE_SPINS],
        of[MEASURE_DMA_TRANSFERS], of[MEASURE_DMA_BYTES], pim_whole_cycles(of[MEASURE_DMA_BUSY])};
    return true;
}

bool pim_profiler_line(pim_profiler *profiler, size_t position, pim_line_cost *cost)
{
    const pim_table *table = pim_profiler_table(profiler, BY_LINE);
    if (position >= table->count)
        return false;
    const pim_row *row = &table->rows[position];
    const uint64_t *of = row->costs.of;
    *cost = (pim_line_cost){.function = row->at.function,
                            .file = row->at.debug->files[row->at.file].name,
                            .line = row->at.line,
                            .instructions = of[MEASURE_INSTRUCTIONS],
                            .spin_instructions = of[MEASURE_SPINS],
                            .dma_wait_cycles = pim_whole_cycles(of[MEASURE_DMA_WAIT]),
                            .barrier_wait_cycles = pim_whole_cycles(of[MEASURE_BARRIER_WAIT]),
                            .dma_bytes = of[MEASURE_DMA_BYTES],
                            .cycles = (uint64_t)(row->cycles + 0.5)};
    return true;
}
