/* The backend that is a simulator: all of its modules, and the link's model. */
#include <pim_fail.h>
#include <stdlib.h>
#include <string.h>

#include "sim/core/simulator.h"
#include "sim/machine/link.h"

typedef struct simulated {
    pim_simulator *simulator;
    const pim_profile *profile;
    pim_span all;
    bool runs_upmem_images;
} simulated;

static pim_error open_simulated(const pim_config *config, const pim_profile *profile, void **state,
                                pim_message *why)
{
    const char *choice = getenv("PIMSIM_COMPILER");
    bool rehearses = choice && strcmp(choice, "upmem") == 0;
    if (choice && *choice && !rehearses && strcmp(choice, "pimcc") != 0)
        return FAIL(why, PIM_ERROR_ARGUMENT, "PIMSIM_COMPILER is '%s', and must be pimcc or upmem",
                    choice);
    simulated *s = malloc(sizeof *s);
    if (!s)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "the host has no memory for a simulator");
    *s = (simulated){NULL, profile, {0, config->modules}, rehearses || config->upmem_images};
    pim_simulator_options options = {.modules = config->modules,
                                     .strict = config->strict,
                                     .seed = config->seed,
                                     .profile_functions = config->profile_functions,
                                     .check = config->check};
    pim_error error = pim_simulator_open(&options, profile, &s->simulator, why);
    if (error == PIM_OK)
        *state = s;
    else
        free(s);
    return error;
}

static void close_simulated(void *state)
{
    pim_simulator_close(((simulated *)state)->simulator);
    free(state);
}

static pim_error load(void *state, const pim_program *program, double *duration_s, pim_message *why)
{
    simulated *s = state;
    *duration_s = pim_link_load_s(s->profile, s->all.count);
    if (s->runs_upmem_images && !program->upmem_image)
        return FAIL(why, PIM_ERROR_PROGRAM,
                    "the program was not built with UPMEM's compiler: install its SDK, then run "
                    "`make UPMEM_HOME=<its folder>`");
    if (s->runs_upmem_images || (!program->image && program->upmem_image))
        return pim_simulator_load(s->simulator, s->all, program->upmem_image,
                                  program->upmem_image_bytes, why);
    return pim_simulator_load(s->simulator, s->all, program->image,
                              program->image ? program->image_bytes : 0, why);
}

static pim_error find_symbol(void *state, const char *name, pim_symbol *symbol, pim_message *why)
{
    const pim_executable *program = pim_simulator_program(((simulated *)state)->simulator, 0);
    if (!program)
        return FAIL(why, PIM_ERROR_STATE, "no program is loaded");
    return pim_executable_symbol(program, name, symbol, why);
}

static pim_error run(void *state, pim_launch_cost *cost, pim_message *why)
{
    simulated *s = state;
    return pim_simulator_run(s->simulator, s->all, cost, why);
}

static pim_error copy(void *state, const pim_transfer *transfer, double *duration_s,
                      pim_message *why)
{
    simulated *s = state;
    *duration_s = pim_link_copy_s(s->profile, transfer, s->all.count);
    return pim_simulator_transfer(s->simulator, s->all, transfer, why);
}

static pim_error read_log(void *state, uint32_t module, const char **text, pim_message *why)
{
    (void)why;
    *text = pim_simulator_log(((simulated *)state)->simulator, module);
    return PIM_OK;
}

static struct pim_profiler *profiler(void *state)
{
    return pim_simulator_profiler(((simulated *)state)->simulator);
}

const pim_backend pim_simulated_backend = {
    .name = "sim",
    .simulated = true,
    .open = open_simulated,
    .close = close_simulated,
    .load = load,
    .symbol = find_symbol,
    .run = run,
    .transfer = copy,
    .log = read_log,
    .profiler = profiler,
};
