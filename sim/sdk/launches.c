/* Launching, and asking how a launch went. */
#include <math.h>
#include <sched.h>

#include "sim/sdk/queue.h"

enum { MOST_FAULTS_PRINTED = 8 };

typedef struct launching {
    sdk_launch *record;
    uint32_t dpus;
    bool is_boot; /* of the low-level kind: a fault is no error, and DPUs of a rank may overlap */
} launching;

/* Under sdk_lock. The host may never ask for the cause. */
static void print_fault(const char *cause)
{
    static unsigned printed;
    if (printed < MOST_FAULTS_PRINTED)
        fprintf(stderr, "pimsim: fault: %s\n", cause);
    else if (printed == MOST_FAULTS_PRINTED)
        fputs("pimsim: later faults are not shown\n", stderr);
    printed += printed <= MOST_FAULTS_PRINTED;
}

static dpu_error_t check_ready(const sdk_piece *piece)
{
    const struct dpu_t *stuck = NULL;
    bool loaded = true;
    sdk_lock();
    for (uint32_t i = piece->span.count; i-- > 0;) {
        const struct dpu_t *dpu = piece->allocation->dpus[piece->span.first + i];
        loaded &= dpu->program != NULL;
        stuck = dpu->faulted ? dpu : stuck;
    }
    sdk_unlock();
    if (!loaded)
        return SDK_FAIL(DPU_ERR_NO_PROGRAM_LOADED, "call dpu_load before a launch");
    if (!stuck)
        return DPU_OK;
    return sdk_lapse(piece->allocation,
                     SDK_FAIL(DPU_ERR_DPU_FAULT,
                              "module %u is launched after a fault, which only dpu_reset_rank or "
                              "a new dpu_alloc clears",
                              stuck->module));
}

static void note_rank(const sdk_piece *piece, struct dpu_rank_t *rank, const launching *l)
{
    const sdk_allocation *a = piece->allocation;
    pim_span span = piece->set.kind == DPU_SET_DPU ? piece->span : rank->span;
    uint64_t cycles = 0;
    for (uint32_t module = span.first; module < span.first + span.count; module++)
        cycles = a->cycles[module] > cycles ? a->cycles[module] : cycles;
    sdk_step step = {.fixed.pim_s = (double)cycles / a->profile->clock_hz +
                                    pim_link_launch_s(a->profile, l->dpus)};
    if (l->is_boot && piece->set.kind == DPU_SET_DPU)
        rank->ready = sdk_timeline_later(rank->ready, sdk_timeline_add(step, piece->issued, 0));
    else
        sdk_piece_took(piece, rank, step);
    l->record->cycles = cycles > l->record->cycles ? cycles : l->record->cycles;
    l->record->time_s = fmax(l->record->time_s, step.fixed.pim_s);
}

static dpu_error_t run(const sdk_piece *piece, const launching *l)
{
    sdk_allocation *a = piece->allocation;
    pim_message why;
    pim_launch_cost cost = {.module_cycles = a->cycles + piece->span.first};
    memset(cost.module_cycles, 0, piece->span.count * sizeof *a->cycles);
    pthread_mutex_lock(&a->simulator_lock);
    pim_error error = pim_simulator_run(a->simulator, piece->span, &cost, &why);
    sdk_lock();
    for (uint32_t i = piece->span.first; i < piece->span.first + piece->span.count; i++)
        a->dpus[i]->faulted = pim_simulator_faulted(a->simulator, i);
    for (uint32_t i = 0; i < piece->rank_count; i++)
        note_rank(piece, &piece->ranks[i], l);
    l->record->dpus += piece->span.count;
    l->record->instructions += cost.instructions;
    l->record->faulted |= error == PIM_ERROR_FAULT;
    if (error == PIM_ERROR_FAULT)
        print_fault(why.text);
    sdk_unlock();
    pthread_mutex_unlock(&a->simulator_lock);
    return sdk_translate(error, &why, DPU_ERR_DPU_FAULT);
}

static void count_unfinished(struct dpu_set_t set, bool one_more)
{
    struct dpu_set_t one;
    sdk_lock();
    DPU_FOREACH (set, one)
        one.dpu->unfinished_launches += one_more ? 1 : UINT32_MAX;
    sdk_unlock();
}

static dpu_error_t launch(const sdk_piece *piece, void *context)
{
    const launching *l = context;
    dpu_error_t error = check_ready(piece);
    if (error == DPU_OK)
        error = run(piece, l);
    count_unfinished(piece->set, false);
    return l->is_boot && error == DPU_ERR_DPU_FAULT ? DPU_OK : error;
}

static dpu_error_t submit_launch(struct dpu_set_t set, bool is_async, bool is_boot)
{
    launching l = {.is_boot = is_boot};
    SDK_TRY(dpu_get_nr_dpus(set, &l.dpus));
    const struct dpu_program_t *program = dpu_get_program(dpu_set_dpu_iterator_from(&set).next.dpu);
    sdk_lock();
    l.record = sdk_report_launch(program && program->program_path ? program->program_path : "");
    sdk_unlock();
    if (!l.record)
        return SDK_FAIL(DPU_ERR_SYSTEM, "out of host memory for the list of launches");
    sdk_order order = {.work = launch, .owns_context = true, .is_async = is_async};
    SDK_TRY(sdk_keep(&l, sizeof l, 0, &order.context));
    count_unfinished(set, true);
    return sdk_submit(set, order);
}

dpu_error_t dpu_launch(struct dpu_set_t set, dpu_launch_policy_t policy)
{
    if (policy != DPU_SYNCHRONOUS && policy != DPU_ASYNCHRONOUS)
        return SDK_FAIL(DPU_ERR_INVALID_LAUNCH_POLICY,
                        "choose DPU_SYNCHRONOUS or DPU_ASYNCHRONOUS");
    return submit_launch(set, policy == DPU_ASYNCHRONOUS, false);
}

/* In a callback, a queued launch would wait for the callback that polls it. */
static dpu_error_t boot(struct dpu_set_t set, struct dpu_rank_t *rank, dpu_thread_t thread,
                        bool resumes)
{
    if (thread != DPU_BOOT_THREAD || resumes)
        return SDK_FAIL(DPU_ERR_INVALID_THREAD_ID,
                        "the simulated SDK can only boot DPU_BOOT_THREAD, which starts the others");
    return submit_launch(set, !sdk_holds(rank), true);
}

dpu_error_t dpu_launch_thread_on_rank(struct dpu_rank_t *rank, dpu_thread_t thread, bool resumes)
{
    return boot(dpu_set_from_rank(&rank), rank, thread, resumes);
}

dpu_error_t dpu_launch_thread_on_dpu(struct dpu_t *dpu, dpu_thread_t thread, bool resumes)
{
    return boot(dpu_set_from_dpu(dpu), dpu->rank, thread, resumes);
}

dpu_error_t dpu_boot_rank(struct dpu_rank_t *rank)
{
    return dpu_launch_thread_on_rank(rank, DPU_BOOT_THREAD, false);
}

dpu_error_t dpu_boot_dpu(struct dpu_t *dpu)
{
    return dpu_launch_thread_on_dpu(dpu, DPU_BOOT_THREAD, false);
}

/* ---- Status ---- */

/* Under sdk_lock. Launches that wait behind this thread's own callback have not begun. */
static bool is_running(const struct dpu_t *dpu)
{
    return dpu->unfinished_launches > 0 && !sdk_has_failed(dpu->rank) && !sdk_holds(dpu->rank);
}

static dpu_error_t look_at(struct dpu_set_t set, bool *done, bool *fault)
{
    sdk_ranks ranks;
    struct dpu_set_t one;
    SDK_TRY(sdk_ranks_of(&set, &ranks));
    *done = true;
    *fault = false;
    sdk_lock();
    DPU_FOREACH (set, one) {
        *done &= !is_running(one.dpu);
        *fault |= one.dpu->faulted;
    }
    for (uint32_t i = 0; *done && i < ranks.count; i++)
        sdk_catch_up(ranks.items[i]);
    sdk_unlock();
    if (!*done)
        sched_yield();
    return DPU_OK;
}

dpu_error_t dpu_status(struct dpu_set_t set, bool *done, bool *fault)
{
    (void)dpu_sync(set);
    return look_at(set, done, fault);
}

dpu_error_t dpu_status_rank(struct dpu_rank_t *rank, bool *done, bool *fault)
{
    return look_at(dpu_set_from_rank(&rank), done, fault);
}

dpu_error_t dpu_status_dpu(struct dpu_t *dpu, bool *done, bool *fault)
{
    return look_at(dpu_set_from_dpu(dpu), done, fault);
}

dpu_error_t dpu_poll_dpu(struct dpu_t *dpu, bool *running, bool *fault)
{
    bool done;
    SDK_TRY(dpu_status_dpu(dpu, &done, fault));
    *running = !done;
    return DPU_OK;
}

dpu_error_t dpu_poll_rank(struct dpu_rank_t *rank)
{
    struct _dpu_run_context_t seen = {0};
    struct dpu_t *dpu;
    sdk_lock();
    STRUCT_DPU_FOREACH(rank, dpu)
    {
        unsigned bit = 1u << dpu->member % DPU_MAX_NR_DPUS_PER_CI;
        seen.dpu_running[dpu->slice] |= (dpu_bitfield_t)(is_running(dpu) ? bit : 0);
        seen.dpu_in_fault[dpu->slice] |= (dpu_bitfield_t)(dpu->faulted ? bit : 0);
        seen.nb_dpu_running = (uint8_t)(seen.nb_dpu_running + is_running(dpu));
    }
    rank->run_context = seen;
    if (seen.nb_dpu_running == 0)
        sdk_catch_up(rank);
    sdk_unlock();
    return DPU_OK;
}

dpu_run_context_t dpu_get_run_context(struct dpu_rank_t *rank)
{
    return &rank->run_context;
}
