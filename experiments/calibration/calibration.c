#include "experiments/calibration/calibration.h"

#include <math.h>
#include <pim_fail.h>
#include <string.h>

#include "experiments/calibration/module/kernels.h"
#include "sim/machine/link.h"

extern const pim_program calibration_kernels;

/* ---- The measurements, all on v1A chips at 350 MHz ---- */

#define PIPELINE_SOURCE "CMU-SAFARI/prim-benchmarks, pull request 7"
#define DMA_SOURCE "s9770652/pim-memcpy"
#define RANKS_SOURCE "Loremkang/upmem-sdk-light"
#define RANK_SOURCE "fabianvanrissenbeck/memclave-client-library"
#define LAUNCH_SOURCE "Loremkang/upmem_communication_performance_test"
#define LOAD_SOURCE "Loremkang/pim_tree_test_driver"

static const uint32_t pipeline_tasklets[] = {1, 4, 8, 12, 24};

static const struct {
    const char *name;
    kernel kernel;
    double cycles[COUNT_OF(pipeline_tasklets)];
} pipeline_series[] = {
    {"int32", KERNEL_INT32, {69294100, 17326200, 8664660, 6308900, 6282880}},
    {"int64", KERNEL_INT64, {80799300, 20204300, 10106000, 7342560, 7280160}},
    {"float", KERNEL_FLOAT, {820807000, 205201000, 102603000, 74753000, 74710200}},
    {"double", KERNEL_DOUBLE, {1213960000, 303432000, 151737000, 110400000, 110467000}},
};

/* For 8, 16, ... 2048 bytes. */
static const struct {
    const char *name;
    kernel kernel;
    uint32_t tasklets;
    double ms[9];
} dma_series[] = {
    {"read, 1 tasklet", KERNEL_READ, 1, {1135, 591, 360, 199, 124, 75, 62, 56, 56}},
    {"write, 1 tasklet", KERNEL_WRITE, 1, {1323, 672, 361, 205, 126, 72, 61, 55, 55}},
    {"copy, 1 tasklet", KERNEL_COPY, 1, {1919, 994, 554, 327, 212, 155, 126, 113, 108}},
    {"copy, 8 tasklets", KERNEL_COPY, 8, {947, 524, 312, 204, 153, 127, 114, 108, 108}},
};

static const uint32_t link_bytes[] = {64,    256,   1024,   2048,   4096,   8192,   16384,
                                      32768, 65536, 131072, 262144, 524288, 1048576};

/* 0 where nothing was measured. */
static const struct {
    const char *name, *machine;
    pim_event_kind kind;
    uint32_t modules;
    double us[COUNT_OF(link_bytes)];
} link_series[] = {
    /* clang-format off */
    {"send, 32 ranks", "v1A", PIM_EVENT_SCATTER, 2048,
     {0, 0, 556, 778, 1222, 1857, 2691, 4581, 8772, 14016, 24019, 44179, 99631}},
    {"receive, 32 ranks", "v1A", PIM_EVENT_GATHER, 2048,
     {0, 0, 1039, 1397, 2214, 3744, 6013, 10604, 15238, 24605, 45235, 92522, 203400}},
    {"direct send, 32 ranks", "direct", PIM_EVENT_SCATTER, 2048,
     {0, 0, 91, 156, 302, 564, 1079, 2212, 4705, 9504, 21191, 46453, 108776}},
    {"direct receive, 32 ranks", "direct", PIM_EVENT_GATHER, 2048,
     {0, 0, 209, 320, 545, 969, 1803, 3821, 8377, 18170, 40945, 94598, 220772}},
    {"send, 1 rank", "v1A", PIM_EVENT_SCATTER, 64,
     {26, 37, 48, 52, 76, 131, 157, 203, 316, 675, 1510, 5497, 13304}},
    {"receive, 1 rank", "v1A", PIM_EVENT_GATHER, 64,
     {33, 55, 80, 81, 139, 282, 430, 655, 1186, 2373, 5079, 12177, 25146}},
    {"broadcast, 1 rank", "v1A", PIM_EVENT_BROADCAST, 64,
     {29, 37, 50, 52, 78, 130, 186, 269, 314, 614, 1225, 2619, 5409}},
    /* clang-format on */
};

/* Where a range was measured, its middle. */
static const struct {
    const char *name, *source;
    double (*model_s)(const pim_profile *profile, uint32_t modules);
    uint32_t modules;
    double ms;
} fixed_costs[] = {
    {"launch", LAUNCH_SOURCE, pim_link_launch_s, 256, 0.18},
    {"launch", LAUNCH_SOURCE, pim_link_launch_s, 2048, 0.55},
    {"load", LOAD_SOURCE, pim_link_load_s, 2048, 17.5},
};

/* ---- The model ---- */

static void add_row(calibration *result, calibration_row row)
{
    if (result->count < CALIBRATION_MOST_ROWS)
        result->rows[result->count++] = row;
}

static pim_error run_kernel(pim_machine *machine, kernel_order order, double *cycles)
{
    pim_symbol place;
    pim_stats stats;
    TRY(PIM_Symbol(machine, "order", &place));
    TRY(PIM_Broadcast(machine, &order, sizeof order, place.address));
    TRY(PIM_ResetStats(machine));
    TRY(PIM_Launch(machine));
    TRY(PIM_Stats(machine, &stats));
    *cycles = (double)stats.pim_time_cycles;
    return PIM_OK;
}

/* These bytes are an ordinary number as a float and as a double. */
static pim_error fill_blocks(pim_machine *machine)
{
    uint8_t block[KERNEL_BLOCK_BYTES];
    memset(block, 0x42, sizeof block);
    pim_symbol blocks;
    TRY(PIM_Symbol(machine, "blocks", &blocks));
    for (uint32_t offset = 0; offset < blocks.size_bytes; offset += KERNEL_BLOCK_BYTES)
        TRY(PIM_Broadcast(machine, block, sizeof block, blocks.address + offset));
    return PIM_OK;
}

static pim_error add_pipeline_rows(pim_machine *machine, calibration *result)
{
    for (size_t s = 0; s < COUNT_OF(pipeline_series); s++) {
        TRY(fill_blocks(machine));
        for (size_t i = 0; i < COUNT_OF(pipeline_tasklets); i++) {
            double cycles;
            kernel_order order = {pipeline_series[s].kernel, pipeline_tasklets[i], .scalar = 3};
            TRY(run_kernel(machine, order, &cycles));
            add_row(result, (calibration_row){"pipeline", pipeline_series[s].name, PIPELINE_SOURCE,
                                              "tasklets", "cycles", order.tasklets,
                                              pipeline_series[s].cycles[i], cycles});
        }
    }
    return PIM_OK;
}

static pim_error add_dma_rows(pim_machine *machine, calibration *result)
{
    double cycles_per_ms = PIM_ProfileValue(machine, "clock_hz") / 1e3;
    for (size_t s = 0; s < COUNT_OF(dma_series); s++) {
        for (size_t i = 0; i < COUNT_OF(dma_series[s].ms); i++) {
            double cycles;
            kernel_order order = {dma_series[s].kernel, dma_series[s].tasklets, 8u << i, 0};
            TRY(run_kernel(machine, order, &cycles));
            add_row(result, (calibration_row){"dma", dma_series[s].name, DMA_SOURCE, "bytes", "ms",
                                              order.dma_bytes, dma_series[s].ms[i],
                                              cycles / cycles_per_ms});
        }
    }
    return PIM_OK;
}

static pim_error add_kernel_rows(pim_machine *machine, calibration *result)
{
    TRY(PIM_LoadEmbedded(machine, &calibration_kernels));
    TRY(add_pipeline_rows(machine, result));
    return add_dma_rows(machine, result);
}

/* Asks the link's model itself: making these transfers would take gigabytes. */
static pim_error add_link_rows(calibration *result, pim_message *why)
{
    pim_profile profile;
    for (size_t s = 0; s < COUNT_OF(link_series); s++) {
        uint32_t modules = link_series[s].modules;
        TRY(pim_profile_resolve(&(pim_config){.machine = link_series[s].machine}, &profile, why));
        for (size_t i = 0; i < COUNT_OF(link_bytes); i++) {
            double us =
                1e6 * pim_link_transfer_s(&profile, link_series[s].kind, modules, link_bytes[i]);
            if (link_series[s].us[i] > 0)
                add_row(result,
                        (calibration_row){"link", link_series[s].name,
                                          modules > 64 ? RANKS_SOURCE : RANK_SOURCE, "bytes", "us",
                                          link_bytes[i], link_series[s].us[i], us});
        }
    }
    TRY(pim_profile_resolve(&(pim_config){0}, &profile, why));
    for (size_t i = 0; i < COUNT_OF(fixed_costs); i++) {
        double ms = 1e3 * fixed_costs[i].model_s(&profile, fixed_costs[i].modules);
        add_row(result,
                (calibration_row){"fixed", fixed_costs[i].name, fixed_costs[i].source, "modules",
                                  "ms", fixed_costs[i].modules, fixed_costs[i].ms, ms});
    }
    return PIM_OK;
}

pim_error calibration_run(calibration *result, pim_message *why)
{
    result->count = 0;
    pim_machine *machine;
    TRY(PIM_Open(&(pim_config){.modules = 1}, &machine, why));
    pim_error error = add_kernel_rows(machine, result);
    if (error != PIM_OK)
        pim_explain(why, "%s", PIM_Message(machine));
    PIM_Close(machine);
    TRY(error);
    return add_link_rows(result, why);
}

void calibration_error_add(calibration_error *error, double modelled, double measured)
{
    double relative = fabs(modelled - measured) / measured;
    error->count++;
    error->mean += (relative - error->mean) / (double)error->count;
    error->worst = fmax(error->worst, relative);
}

calibration_error calibration_error_of(const calibration *result, const char *group)
{
    calibration_error error = {0};
    for (const calibration_row *row = result->rows; row < result->rows + result->count; row++)
        if (strcmp(row->group, group) == 0)
            calibration_error_add(&error, row->modelled, row->measured);
    return error;
}
