/* The calls of pim.h: checks and counting, over a backend. */
#include <math.h>
#include <pim_fail.h>
#include <stdlib.h>
#include <string.h>

#include "sim/machine/background_job.h"
#include "sim/machine/meter.h"
#include "sim/machine/program_file.h"
#include "sim/machine/transfer.h"
#include "sim/profiler/profiler.h"

#ifndef PIM_WITH_UPMEM
#pragma weak pim_upmem_backend
#endif

struct pim_machine {
    const pim_backend *backend;
    void *state;
    pim_profile profile;
    pim_meter meter;
    pim_message message;
    bool has_program;

    /* The job owns these three from a launch until it is done. */
    pim_launch_cost launch_cost;
    pim_error launch_error;
    pim_message launch_message;
    pim_background_job launch_job;
    bool launch_is_open;       /* it has yet to be counted */
    bool launch_is_unreported; /* no call has returned its error yet */
};

/* ---- Running ---- */

static void run_launch(void *context)
{
    pim_machine *machine = context;
    machine->launch_cost = (pim_launch_cost){.module_cycles = machine->meter.module_cycles};
    machine->launch_error =
        machine->backend->run(machine->state, &machine->launch_cost, &machine->launch_message);
}

static void finish_launch(pim_machine *machine)
{
    if (!machine->launch_is_open)
        return;
    pim_background_job_finish(&machine->launch_job);
    machine->launch_is_open = false;
    pim_meter_launch(&machine->meter, &machine->launch_cost);
}

pim_error PIM_Wait(pim_machine *machine)
{
    finish_launch(machine);
    machine->launch_is_unreported = false;
    if (machine->launch_error != PIM_OK)
        machine->message = machine->launch_message;
    return machine->launch_error;
}

/* Waits for any launch, and fails if that did and the caller has not been told. */
static pim_error settle(pim_machine *machine)
{
    return machine->launch_is_unreported ? PIM_Wait(machine) : PIM_OK;
}

static pim_error settle_with_program(pim_machine *machine, const char *call)
{
    TRY(settle(machine));
    if (!machine->has_program)
        return FAIL(&machine->message, PIM_ERROR_STATE, "%s needs a program: call PIM_Load first",
                    call);
    return PIM_OK;
}

static pim_error require(pim_machine *machine, const void *argument, const char *name)
{
    return argument ? PIM_OK : FAIL(&machine->message, PIM_ERROR_ARGUMENT, "%s is NULL", name);
}

pim_error PIM_Launch(pim_machine *machine)
{
    TRY(settle_with_program(machine, "PIM_Launch"));
    machine->launch_is_open = machine->launch_is_unreported = true;
    pim_background_job_post(&machine->launch_job);
    return PIM_OK;
}

pim_error PIM_Status(pim_machine *machine, bool *done)
{
    TRY(require(machine, done, "done"));
    *done = pim_background_job_is_done(&machine->launch_job);
    return *done ? PIM_Wait(machine) : PIM_OK;
}

pim_error PIM_Log(pim_machine *machine, uint32_t module, const char **text)
{
    TRY(require(machine, text, "text"));
    finish_launch(machine);
    *text = "";
    if (module >= machine->meter.modules)
        return FAIL(&machine->message, PIM_ERROR_ARGUMENT, "there is no module %u among %u", module,
                    machine->meter.modules);
    if (!machine->has_program)
        return PIM_OK;
    return machine->backend->log(machine->state, module, text, &machine->message);
}

/* ---- Opening and closing ---- */

static pim_error choose_backend(const char *name, const pim_backend **backend, pim_message *why)
{
    if (!name || !*name || strcmp(name, "sim") == 0)
        *backend = &pim_simulated_backend;
    else if (strcmp(name, "upmem") == 0)
        *backend = &pim_upmem_backend;
    else
        return FAIL(why, PIM_ERROR_ARGUMENT, "no backend '%s'; there are sim and upmem", name);
    if (!*backend)
        return FAIL(why, PIM_ERROR_BACKEND,
                    "the upmem backend is not in this build: install UPMEM's SDK, then run "
                    "`make UPMEM_HOME=<its folder>`");
    return PIM_OK;
}

static pim_error set_up(pim_machine *machine, const pim_config *config, pim_message *why)
{
    if (config->modules < 1 || config->modules > PIM_MAX_MODULES)
        return FAIL(why, PIM_ERROR_ARGUMENT, "a machine has 1 to %d modules, not %u",
                    PIM_MAX_MODULES, config->modules);
    const pim_backend *backend;
    TRY(choose_backend(config->backend, &backend, why));
    TRY(pim_profile_resolve(config, &machine->profile, why));
    if (!pim_meter_init(&machine->meter, config->modules, backend->simulated))
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "the host has no memory for a machine");
    TRY(backend->open(config, &machine->profile, &machine->state, why));
    machine->backend = backend;
    return PIM_OK;
}

pim_error PIM_Open(const pim_config *config, pim_machine **machine, pim_message *why)
{
    if (machine)
        *machine = NULL;
    if (!config || !machine)
        return FAIL(why, PIM_ERROR_ARGUMENT, "PIM_Open needs a config and a place for the machine");
    pim_machine *opened = calloc(1, sizeof *opened);
    if (!opened)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "the host has no memory for a machine");
    pim_background_job_init(&opened->launch_job, run_launch, opened);
    pim_error error = set_up(opened, config, why);
    if (error == PIM_OK)
        *machine = opened;
    else
        PIM_Close(opened);
    return error;
}

void PIM_Close(pim_machine *machine)
{
    if (!machine)
        return;
    finish_launch(machine);
    pim_background_job_free(&machine->launch_job);
    if (machine->backend)
        machine->backend->close(machine->state);
    pim_meter_free(&machine->meter);
    free(machine);
}

const char *PIM_Message(const pim_machine *machine)
{
    return machine ? machine->message.text : "there is no machine";
}

uint32_t PIM_Modules(const pim_machine *machine)
{
    return machine->meter.modules;
}

/* ---- Programs ---- */

pim_error PIM_LoadEmbedded(pim_machine *machine, const pim_program *program)
{
    TRY(settle(machine));
    TRY(require(machine, program, "program"));
    double duration_s = 0;
    TRY(machine->backend->load(machine->state, program, &duration_s, &machine->message));
    machine->has_program = true;
    machine->launch_error = PIM_OK;
    pim_meter_load(&machine->meter, duration_s);
    return PIM_OK;
}

pim_error PIM_Load(pim_machine *machine, const char *path)
{
    TRY(settle(machine));
    TRY(require(machine, path, "path"));
    uint8_t *bytes;
    size_t size_bytes;
    pim_error error = pim_program_file_read(path, &bytes, &size_bytes, &machine->message);
    if (error == PIM_OK) {
        error = PIM_LoadEmbedded(machine, &(pim_program){bytes, size_bytes, bytes, size_bytes});
        if (error != PIM_OK)
            pim_explain(&machine->message, "%s: %s", path, machine->message.text);
    }
    free(bytes);
    return error;
}

pim_error PIM_Symbol(pim_machine *machine, const char *name, pim_symbol *symbol)
{
    TRY(settle_with_program(machine, "PIM_Symbol"));
    TRY(require(machine, name, "name"));
    TRY(require(machine, symbol, "symbol"));
    return machine->backend->symbol(machine->state, name, symbol, &machine->message);
}

/* ---- Transfers ---- */

static pim_error carry_out(pim_machine *machine, const pim_transfer *transfer)
{
    TRY(pim_transfer_check(transfer, &machine->profile, &machine->message));
    if (transfer->longest_bytes == 0)
        return PIM_OK;
    double duration_s = 0;
    TRY(machine->backend->transfer(machine->state, transfer, &duration_s, &machine->message));
    pim_meter_transfer(&machine->meter, transfer, duration_s);
    return PIM_OK;
}

static pim_error pad_and_carry_out(pim_machine *machine, pim_transfer transfer)
{
    TRY(require(machine, transfer.buffers, "the array of buffers"));
    TRY(require(machine, transfer.lengths_bytes, "lengths_bytes"));
    size_t unit_bytes = pim_transfer_unit_bytes(transfer.address);
    for (uint32_t i = 0; i < machine->meter.modules; i++) {
        size_t bytes = transfer.lengths_bytes[i];
        if (bytes & (unit_bytes - 1))
            return FAIL(&machine->message, PIM_ERROR_ARGUMENT,
                        "the length for module %u is %zu bytes, which is not a multiple of %zu", i,
                        bytes, unit_bytes);
        if (bytes > 0 && !transfer.buffers[i])
            return FAIL(&machine->message, PIM_ERROR_ARGUMENT,
                        "the buffer for module %u is NULL, but its length is %zu bytes", i, bytes);
        transfer.longest_bytes = bytes > transfer.longest_bytes ? bytes : transfer.longest_bytes;
    }
    return carry_out(machine, &transfer);
}

pim_error PIM_Broadcast(pim_machine *machine, const void *source, size_t length_bytes,
                        pim_address address)
{
    TRY(settle_with_program(machine, "PIM_Broadcast"));
    if (length_bytes > 0)
        TRY(require(machine, source, "source"));
    void *buffer = (void *)source;
    return carry_out(machine,
                     &(pim_transfer){PIM_EVENT_BROADCAST, address, length_bytes, NULL, &buffer});
}

pim_error PIM_Scatter(pim_machine *machine, const void *const *sources, const size_t *lengths_bytes,
                      pim_address address)
{
    TRY(settle_with_program(machine, "PIM_Scatter"));
    return pad_and_carry_out(machine, (pim_transfer){PIM_EVENT_SCATTER, address, 0, lengths_bytes,
                                                     (void *const *)sources});
}

pim_error PIM_Gather(pim_machine *machine, void *const *destinations, const size_t *lengths_bytes,
                     pim_address address)
{
    TRY(settle_with_program(machine, "PIM_Gather"));
    return pad_and_carry_out(
        machine, (pim_transfer){PIM_EVENT_GATHER, address, 0, lengths_bytes, destinations});
}

/* ---- Statistics ---- */

static pim_profiler *profiler_of(pim_machine *machine)
{
    finish_launch(machine);
    return machine->backend->profiler ? machine->backend->profiler(machine->state) : NULL;
}

pim_error PIM_Stats(pim_machine *machine, pim_stats *stats)
{
    TRY(require(machine, stats, "stats"));
    pim_error error = settle(machine);
    *stats = pim_meter_read(&machine->meter, &machine->profile);
    return error;
}

pim_error PIM_ResetStats(pim_machine *machine)
{
    TRY(settle(machine));
    pim_meter_reset(&machine->meter);
    if (profiler_of(machine))
        pim_profiler_reset(profiler_of(machine));
    return PIM_OK;
}

pim_error PIM_ModuleLoads(pim_machine *machine, uint64_t *bytes, uint64_t *cycles)
{
    TRY(settle(machine));
    size_t size_bytes = machine->meter.modules * sizeof(uint64_t);
    if (bytes)
        memcpy(bytes, machine->meter.module_bytes, size_bytes);
    if (cycles)
        memcpy(cycles, machine->meter.module_cycles, size_bytes);
    return PIM_OK;
}

bool PIM_FunctionCost(pim_machine *machine, size_t position, pim_function_cost *cost)
{
    return profiler_of(machine) && pim_profiler_function(profiler_of(machine), position, cost);
}

bool PIM_LineCost(pim_machine *machine, size_t position, pim_line_cost *cost)
{
    return profiler_of(machine) && pim_profiler_line(profiler_of(machine), position, cost);
}

pim_error PIM_Summary(pim_machine *machine, pim_summary *summary)
{
    TRY(require(machine, summary, "summary"));
    if (!profiler_of(machine))
        return FAIL(
            &machine->message, PIM_ERROR_STATE,
            "PIM_Summary needs the simulator, with profile_functions set in its pim_config");
    *summary = pim_profiler_summary(profiler_of(machine));
    return PIM_OK;
}

void PIM_ChargeHost(pim_machine *machine, const pim_host_cost *cost)
{
    if (profiler_of(machine))
        pim_profiler_event(profiler_of(machine), PIM_EVENT_HOST, (pim_span){0}, cost->dram_bytes,
                           cost->modelled_s);
    pim_meter_host(&machine->meter, cost);
}

void PIM_Observe(pim_machine *machine, pim_observer *observer, void *context)
{
    finish_launch(machine);
    machine->meter.observer = observer;
    machine->meter.observer_context = context;
}

/* ---- The profile ---- */

bool PIM_ProfileEntry(const pim_machine *machine, size_t position, pim_constant *constant)
{
    return pim_profile_entry(&machine->profile, position, constant);
}

double PIM_ProfileValue(const pim_machine *machine, const char *key)
{
    pim_constant constant;
    for (size_t i = 0; key && pim_profile_entry(&machine->profile, i, &constant); i++)
        if (strcmp(constant.key, key) == 0)
            return constant.value;
    return NAN;
}
