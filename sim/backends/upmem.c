#include "sim/backends/upmem.h"

#include <dpu_config.h>
#include <dpu_log.h>
#include <string.h>
#include <time.h>

#include "sim/machine/profile.h"

static double now_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

pim_error pim_upmem_check(dpu_error_t error, pim_error code, const char *doing, pim_message *why)
{
    if (error == DPU_OK)
        return PIM_OK;
    char *text = dpu_error_to_string(error);
    pim_explain(why, "UPMEM's library cannot %s: %s", doing, text ? text : "out of memory");
    free(text);
    return code;
}

static void close_upmem(void *state)
{
    pim_upmem *u = state;
    if (!u)
        return;
    if (u->allocated)
        (void)dpu_free(u->set);
    free(u->dpus);
    free(u->staging);
    free(u->log);
    free(u);
}

/* The value of the last `backend` key, up to the end of the profile, or NULL. */
static const char *named_backend(const char *sdk_profile)
{
    const char *value = NULL;
    for (const char *key = sdk_profile; key; key = strchr(key, ',')) {
        key += strspn(key, ", ");
        if (strncmp(key, "backend=", strlen("backend=")) == 0)
            value = key + strlen("backend=");
    }
    return value;
}

/* The SDK joins UPMEM_PROFILE after our profile, so asking for hardware does not ensure it. */
static pim_error check_hardware(const pim_upmem *u, const char *chosen, pim_message *why)
{
    const char *named = named_backend(chosen), *overriding = getenv("UPMEM_PROFILE");
    dpu_type_t type = dpu_get_description(dpu_get_rank(u->dpus[0].dpu))->type;
    if (type == HW || (named && strncmp(named, "hw", strlen("hw")) != 0))
        return PIM_OK;
    return FAIL(why, PIM_ERROR_BACKEND,
                "UPMEM's library gave DPUs of the type %s, whose times are not those of hardware. "
                "UPMEM_PROFILE is \"%s\": unset it, or name the backend in the SDK profile too",
                dpu_type_to_string(type), overriding ? overriding : "");
}

/* Unless told backend=hw, the SDK falls back to its simulator when it finds no hardware. */
static pim_error allocate(pim_upmem *u, const char *chosen, pim_message *why)
{
    char *sdk_profile;
    const char *demand = named_backend(chosen) ? "" : *chosen ? "backend=hw," : "backend=hw";
    u->dpus = calloc(u->modules, sizeof *u->dpus);
    if (!u->dpus || asprintf(&sdk_profile, "%s%s", demand, chosen) < 0)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the list of DPUs");
    pim_message doing;
    pim_explain(&doing, "allocate %u DPUs with the profile \"%s\"", u->modules, sdk_profile);
    dpu_error_t error = dpu_alloc(u->modules, sdk_profile, &u->set);
    free(sdk_profile);
    TRY(pim_upmem_check(error, PIM_ERROR_BACKEND, doing.text, why));
    u->allocated = true;

    struct dpu_set_t dpu;
    uint32_t count = 0;
    DPU_FOREACH (u->set, dpu)
        if (count++ < u->modules)
            u->dpus[count - 1] = dpu;
    if (count != u->modules)
        return FAIL(why, PIM_ERROR_BACKEND, "UPMEM's library gave %u DPUs, not %u", count,
                    u->modules);
    return check_hardware(u, chosen, why);
}

static pim_error open_upmem(const pim_config *config, const pim_profile *profile, void **state,
                            pim_message *why)
{
    pim_upmem *u = calloc(1, sizeof *u);
    if (!u)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the machine");
    u->profile = profile;
    u->modules = config->modules;
    pim_error error = allocate(u, config->sdk_profile ? config->sdk_profile : "", why);
    if (error == PIM_OK)
        *state = u;
    else
        close_upmem(u);
    return error;
}

/* Only a reset clears a fault. It keeps MRAM, but not WRAM, which a load does not keep either. */
static pim_error recover(pim_upmem *u, pim_message *why)
{
    struct dpu_set_t rank;
    if (!u->faulted)
        return PIM_OK;
    DPU_RANK_FOREACH (u->set, rank)
        TRY(pim_upmem_check(dpu_reset_rank(rank.list.ranks[0]), PIM_ERROR_BACKEND,
                            "reset a rank after a fault", why));
    u->faulted = false;
    return PIM_OK;
}

static pim_error load(void *state, const pim_program *program, double *duration_s, pim_message *why)
{
    pim_upmem *u = state;
    if (!program->upmem_image)
        return FAIL(why, PIM_ERROR_PROGRAM,
                    "the program was embedded without the output of UPMEM's compiler");
    TRY(recover(u, why));
    /* The SDK takes a writable image. */
    uint8_t *image = malloc(program->upmem_image_bytes + 1);
    if (!image)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the program");
    memcpy(image, program->upmem_image, program->upmem_image_bytes);
    double started_s = now_s();
    dpu_error_t error =
        dpu_load_from_memory(u->set, image, program->upmem_image_bytes, &u->program);
    *duration_s = now_s() - started_s;
    free(image);
    bool is_system = error == DPU_ERR_SYSTEM || error == DPU_ERR_DRIVER;
    return pim_upmem_check(error, is_system ? PIM_ERROR_BACKEND : PIM_ERROR_PROGRAM,
                           "load the program", why);
}

static pim_error find_symbol(void *state, const char *name, pim_symbol *symbol, pim_message *why)
{
    pim_upmem *u = state;
    struct dpu_symbol_t found;
    if (dpu_get_symbol(u->program, name, &found) != DPU_OK)
        return FAIL(why, PIM_ERROR_ARGUMENT, "the program has no __host or __mram variable '%s'",
                    name);
    *symbol = (pim_symbol){found.address, found.size};
    /* A profile may give a module less MRAM than the chip has. */
    uint64_t end = PIM_MRAM_BASE + (uint64_t)u->profile->mram_bytes;
    if (strcmp(name, PIM_MRAM_HEAP) == 0 && (uint64_t)found.address + found.size > end)
        symbol->size_bytes = found.address < end ? (uint32_t)(end - found.address) : 0;
    return PIM_OK;
}

static pim_error explain_fault(pim_upmem *u, dpu_error_t error, pim_message *why)
{
    pim_error code = pim_upmem_check(error, PIM_ERROR_FAULT, "finish the launch", why);
    uint32_t first = 0, count = 0;
    for (uint32_t module = u->modules; module-- > 0;) {
        bool done, fault;
        if (dpu_status(u->dpus[module], &done, &fault) == DPU_OK && fault) {
            first = module;
            count++;
        }
    }
    if (count > 0 && why)
        pim_explain(why, "module %u faulted, the first of %u: %s", first, count, why->text);
    return code;
}

/* The launch is synchronous, on the handle's own thread: dpu_status would block a poll, and a fault
 * in an asynchronous launch would leave the set in error for good. */
static pim_error run(void *state, pim_launch_cost *cost, pim_message *why)
{
    pim_upmem *u = state;
    if (u->faulted)
        return FAIL(why, PIM_ERROR_STATE,
                    "on hardware a fault stays until a reset: load the program again");
    double started_s = now_s();
    dpu_error_t error = dpu_launch(u->set, DPU_SYNCHRONOUS);
    cost->duration_s = now_s() - started_s;
    u->faulted = error == DPU_ERR_DPU_FAULT;
    if (u->faulted)
        return explain_fault(u, error, why);
    return pim_upmem_check(error, PIM_ERROR_BACKEND, "launch", why);
}

static pim_error timed_transfer(void *state, const pim_transfer *transfer, double *duration_s,
                                pim_message *why)
{
    double started_s = now_s();
    pim_error error = pim_upmem_transfer(state, transfer, why);
    *duration_s = now_s() - started_s;
    return error;
}

/* dpu_log_read would put a line of its own before the text. */
static pim_error read_log(void *state, uint32_t module, const char **text, pim_message *why)
{
    pim_upmem *u = state;
    size_t length;
    free(u->log);
    u->log = NULL;
    FILE *stream = open_memstream(&u->log, &length);
    dpu_error_t error = stream ? dpulog_read_for_dpu(u->dpus[module].dpu, stream) : DPU_OK;
    if (!stream || fclose(stream) != 0)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for a module's log");
    *text = u->log;
    bool never_prints = error == DPU_ERR_LOG_CONTEXT_MISSING;
    return never_prints ? PIM_OK : pim_upmem_check(error, PIM_ERROR_BACKEND, "read the log", why);
}

const pim_backend pim_upmem_backend = {
    .name = "upmem",
    .open = open_upmem,
    .close = close_upmem,
    .load = load,
    .symbol = find_symbol,
    .run = run,
    .transfer = timed_transfer,
    .log = read_log,
};
