#include "experiments/calibration/twin.h"

#include <math.h>
#include <pim_fail.h>
#include <stddef.h>

#include "experiments/system/progress.h"
#include "sim/machine/link.h"

/* ---- Measuring ---- */

/* Parts of a rank, then 1, 2, 3, 4, 6, 8, 12... ranks, then the whole machine. */
static uint32_t next_size(uint32_t modules, uint32_t rank_modules, uint32_t most)
{
    uint32_t ranks = modules / rank_modules, next;
    if (ranks == 0)
        next = (uint32_t)fmin(modules == 1 ? 8 : 2 * modules, rank_modules);
    else if (ranks & (ranks - 1))
        next = ranks / 3 * 4 * rank_modules;
    else
        next = (ranks + (ranks + 1) / 2) * rank_modules;
    return modules < most && next > most ? most : next;
}

static pim_error take_samples(pim_machine *machine, twin *t)
{
    uint32_t modules = PIM_Modules(machine);
    pim_stats stats;
    TRY(PIM_Stats(machine, &stats));
    t->simulated = stats.simulated;
    if (modules == 1)
        TRY(samples_of_module(machine, &t->measured));
    TRY(samples_of_launches(machine, &t->measured));
    /* Transfers are slow, so they skip every other size. */
    uint32_t ranks = modules / (uint32_t)t->profile.rank_modules;
    if ((ranks & (ranks - 1)) == 0 || modules == t->modules)
        TRY(samples_of_transfers(machine, &t->measured));
    return PIM_OK;
}

static pim_error measure_size(const pim_config *config, twin *t, pim_message *why)
{
    pim_machine *machine;
    TRY(PIM_Open(config, &machine, why));
    pim_error error = take_samples(machine, t);
    if (error != PIM_OK)
        pim_explain(why, "cannot measure %u modules: %s", config->modules,
                    *PIM_Message(machine) ? PIM_Message(machine) : "out of host memory");
    PIM_Close(machine);
    return error;
}

static pim_error measure(pim_config config, bool quiet, twin *t, pim_message *why)
{
    /* Fail at once if there are not so many. */
    pim_machine *whole;
    TRY(PIM_Open(&config, &whole, why));
    PIM_Close(whole);
    progress shown = progress_begin("measuring", t->modules, quiet);
    pim_error error = PIM_OK;
    uint32_t rank_modules = (uint32_t)t->profile.rank_modules;
    for (config.modules = 1; error == PIM_OK && config.modules <= t->modules;
         config.modules = next_size(config.modules, rank_modules, t->modules)) {
        error = measure_size(&config, t, why);
        progress_advance(&shown, config.modules - shown.done);
    }
    progress_end(&shown);
    return error;
}

/* ---- Fitting ---- */

typedef enum least_machine { ONE_MODULE, TWO_LINES, TWO_RANKS } least_machine;

#define AT(key) offsetof(pim_profile, key)

/* Every fitted constant: the samples that settle it, and the smallest machine on which they do. */
static const struct {
    sample_kind kind;
    least_machine needs;
    fit_constant constant;
} unknowns[] = {
    {SAMPLE_DMA_LATENCY, ONE_MODULE, {AT(dma_latency_cycles), 1e-3, 1e4}},
    {SAMPLE_DMA_LATENCY, ONE_MODULE, {AT(dma_latency_cycles_per_byte), 1e-6, 100}},
    {SAMPLE_DMA_BUSY, ONE_MODULE, {AT(dma_busy_cycles), 1e-3, 1e4}},
    {SAMPLE_DMA_BUSY, ONE_MODULE, {AT(dma_busy_cycles_per_byte), 1e-6, 100}},
    {SAMPLE_DMA_BUSY, ONE_MODULE, {AT(dma_stream_cycles_per_byte), 1e-6, 100}},
    {SAMPLE_LAUNCH, ONE_MODULE, {AT(launch_s), 1e-12, 10}},
    {SAMPLE_LAUNCH, TWO_RANKS, {AT(launch_rank_s), 1e-12, 10}},
    {SAMPLE_LOAD, ONE_MODULE, {AT(load_launches), 1e-6, 1e6}},
    {SAMPLE_WRAM, ONE_MODULE, {AT(wram_transfer_s), 1e-12, 10}},
    {SAMPLE_WRAM, ONE_MODULE, {AT(wram_send_bytes_per_s), 1, 1e15}},
    {SAMPLE_WRAM, ONE_MODULE, {AT(wram_receive_bytes_per_s), 1, 1e15}},
    {SAMPLE_MRAM, ONE_MODULE, {AT(link_send_s), 1e-12, 10}},
    {SAMPLE_MRAM, ONE_MODULE, {AT(link_receive_s), 1e-12, 10}},
    {SAMPLE_MRAM, ONE_MODULE, {AT(link_cached_bytes), 1, 1e12}},
    {SAMPLE_MRAM, ONE_MODULE, {AT(rank_ramp_bytes), 1e-6, 1e12}},
    {SAMPLE_MRAM, ONE_MODULE, {AT(rank_send_bytes_per_s), 1, 1e15}},
    {SAMPLE_MRAM, ONE_MODULE, {AT(rank_send_uncached_bytes_per_s), 1, 1e15}},
    {SAMPLE_MRAM, ONE_MODULE, {AT(rank_receive_bytes_per_s), 1, 1e15}},
    {SAMPLE_MRAM, ONE_MODULE, {AT(rank_receive_uncached_bytes_per_s), 1, 1e15}},
    {SAMPLE_MRAM, TWO_LINES, {AT(thread_rate_share), 1e-3, 1}},
    {SAMPLE_MRAM, TWO_LINES, {AT(idle_lane_share), 1e-6, 1}},
    {SAMPLE_MRAM, TWO_RANKS, {AT(bus_ramp_bytes), 1e-6, 1e12}},
    {SAMPLE_MRAM, TWO_RANKS, {AT(bus_send_bytes_per_s), 1, 1e15}},
    {SAMPLE_MRAM, TWO_RANKS, {AT(bus_send_uncached_bytes_per_s), 1, 1e15}},
    {SAMPLE_MRAM, TWO_RANKS, {AT(bus_receive_bytes_per_s), 1, 1e15}},
    {SAMPLE_MRAM, TWO_RANKS, {AT(bus_receive_uncached_bytes_per_s), 1, 1e15}},
};

static least_machine size_of(const twin *t)
{
    return t->modules > t->profile.rank_modules ? TWO_RANKS
           : t->modules > PIM_LINE_MODULES      ? TWO_LINES
                                                : ONE_MODULE;
}

static void fit_kind(twin *t, pim_profile usual, sample_kind kind)
{
    fit_constant constants[FIT_MOST_CONSTANTS];
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(unknowns); i++) {
        size_t offset = unknowns[i].constant.offset;
        if (unknowns[i].kind != kind || unknowns[i].needs > size_of(t))
            continue;
        constants[count++] = unknowns[i].constant;
        *fit_field(&t->profile, offset) = *fit_field(&usual, offset);
        *fit_field(&t->fitted, offset) = 1;
    }
    fit(&t->profile, constants, count, &t->measured, kind);
}

/* The ranks that launch together are a whole number, so each is tried. */
static void fit_launches(twin *t, pim_profile usual)
{
    fit_kind(t, usual, SAMPLE_LAUNCH);
    if (size_of(t) < TWO_RANKS)
        return;
    pim_profile best = t->profile;
    double least_error = INFINITY;
    for (uint32_t ranks = 1; ranks <= ceil(t->modules / t->profile.rank_modules) && ranks <= 64;
         ranks++) {
        t->profile.launch_parallel_ranks = ranks;
        fit_kind(t, usual, SAMPLE_LAUNCH);
        double error = fit_error(&t->profile, &t->measured, SAMPLE_LAUNCH).mean;
        best = error < least_error ? t->profile : best;
        least_error = fmin(error, least_error);
    }
    t->profile = best;
    t->fitted.launch_parallel_ranks = 1;
}

pim_error twin_make(pim_config config, bool quiet, twin *t, pim_message *why)
{
    pim_profile usual;
    t->modules = config.modules;
    t->measured.count = 0;
    TRY(pim_profile_resolve(&(pim_config){0}, &usual, why));
    TRY(pim_profile_resolve(&config, &t->profile, why));
    TRY(measure(config, quiet, t, why));
    if (!(t->measured.clock_hz >= 1e3 && t->measured.clock_hz <= 1e12 &&
          t->measured.pipeline_cycles >= 1 && t->measured.pipeline_cycles <= 64))
        return FAIL(why, PIM_ERROR_BACKEND,
                    "the module's counter gives a clock of %g Hz and %g cycles an instruction",
                    t->measured.clock_hz, t->measured.pipeline_cycles);
    t->profile.clock_hz = t->measured.clock_hz;
    t->profile.pipeline_cycles = t->measured.pipeline_cycles;
    t->fitted = (pim_profile){.clock_hz = 1, .pipeline_cycles = 1};
    fit_kind(t, usual, SAMPLE_DMA_LATENCY);
    fit_kind(t, usual, SAMPLE_DMA_BUSY);
    fit_launches(t, usual);
    fit_kind(t, usual, SAMPLE_LOAD);
    fit_kind(t, usual, SAMPLE_WRAM);
    fit_kind(t, usual, SAMPLE_MRAM);
    return PIM_OK;
}

/* ---- Output ---- */

static void write_constants(const twin *t, bool fitted, FILE *out)
{
    pim_constant constant, mark;
    for (size_t i = 0; pim_profile_entry(&t->profile, i, &constant); i++)
        if (pim_profile_entry(&t->fitted, i, &mark) && (mark.value > 0) == fitted)
            fprintf(out, "%s = %.*g  # %s\n", constant.key, fitted ? 4 : 15, constant.value,
                    constant.unit);
}

void twin_write_profile(const twin *t, FILE *out)
{
    fprintf(out,
            "# Written by `pimtree calibrate` " PIM_VERSION ". `pimcc --constants` gives each "
            "key's meaning.\nformat = 1\n\n# Fitted to times %s, with 1 to %u modules\n",
            t->simulated ? "modelled by the simulator" : "measured through UPMEM's library",
            t->modules);
    write_constants(t, true, out);
    fputs("\n# Not measured: those of the profile that calibrate was given\n", out);
    write_constants(t, false, out);
}

void twin_print_errors(const twin *t, FILE *out)
{
    static const char *const names[] = {
        [SAMPLE_DMA_LATENCY] = "DMA latency", [SAMPLE_DMA_BUSY] = "DMA engine",
        [SAMPLE_LAUNCH] = "launch",           [SAMPLE_LOAD] = "load",
        [SAMPLE_WRAM] = "link to WRAM",       [SAMPLE_MRAM] = "link to MRAM"};
    fprintf(out, "clock %.4g MHz, %g cycles between a tasklet's instructions\n\n",
            t->profile.clock_hz / 1e6, t->profile.pipeline_cycles);
    fprintf(out, "%-14s%9s%13s%14s\n", "fitted to", "samples", "mean error", "worst error");
    for (size_t kind = 0; kind < COUNT_OF(names); kind++) {
        calibration_error error = fit_error(&t->profile, &t->measured, (sample_kind)kind);
        fprintf(out, "%-14s%9zu%12.1f%%%13.1f%%\n", names[kind], error.count, 100 * error.mean,
                100 * error.worst);
    }
}
