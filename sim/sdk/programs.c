/* Loading programs, and finding their symbols. */
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "sim/machine/program_file.h"
#include "sim/sdk/include/dpu_config.h"
#include "sim/sdk/queue.h"

typedef struct loading {
    const void *image;
    size_t size_bytes;
    const char *path;
    uint32_t dpus;
    uint64_t number;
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

static void note_load(const sdk_piece *piece, const loading *l, sdk_program *program)
{
    sdk_allocation *a = piece->allocation;
    leave_cushion();
    program->older = a->programs;
    a->programs = program;
    for (uint32_t i = 0; i < piece->span.count; i++)
        a->dpus[piece->span.first + i]->program = program->executable ? program : NULL;
    sdk_step step = {.fixed.load_s = pim_link_load_s(a->profile, l->dpus)};
    for (uint32_t i = 0; i < piece->rank_count; i++)
        sdk_piece_took(piece, &piece->ranks[i], step);
    if (l->program)
        *l->program = &program->shown;
}

static dpu_error_t load(const sdk_piece *piece, void *context)
{
    const loading *l = context;
    sdk_allocation *a = piece->allocation;
    sdk_program *program = calloc(1, sizeof *program + (l->path ? strlen(l->path) + 1 : 0));
    if (!program)
        return SDK_FAIL(DPU_ERR_SYSTEM, "out of host memory for a program");
    program->load = l->number;
    if (l->path)
        program->shown.program_path = memcpy(program + 1, l->path, strlen(l->path) + 1);
    pim_message why;
    pthread_mutex_lock(&a->simulator_lock);
    pim_error error = pim_simulator_load(a->simulator, piece->span, l->image, l->size_bytes, &why);
    program->executable = pim_simulator_program(a->simulator, piece->span.first);
    pthread_mutex_unlock(&a->simulator_lock);
    /* A refused file leaves the last program in place, but a failure halfway leaves none. */
    if (error != PIM_OK && program->executable) {
        free(program);
    } else {
        sdk_lock();
        note_load(piece, l, program);
        sdk_unlock();
    }
    return sdk_translate(error, &why, DPU_ERR_ELF_INVALID_FILE);
}

static dpu_error_t load_image(struct dpu_set_t set, loading l)
{
    static uint64_t loads;
    SDK_TRY(dpu_get_nr_dpus(set, &l.dpus));
    l.number = __atomic_add_fetch(&loads, 1, __ATOMIC_RELAXED);
    return sdk_submit(set, (sdk_order){.work = load, .context = &l});
}

dpu_error_t dpu_load_from_memory(struct dpu_set_t set, uint8_t *image, size_t size_bytes,
                                 struct dpu_program_t **program)
{
    return load_image(set, (loading){image, size_bytes, .program = program});
}

dpu_error_t dpu_load_from_incbin(struct dpu_set_t set, struct dpu_incbin_t *embedded,
                                 struct dpu_program_t **program)
{
    uint64_t size_bytes = embedded->size;
    if (embedded->size == PIM_SDK_SIZE_IS_STORED)
        memcpy(&size_bytes, embedded->buffer - sizeof size_bytes, sizeof size_bytes);
    return load_image(set,
                      (loading){embedded->buffer, size_bytes, embedded->path, .program = program});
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
        error = load_image(set, (loading){image, size_bytes, path, .program = program});
    free(image);
    if (unread == PIM_OK && error == DPU_ERR_ELF_INVALID_FILE)
        return SDK_FAIL(error, "%s: %s", path, sdk_latest_failure()->cause.text);
    return error;
}

static dpu_error_t reset(const sdk_piece *piece, void *unused)
{
    (void)unused;
    sdk_lock();
    for (uint32_t i = 0; i < piece->span.count; i++) {
        struct dpu_t *dpu = piece->allocation->dpus[piece->span.first + i];
        dpu->faulted = false;
        dpu->program = NULL;
    }
    sdk_unlock();
    return DPU_OK;
}

dpu_error_t dpu_reset_rank(struct dpu_rank_t *rank)
{
    return sdk_submit(dpu_set_from_rank(&rank), (sdk_order){.work = reset});
}

dpu_error_t dpu_reset_dpu(struct dpu_t *dpu)
{
    return sdk_submit(dpu_set_from_dpu(dpu), (sdk_order){.work = reset});
}

/* ---- Symbols ---- */

struct dpu_program_t *dpu_get_program(struct dpu_t *dpu)
{
    sdk_lock();
    sdk_program *program = dpu->program;
    sdk_unlock();
    return program ? &program->shown : NULL;
}

static uint64_t load_of(const sdk_program *program)
{
    return program ? program->load : 0;
}

static dpu_error_t find_common_program(struct dpu_set_t set, struct dpu_program_t **program)
{
    sdk_program *first = NULL;
    struct dpu_set_t one;
    uint32_t i;
    DPU_FOREACH (set, one, i) {
        first = i == 0 ? one.dpu->program : first;
        if (load_of(one.dpu->program) != load_of(first))
            return SDK_FAIL(DPU_ERR_DIFFERENT_DPU_PROGRAMS,
                            "DPUs 0 and %u of the set were not loaded by one call", i);
    }
    if (!first)
        return SDK_FAIL(DPU_ERR_NO_PROGRAM_LOADED, "call dpu_load before a transfer");
    *program = &first->shown;
    return DPU_OK;
}

dpu_error_t dpu_get_common_program(struct dpu_set_t *set, struct dpu_program_t **program)
{
    sdk_ranks ranks;
    SDK_TRY(sdk_ranks_of(set, &ranks));
    sdk_lock();
    dpu_error_t error = find_common_program(*set, program);
    sdk_unlock();
    return error;
}

dpu_error_t dpu_get_symbol(struct dpu_program_t *program, const char *name,
                           struct dpu_symbol_t *symbol)
{
    pim_symbol found;
    pim_message why;
    const pim_executable *executable = ((const sdk_program *)program)->executable;
    SDK_TRY(sdk_translate(pim_executable_symbol(executable, name, &found, &why), &why,
                          DPU_ERR_UNKNOWN_SYMBOL));
    *symbol = (struct dpu_symbol_t){found.address, found.size_bytes};
    return DPU_OK;
}

dpu_error_t sdk_find_symbol(struct dpu_set_t set, const char *name, struct dpu_symbol_t *symbol)
{
    struct dpu_program_t *program;
    SDK_TRY(dpu_get_common_program(&set, &program));
    return dpu_get_symbol(program, name, symbol);
}
