/* Loading and running programs. A dpu_program_t is the simulator's pim_executable. */
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "sim/machine/program_file.h"
#include "sim/sdk/sets.h"

typedef struct loading {
    const void *image;
    size_t size_bytes;
    struct dpu_program_t **program;
} loading;

/* Linux puts each new mapping just below the last. So a large array that the program allocates next
 * would end at memory of ours, which dpu_free unmaps, and a read a little past its end would crash.
 * PrIM's NW makes one. This mapping stays, in between. */
static void leave_cushion(void)
{
    static bool left;
    if (!left)
        (void)mmap(NULL, (size_t)64 << 20, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    left = true;
}

static dpu_error_t load(const sdk_members *m, void *context, sdk_clock *took)
{
    const loading *l = context;
    sdk_allocation *a = m->allocation;
    pim_message why;
    SDK_TRY(sdk_translate(pim_simulator_load(a->simulator, m->span, l->image, l->size_bytes, &why),
                          &why, DPU_ERR_ELF_INVALID_FILE));
    leave_cushion();
    a->loads++;
    for (uint32_t i = 0; i < m->span.count; i++)
        a->dpus[m->span.first + i].load = a->loads;
    const pim_executable *program = pim_simulator_program(a->simulator, m->span.first);
    took->load_s = pim_link_load_s(&a->profile, m->span.count);
    if (l->program)
        *l->program = (struct dpu_program_t *)program;
    return DPU_OK;
}

dpu_error_t dpu_load_from_memory(struct dpu_set_t set, uint8_t *image, size_t size_bytes,
                                 struct dpu_program_t **program)
{
    return sdk_submit(set, false, load, &(loading){image, size_bytes, program});
}

dpu_error_t dpu_load_from_incbin(struct dpu_set_t set, struct dpu_incbin_t *embedded,
                                 struct dpu_program_t **program)
{
    uint64_t size_bytes = embedded->size;
    if (embedded->size == PIM_SDK_SIZE_IS_STORED)
        memcpy(&size_bytes, embedded->buffer - sizeof size_bytes, sizeof size_bytes);
    return dpu_load_from_memory(set, embedded->buffer, size_bytes, program);
}

dpu_error_t dpu_load(struct dpu_set_t set, const char *path, struct dpu_program_t **program)
{
    uint8_t *image;
    size_t size_bytes;
    pim_message why;
    pim_error unread = pim_program_file_read(path, &image, &size_bytes, &why);
    dpu_error_t error = sdk_translate(unread, &why,
                                      access(path, R_OK) == 0 ? DPU_ERR_ELF_INVALID_FILE
                                                              : DPU_ERR_ELF_NO_SUCH_FILE);
    if (error == DPU_OK)
        error = dpu_load_from_memory(set, image, size_bytes, program);
    free(image);
    if (unread == PIM_OK && error == DPU_ERR_ELF_INVALID_FILE)
        return SDK_FAIL(error, "%s: %s", path, sdk_latest_failure()->cause.text);
    return error;
}

dpu_error_t dpu_get_symbol(struct dpu_program_t *program, const char *name,
                           struct dpu_symbol_t *symbol)
{
    pim_symbol found;
    pim_message why;
    SDK_TRY(
        sdk_translate(pim_executable_symbol((const pim_executable *)program, name, &found, &why),
                      &why, DPU_ERR_UNKNOWN_SYMBOL));
    *symbol = (struct dpu_symbol_t){found.address, found.size_bytes};
    return DPU_OK;
}

static dpu_error_t find_symbol(const sdk_members *m, const char *name, struct dpu_symbol_t *symbol)
{
    const struct dpu_t *dpus = m->allocation->dpus + m->span.first;
    for (uint32_t i = 1; i < m->span.count; i++)
        if (dpus[i].load != dpus[0].load)
            return SDK_FAIL(
                DPU_ERR_DIFFERENT_DPU_PROGRAMS,
                "'%s' is ambiguous, as DPUs 0 and %u of the set were not loaded by one call", name,
                i);
    if (dpus[0].load == 0)
        return SDK_FAIL(DPU_ERR_NO_PROGRAM_LOADED, "call dpu_load before a transfer");
    return dpu_get_symbol(
        (struct dpu_program_t *)pim_simulator_program(m->allocation->simulator, m->span.first),
        name, symbol);
}

dpu_error_t sdk_find_symbol(struct dpu_set_t set, const char *name, struct dpu_symbol_t *symbol)
{
    sdk_members m;
    SDK_TRY(sdk_members_of(set, &m));
    sdk_lock();
    dpu_error_t error = find_symbol(&m, name, symbol);
    sdk_unlock();
    return error;
}

static dpu_error_t launch(const sdk_members *m, void *context, sdk_clock *took)
{
    (void)context;
    sdk_allocation *a = m->allocation;
    for (uint32_t i = 0; i < m->span.count; i++)
        if (a->dpus[m->span.first + i].load == 0)
            return SDK_FAIL(DPU_ERR_NO_PROGRAM_LOADED, "call dpu_load before a launch");
    pim_message why;
    pim_launch_cost cost = {0};
    pim_error error = pim_simulator_run(a->simulator, m->span, &cost, &why);
    took->pim_s = cost.duration_s;
    sdk_totals()->launches++;
    sdk_totals()->faults += error == PIM_ERROR_FAULT;
    sdk_totals()->instructions += cost.instructions;
    return sdk_translate(error, &why, DPU_ERR_DPU_FAULT);
}

dpu_error_t dpu_launch(struct dpu_set_t set, dpu_launch_policy_t policy)
{
    if (policy != DPU_SYNCHRONOUS && policy != DPU_ASYNCHRONOUS)
        return SDK_FAIL(DPU_ERR_INVALID_LAUNCH_POLICY,
                        "choose DPU_SYNCHRONOUS or DPU_ASYNCHRONOUS");
    return sdk_submit(set, policy == DPU_ASYNCHRONOUS, launch, NULL);
}

dpu_error_t dpu_status(struct dpu_set_t set, bool *done, bool *fault)
{
    sdk_members m;
    SDK_TRY(sdk_members_of(set, &m));
    (void)dpu_sync(set);
    *done = true;
    *fault = false;
    sdk_lock();
    for (uint32_t i = 0; i < m.span.count; i++)
        *fault |= pim_simulator_faulted(m.allocation->simulator, m.span.first + i);
    sdk_unlock();
    return DPU_OK;
}

dpu_error_t dpu_log_read(struct dpu_set_t dpu, FILE *out)
{
    sdk_members m;
    SDK_TRY(sdk_members_of(dpu, &m));
    if (dpu.kind != DPU_SET_DPU)
        return SDK_FAIL(DPU_ERR_INVALID_DPU_SET, "dpu_log_read takes one DPU: use DPU_FOREACH");
    if (dpu.dpu->load == 0)
        return SDK_FAIL(DPU_ERR_LOG_CONTEXT_MISSING, "no program is loaded");
    sdk_lock();
    bool written = fputs(pim_simulator_log(m.allocation->simulator, m.span.first), out) >= 0;
    sdk_unlock();
    return written ? DPU_OK : SDK_FAIL(DPU_ERR_SYSTEM, "cannot write the log");
}
