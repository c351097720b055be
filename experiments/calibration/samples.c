#include "experiments/calibration/samples.h"

#include <math.h>
#include <pim_fail.h>
#include <stdlib.h>
#include <string.h>

#include "experiments/calibration/module/probe.h"

extern const pim_program calibration_probe;

enum {
    HARDWARE_TRIALS = 7,
    DMA_REPEATS = 64,
    LONG_PAUSE_STEPS = 2000000,
    DMA_PAUSE_STEPS = 500 /* long enough for the engine to fall idle */
};

#define LONGEST_TRANSFER_BYTES ((size_t)16 << 20)
#define MOST_BUFFER_BYTES ((size_t)2 << 30)

static void add(samples *out, sample s)
{
    if (out->count < MOST_SAMPLES && s.value > 0)
        out->items[out->count++] = s;
}

static bool is_simulated(pim_machine *machine)
{
    pim_stats stats;
    return PIM_Stats(machine, &stats) == PIM_OK && stats.simulated;
}

static int by_value(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

typedef pim_error action(pim_machine *machine, const void *context);

/* The median of several trials, except on the simulator, where all would be equal. */
static pim_error time_of(pim_machine *machine, action *act, const void *context, double *time_s)
{
    double trials_s[HARDWARE_TRIALS];
    size_t count = is_simulated(machine) ? 1 : HARDWARE_TRIALS;
    for (size_t i = 0; i < count; i++) {
        pim_stats stats;
        TRY(PIM_ResetStats(machine));
        TRY(act(machine, context));
        TRY(PIM_Stats(machine, &stats));
        trials_s[i] = stats.time_link_s + stats.time_load_s + stats.time_pim_s;
    }
    qsort(trials_s, count, sizeof *trials_s, by_value);
    *time_s = trials_s[count / 2];
    return PIM_OK;
}

static pim_error load(pim_machine *machine, const void *program)
{
    return PIM_LoadEmbedded(machine, program);
}

static pim_error launch(pim_machine *machine, const void *unused)
{
    (void)unused;
    TRY(PIM_Launch(machine));
    return PIM_Wait(machine);
}

/* ---- Inside one module ---- */

typedef struct outcome {
    double count; /* on the module's counter */
    double time_s;
} outcome;

static pim_error run_probe(pim_machine *machine, probe_order order, outcome *result)
{
    pim_symbol symbol;
    uint64_t ends[PROBE_TASKLETS];
    TRY(PIM_Symbol(machine, "order", &symbol));
    TRY(PIM_Broadcast(machine, &order, sizeof order, symbol.address));
    TRY(time_of(machine, launch, NULL, &result->time_s));
    TRY(PIM_Symbol(machine, "ends", &symbol));
    TRY(PIM_Gather(machine, (void *[]){ends}, (size_t[]){sizeof ends}, symbol.address));
    result->count = 0;
    for (uint32_t i = 0; i < order.tasklets; i++)
        result->count = fmax(result->count, (double)ends[i]);
    return PIM_OK;
}

static pim_error count_both(pim_machine *machine, probe_order order, outcome *cycles,
                            outcome *instructions)
{
    TRY(run_probe(machine, order, cycles));
    order.counts_instructions = 1;
    return run_probe(machine, order, instructions);
}

static pim_error sample_pipeline(pim_machine *machine, samples *out)
{
    outcome brief, cycles, instructions;
    TRY(run_probe(machine, (probe_order){.tasklets = 1}, &brief));
    TRY(count_both(machine, (probe_order){.tasklets = 1, .pause_steps = LONG_PAUSE_STEPS}, &cycles,
                   &instructions));
    out->clock_hz = (cycles.count - brief.count) / (cycles.time_s - brief.time_s);
    out->pipeline_cycles = round(cycles.count / instructions.count);
    return PIM_OK;
}

/* A lone tasklet's time, less its instructions, is latency. Many tasklets keep the engine busy. */
static pim_error sample_dma(pim_machine *machine, uint32_t bytes, samples *out)
{
    outcome cycles, instructions;
    TRY(count_both(machine, (probe_order){1, DMA_REPEATS, bytes, .pause_steps = DMA_PAUSE_STEPS},
                   &cycles, &instructions));
    outcome idle_cycles, idle_instructions;
    TRY(count_both(machine, (probe_order){.tasklets = 1, .pause_steps = DMA_PAUSE_STEPS},
                   &idle_cycles, &idle_instructions));
    double blocked_cycles = cycles.count - idle_cycles.count -
                            (instructions.count - idle_instructions.count) * out->pipeline_cycles;
    add(out,
        (sample){SAMPLE_DMA_LATENCY, .bytes = bytes, .value = blocked_cycles / (2 * DMA_REPEATS)});
    TRY(run_probe(machine, (probe_order){PROBE_TASKLETS, DMA_REPEATS, .dma_bytes = bytes},
                  &cycles));
    add(out, (sample){SAMPLE_DMA_BUSY, .bytes = bytes,
                      .value = cycles.count / (2 * DMA_REPEATS * PROBE_TASKLETS)});
    return PIM_OK;
}

pim_error samples_of_module(pim_machine *machine, samples *out)
{
    static const uint32_t sizes_bytes[] = {8, 16, 32, 64, 128, 256, 512, 768, 1024, 1536, 2048};
    TRY(load(machine, &calibration_probe));
    TRY(sample_pipeline(machine, out));
    for (size_t i = 0; i < COUNT_OF(sizes_bytes); i++)
        TRY(sample_dma(machine, sizes_bytes[i], out));
    return PIM_OK;
}

/* ---- Between the host and the modules ---- */

/* A probe that has just been loaded ends at once. Only the simulator can tell how soon. */
pim_error samples_of_launches(pim_machine *machine, samples *out)
{
    sample loads = {SAMPLE_LOAD, .modules = PIM_Modules(machine)};
    sample launches = {SAMPLE_LAUNCH, .modules = loads.modules};
    pim_stats stats;
    TRY(time_of(machine, load, &calibration_probe, &loads.value));
    TRY(time_of(machine, launch, NULL, &launches.value));
    TRY(PIM_Stats(machine, &stats));
    launches.value -= stats.simulated ? (double)stats.pim_time_cycles / out->clock_hz : 0;
    add(out, loads);
    add(out, launches);
    return PIM_OK;
}

typedef struct copy {
    pim_event_kind direction;
    pim_address address;
    size_t bytes;
    uint32_t buffer_count; /* the modules past these get only padding */
    uint8_t *memory;
    void **buffers;
    size_t *lengths_bytes;
} copy;

static pim_error transfer(pim_machine *machine, const void *context)
{
    const copy *c = context;
    if (c->direction == PIM_EVENT_BROADCAST)
        return PIM_Broadcast(machine, c->memory, c->bytes, c->address);
    for (uint32_t i = 0; i < c->buffer_count; i++) {
        c->buffers[i] = c->memory + i * c->bytes;
        c->lengths_bytes[i] = c->bytes;
    }
    if (c->direction == PIM_EVENT_GATHER)
        return PIM_Gather(machine, c->buffers, c->lengths_bytes, c->address);
    return PIM_Scatter(machine, (const void *const *)c->buffers, c->lengths_bytes, c->address);
}

static pim_error sample_sizes(pim_machine *machine, copy *c, const char *name, size_t most_bytes,
                              samples *out)
{
    static const pim_event_kind directions[] = {PIM_EVENT_SCATTER, PIM_EVENT_GATHER,
                                                PIM_EVENT_BROADCAST};
    pim_symbol symbol;
    TRY(PIM_Symbol(machine, name, &symbol));
    c->address = symbol.address;
    sample s = {symbol.address < PIM_MRAM_BASE ? SAMPLE_WRAM : SAMPLE_MRAM,
                .modules = PIM_Modules(machine)};
    for (s.bytes = 8; s.bytes <= most_bytes && s.bytes <= symbol.size_bytes; s.bytes *= 2) {
        /* A simulated broadcast fills each module's memory, and a long one would fill the host's.
         */
        size_t count = COUNT_OF(directions) - (s.bytes * s.modules > LONGEST_TRANSFER_BYTES);
        for (size_t i = 0; i < count; i++) {
            c->bytes = s.bytes;
            s.direction = c->direction = directions[i];
            TRY(time_of(machine, transfer, c, &s.value));
            add(out, s);
        }
    }
    return PIM_OK;
}

static pim_error sample_memories(pim_machine *machine, copy *c, size_t most_bytes, samples *out)
{
    memset(c->memory, 1, c->buffer_count * most_bytes);
    TRY(load(machine, &calibration_probe));
    TRY(sample_sizes(machine, c, "buffers", PROBE_BUFFER_BYTES, out));
    return sample_sizes(machine, c, PIM_MRAM_HEAP, most_bytes, out);
}

/* The simulator charges for padding but does not copy it, so there one buffer is enough. */
pim_error samples_of_transfers(pim_machine *machine, samples *out)
{
    uint32_t modules = PIM_Modules(machine);
    copy c = {.buffer_count = is_simulated(machine) ? 1 : modules};
    size_t most_bytes = LONGEST_TRANSFER_BYTES;
    while (most_bytes * c.buffer_count > MOST_BUFFER_BYTES)
        most_bytes /= 2;
    c.memory = malloc(c.buffer_count * most_bytes);
    c.buffers = calloc(modules, sizeof *c.buffers);
    c.lengths_bytes = calloc(modules, sizeof *c.lengths_bytes);
    pim_error error = c.memory && c.buffers && c.lengths_bytes
                          ? sample_memories(machine, &c, most_bytes, out)
                          : PIM_ERROR_HOST_MEMORY;
    free(c.memory);
    free(c.buffers);
    free(c.lengths_bytes);
    return error;
}
