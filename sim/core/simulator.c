/* Opening an array of modules, loading programs on it, and what it has to report. */
#include <pim_fail.h>
#include <pim_random.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/core/inspector.h"
#include "sim/core/simulator_state.h"
#include "sim/machine/link.h"
#include "sim/profiler/profiler.h"

#define HOST_PAGE_BYTES 4096
#define DEFAULT_NOTICE_S 10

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

static pim_error read_environment(pim_simulator *simulator, pim_message *why)
{
    pim_chip *chip = &simulator->chip;
    const char *check = getenv("PIMSIM_CHECK"), *notice = getenv("PIMSIM_NOTICE_SECONDS");
    if (check && *check && strcmp(check, "0") != 0 && strcmp(check, "1") != 0)
        return FAIL(why, PIM_ERROR_ARGUMENT, "PIMSIM_CHECK is '%s', and must be 0 or 1", check);
    chip->checking |= check && *check == '1';
    char *end = NULL;
    chip->notice_s = notice && *notice ? strtod(notice, &end) : DEFAULT_NOTICE_S;
    if ((end && *end) || !(chip->notice_s >= 0))
        return FAIL(why, PIM_ERROR_ARGUMENT,
                    "PIMSIM_NOTICE_SECONDS is '%s', and must be a number, or 0 for no notices",
                    notice);
    return pim_profiler_open(chip, simulator->inspectors, MOST_WORKERS, &simulator->profiler, why);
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
    pim_error error = read_environment(opened, why);
    if (error == PIM_OK)
        *simulator = opened;
    else
        pim_simulator_close(opened);
    return error;
}

void pim_simulator_close(pim_simulator *simulator)
{
    if (!simulator)
        return;
    pim_profiler_close(simulator->profiler);
    for (size_t i = 0; i < MOST_WORKERS; i++)
        pim_inspector_free(simulator->inspectors[i]);
    for (uint32_t i = 0; simulator->modules && i < simulator->options.modules; i++)
        pim_module_free(&simulator->modules[i]);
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
    free(simulator);
}

static pim_error find_program(pim_simulator *simulator, const void *image, size_t image_bytes,
                              pim_executable **program, pim_message *why)
{
    pim_program_file_header header;
    TRY(pim_program_file_check(image, image_bytes, &header, why));
    for (*program = simulator->programs; *program; *program = (*program)->older)
        if (memcmp(&(*program)->header, &header, sizeof header) == 0)
            return PIM_OK;
    TRY(pim_executable_open(image, &header, &simulator->profile, program, why));
    (*program)->older = simulator->programs;
    simulator->programs = *program;
    return PIM_OK;
}

pim_error pim_simulator_load(pim_simulator *simulator, pim_span span, const void *image,
                             size_t image_bytes, pim_message *why)
{
    pim_executable *program;
    TRY(find_program(simulator, image, image_bytes, &program, why));
    bool failed = false;
#pragma omp parallel for reduction(|| : failed) if (program->translation->mram.size_bytes > 0)
    for (uint32_t i = 0; i < span.count; i++)
        failed = !pim_module_load(&simulator->modules[span.first + i], &simulator->chip, program) ||
                 failed;
    if (program->translation == &program->debugged &&
        (simulator->chip.profiling || simulator->modules[span.first].shadows))
        (void)fputs("pimsim: a checked or profiled run does not stop at a debugger's breakpoints\n",
                    stderr);
    if (!failed && simulator->profiler)
        pim_profiler_event(simulator->profiler, PIM_EVENT_LOAD, span, image_bytes,
                           pim_link_load_s(&simulator->profile, span.count));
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

pim_profiler *pim_simulator_profiler(pim_simulator *simulator)
{
    return simulator->profiler;
}
