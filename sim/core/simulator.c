/* Opening an array of modules, loading programs on it, and what it has to report. */
#include <stdlib.h>
#include <string.h>

#include "sim/core/simulator_state.h"
#include "sim/support/error.h"
#include "sim/support/random.h"

#define HOST_PAGE_BYTES 4096

static void set_up_modules(pim_simulator *simulator, size_t table_offset, size_t stride_bytes)
{
    uint64_t seeds = simulator->options.seed;
    for (uint32_t i = 0; i < simulator->options.modules; i++) {
        uint8_t *memory = simulator->private_memory + i * stride_bytes;
        pim_module *module = &simulator->modules[i];
        *module = (pim_module){
            .number = i, .wram = memory, .wram_is_zero = true, .counting = PIM_COUNT_NOTHING};
        module->random_state = random_next(&seeds);
        module->mram = (pim_mram){.pages = (uint8_t **)(memory + table_offset),
                                  .pool = &simulator->pool,
                                  .garbled = simulator->options.strict,
                                  .garbage_seed = random_next(&seeds)};
    }
}

pim_error pim_simulator_open(const pim_simulator_options *options, const pim_profile *profile,
                             pim_simulator **simulator, pim_message *why)
{
    pim_simulator *opened = calloc(1, sizeof *opened);
    if (!opened)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "the host has no memory for a simulator");
    opened->options = *options;
    opened->profile = *profile;
    pim_chip_init(&opened->chip, profile, options);
    pim_page_pool_init(&opened->pool);

    size_t table_offset = pim_wram_and_slack_bytes(&opened->chip);
    size_t table_lines = opened->chip.mram_bytes / PIM_TABLE_LINE_BYTES + 1;
    size_t used_bytes = table_offset + table_lines * PIM_TABLE_LINE_PAGES * sizeof(uint8_t *);
    size_t stride_bytes = (used_bytes / HOST_PAGE_BYTES + 1) * HOST_PAGE_BYTES;
    opened->private_bytes = options->modules * stride_bytes;
    opened->private_memory = pim_reserve(opened->private_bytes);
    opened->modules = calloc(options->modules, sizeof *opened->modules);
    if (!opened->private_memory || !opened->modules) {
        pim_simulator_close(opened);
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "the host has no memory for %u modules (%zu MiB)",
                    options->modules, options->modules * stride_bytes >> 20);
    }
    set_up_modules(opened, table_offset, stride_bytes);
    *simulator = opened;
    return PIM_OK;
}

void pim_simulator_close(pim_simulator *simulator)
{
    if (!simulator)
        return;
    for (uint32_t i = 0; simulator->modules && i < simulator->options.modules; i++)
        free(simulator->modules[i].log);
    while (simulator->programs) {
        pim_executable *program = simulator->programs;
        simulator->programs = program->older;
        pim_executable_close(program);
    }
    pim_page_pool_free(&simulator->pool);
    pim_unreserve(simulator->private_memory, simulator->private_bytes);
    free(simulator->modules);
    free(simulator->workers);
    free(simulator->spare_wram);
    free(simulator->ranking);
    free(simulator);
}

static pim_error find_program(pim_simulator *simulator, const void *image, pim_executable **program,
                              pim_message *why)
{
    for (*program = simulator->programs; *program; *program = (*program)->older)
        if (memcmp(&(*program)->header, image, sizeof(pim_program_file_header)) == 0)
            return PIM_OK;
    TRY(pim_executable_open(image, &simulator->profile, program, why));
    (*program)->older = simulator->programs;
    simulator->programs = *program;
    return PIM_OK;
}

pim_error pim_simulator_load(pim_simulator *simulator, pim_span span, const void *image,
                             size_t image_bytes, pim_message *why)
{
    pim_executable *program;
    TRY(pim_program_file_check(image, image_bytes, why));
    TRY(find_program(simulator, image, &program, why));
    bool failed = false;
#pragma omp parallel for reduction(|| : failed) if (program->translation->mram.size_bytes > 0)
    for (uint32_t i = 0; i < span.count; i++)
        failed = !pim_module_load(&simulator->modules[span.first + i], program) || failed;
    if (!failed)
        return PIM_OK;
    for (uint32_t i = 0; i < span.count; i++)
        simulator->modules[span.first + i].program = NULL;
    return FAIL(why, PIM_ERROR_HOST_MEMORY, "the host has no memory for the MRAM variables");
}

const pim_executable *pim_simulator_program(const pim_simulator *simulator, uint32_t module)
{
    return simulator->modules[module].program;
}

bool pim_simulator_faulted(const pim_simulator *simulator, uint32_t module)
{
    return simulator->modules[module].faulted;
}

const char *pim_simulator_log(const pim_simulator *simulator, uint32_t module)
{
    return simulator->modules[module].log_bytes > 0 ? simulator->modules[module].log : "";
}

pim_log_state pim_simulator_log_state(const pim_simulator *simulator, uint32_t module)
{
    const pim_module *asked = &simulator->modules[module];
    if (!asked->program || !asked->program->prints)
        return PIM_LOG_ABSENT;
    return asked->log_overflowed ? PIM_LOG_OVERFLOWED : PIM_LOG_WHOLE;
}

static int by_cost(const void *left, const void *right)
{
    const pim_function_cost *a = left, *b = right;
    if (a->instructions != b->instructions)
        return a->instructions > b->instructions ? -1 : 1;
    return strcmp(a->name, b->name);
}

static void rank_functions(pim_simulator *simulator)
{
    size_t most = 1, count = 0;
    for (const pim_executable *program = simulator->programs; program; program = program->older)
        most += program->translation->function_count;
    pim_function_cost *ranking = calloc(most, sizeof *ranking);
    if (!ranking)
        return;
    for (const pim_executable *program = simulator->programs; program; program = program->older)
        for (uint32_t i = 0; i < program->translation->function_count; i++)
            if (program->function_costs[i].instructions > 0)
                ranking[count++] = program->function_costs[i];
    qsort(ranking, count, sizeof *ranking, by_cost);
    simulator->ranking = ranking;
    simulator->ranking_count = count;
}

bool pim_simulator_function_cost(pim_simulator *simulator, size_t position, pim_function_cost *cost)
{
    if (!simulator->ranking)
        rank_functions(simulator);
    if (!simulator->ranking || position >= simulator->ranking_count)
        return false;
    *cost = simulator->ranking[position];
    return true;
}

void pim_simulator_reset_function_costs(pim_simulator *simulator)
{
    for (pim_executable *program = simulator->programs; program; program = program->older)
        pim_executable_reset_costs(program);
    free(simulator->ranking);
    simulator->ranking = NULL;
}
