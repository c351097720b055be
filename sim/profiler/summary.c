/* Where the time went, and what that says about the program. */
#include <math.h>
#include <string.h>

#include "sim/profiler/state.h"

#define LINES_SHOWN 5

/* A resource bounds a program if it does useful work for this share of the time. */
#define SATURATED 0.8

static double ratio(double part, double whole)
{
    return whole > 0 ? part / whole : 0;
}

static const char *bound_of(const pim_summary *s)
{
    double useful = ratio((double)s->instructions, (double)s->total_cycles);
    double uneven_cycles = s->barrier_wait_cycles + s->stopped_cycles;
    double most =
        fmax(fmax(s->lock_wait_cycles, uneven_cycles), fmax(s->dma_wait_cycles, s->running_cycles));
    if (s->total_cycles == 0)
        return "nothing: no program has run";
    if (s->imbalance >= 2)
        return "imbalance: most modules wait for the slowest";
    if (fmax(useful, s->dma_busy) >= SATURATED)
        return useful >= s->dma_busy ? "the pipeline: only fewer instructions will help"
                                     : "the DMA engine: move fewer bytes, in fewer transfers";
    if (s->lock_wait_cycles >= most / 2)
        return "locks: tasklets spin while they wait for a mutex";
    if (uneven_cycles == most)
        return "uneven tasklets: they wait at barriers, or finish early";
    return s->dma_wait_cycles == most ? "the latency of DMA: use longer transfers or more tasklets"
                                      : "too few running tasklets to fill the pipeline";
}

pim_summary pim_profiler_summary(const pim_profiler *profiler)
{
    pim_costs all = {0};
    uint64_t tasklet_ticks = 0, stopped_ticks = 0;
    for (size_t thread = 0; thread < profiler->inspector_count; thread++) {
        const pim_recorder *recorder = pim_recorder_of(profiler, thread);
        for (uint32_t row = 1; recorder && row <= recorder->row_count; row++)
            pim_costs_add(&all, &recorder->rows[row].costs);
        tasklet_ticks += recorder ? recorder->tasklet_ticks : 0;
        stopped_ticks += recorder ? recorder->stopped_ticks : 0;
    }
    double cycles = (double)profiler->total_cycles;
    pim_summary s = {.launches = profiler->launches,
                     .time_cycles = profiler->time_cycles,
                     .total_cycles = profiler->total_cycles,
                     .instructions = all.of[MEASURE_INSTRUCTIONS],
                     .spin_instructions = all.of[MEASURE_SPINS],
                     .pipeline_busy = ratio(
                         (double)(all.of[MEASURE_INSTRUCTIONS] + all.of[MEASURE_SPINS]), cycles),
                     .dma_busy = ratio((double)all.of[MEASURE_DMA_BUSY] / TICKS_PER_CYCLE, cycles),
                     .imbalance = ratio((double)profiler->time_cycles, profiler->mean_cycles),
                     .dma_wait_cycles = (double)all.of[MEASURE_DMA_WAIT] / TICKS_PER_CYCLE,
                     .lock_wait_cycles = (double)all.of[MEASURE_LOCK_WAIT] / TICKS_PER_CYCLE,
                     .barrier_wait_cycles = (double)all.of[MEASURE_BARRIER_WAIT] / TICKS_PER_CYCLE,
                     .stopped_cycles = (double)stopped_ticks / TICKS_PER_CYCLE};
    s.running_cycles = fmax(0, (double)tasklet_ticks / TICKS_PER_CYCLE - s.dma_wait_cycles -
                                   s.lock_wait_cycles - s.barrier_wait_cycles - s.stopped_cycles);
    s.bound = bound_of(&s);
    return s;
}

static const char *main_cost_of(const pim_row *row)
{
    const uint64_t *of = row->costs.of;
    double half_ticks = row->cycles * TICKS_PER_CYCLE / 2;
    return (double)of[MEASURE_LOCK_WAIT] > half_ticks      ? "spinning"
           : (double)of[MEASURE_DMA_WAIT] > half_ticks     ? "DMA"
           : (double)of[MEASURE_BARRIER_WAIT] > half_ticks ? "barrier"
                                                           : "running";
}

void pim_summary_write(pim_profiler *profiler, const char *prefix, FILE *out)
{
#define SAY(format, ...) ((void)fprintf(out, "%s" format "\n", prefix, __VA_ARGS__))
    pim_summary s = pim_profiler_summary(profiler);
    double percent = ratio(100, s.running_cycles + s.dma_wait_cycles + s.lock_wait_cycles +
                                    s.barrier_wait_cycles + s.stopped_cycles);
    SAY("bound by %s", s.bound);
    SAY("  launches    %llu, taking %llu cycles; the slowest module takes %.2f times the mean",
        (unsigned long long)s.launches, (unsigned long long)s.time_cycles, s.imbalance);
    SAY("  pipeline    %.1f%% busy: %llu instructions, and %llu more spent spinning",
        100 * s.pipeline_busy, (unsigned long long)s.instructions,
        (unsigned long long)s.spin_instructions);
    SAY("  DMA engine  %.1f%% busy", 100 * s.dma_busy);
    SAY("  tasklets    %.1f%% running, %.1f%% at a DMA, %.1f%% at a lock, %.1f%% at a barrier, "
        "%.1f%% finished",
        s.running_cycles * percent, s.dma_wait_cycles * percent, s.lock_wait_cycles * percent,
        s.barrier_wait_cycles * percent, s.stopped_cycles * percent);
    const pim_table *lines = pim_profiler_table(profiler, BY_LINE);
    for (size_t i = 0; i < lines->count && i < LINES_SHOWN; i++) {
        const pim_row *row = &lines->rows[i];
        const char *file = row->at.debug->files[row->at.file].name;
        SAY("  %-10s  %4.1f%%  %-8s  %.*s at %.*s:%u", i == 0 ? "hot lines" : "",
            row->cycles * percent, main_cost_of(row), (int)strcspn(row->at.function, "\r\n"),
            row->at.function, (int)strcspn(file, "\r\n"), file, row->at.line);
    }
#undef SAY
}
