/* Allocations take whole ranks from the one machine that the process has. */
#include "sim/sdk/choices.h"
#include "sim/sdk/sets.h"

/* Under sdk_lock. */
static sdk_allocation *allocations;

static void destroy(sdk_allocation *a)
{
    if (a->simulator)
        pim_simulator_close(a->simulator);
    free(a->ranks);
    free(a->rank_list);
    free(a->dpus);
    free(a->prepared);
    free(a);
}

static uint32_t mark_taken(bool taken[SDK_MAX_RANKS])
{
    uint32_t dpus = 0;
    for (const sdk_allocation *a = allocations; a; a = a->next) {
        dpus += a->dpu_count;
        for (uint32_t i = 0; i < a->rank_count; i++)
            taken[a->ranks[i].id] = true;
    }
    return dpus;
}

/* Takes free ranks until either count is reached. The last rank's spare DPUs are disabled. */
static dpu_error_t take_ranks(sdk_allocation *a, const sdk_choices *choices, uint32_t dpus,
                              uint32_t ranks, const bool *taken)
{
    for (uint32_t id = 0; id < choices->ranks && a->dpu_count < dpus && a->rank_count < ranks;
         id++) {
        if (taken[id])
            continue;
        uint32_t size = sdk_rank_size(choices, id), missing = dpus - a->dpu_count;
        struct dpu_rank_t *rank = a->rank_list[a->rank_count] = &a->ranks[a->rank_count];
        *rank = (struct dpu_rank_t){
            .allocation = a, .id = id, .span = {a->dpu_count, size < missing ? size : missing}};
        a->dpu_count += rank->span.count;
        a->rank_count++;
    }
    if (a->dpu_count > 0 && (dpus == DPU_ALLOCATE_ALL || a->dpu_count == dpus) &&
        (ranks == DPU_ALLOCATE_ALL || a->rank_count == ranks))
        return DPU_OK;
    if (dpus == 0 || ranks == 0)
        return SDK_FAIL(DPU_ERR_ALLOCATION, "a set needs at least one DPU");
    return SDK_FAIL(DPU_ERR_ALLOCATION,
                    "only %u DPUs are free, in %u of the machine's %u ranks (PIMSIM_RANKS)",
                    a->dpu_count, a->rank_count, choices->ranks);
}

static dpu_error_t build(sdk_allocation *a, const sdk_choices *choices, uint32_t dpus,
                         uint32_t ranks)
{
    bool taken[SDK_MAX_RANKS] = {false};
    uint32_t dpus_in_use = mark_taken(taken);
    a->ranks = calloc(choices->ranks + 1, sizeof *a->ranks);
    a->rank_list = calloc(choices->ranks + 1, sizeof(struct dpu_rank_t *));
    if (!a->ranks || !a->rank_list)
        return SDK_FAIL(DPU_ERR_SYSTEM, "out of host memory for the ranks");
    SDK_TRY(take_ranks(a, choices, dpus, ranks, taken));

    a->dpus = calloc(a->dpu_count, sizeof *a->dpus);
    a->prepared = calloc(a->dpu_count, sizeof *a->prepared);
    if (!a->dpus || !a->prepared)
        return SDK_FAIL(DPU_ERR_SYSTEM, "out of host memory for the DPUs");
    for (struct dpu_rank_t *rank = a->ranks; rank < a->ranks + a->rank_count; rank++)
        for (uint32_t i = 0; i < rank->span.count; i++)
            a->dpus[rank->span.first + i].rank = rank;
    a->profile = choices->profile;
    if (choices->block_transfers)
        a->most_blocks = choices->most_blocks ? choices->most_blocks : a->dpu_count;

    pim_message why;
    pim_simulator_options options = {.modules = a->dpu_count,
                                     .strict = choices->strict,
                                     .warn = choices->strict ? NULL : sdk_warn};
    SDK_TRY(sdk_translate(pim_simulator_open(&options, &a->profile, &a->simulator, &why), &why,
                          DPU_ERR_ALLOCATION));
    if (sdk_totals()->most_dpus < dpus_in_use + a->dpu_count)
        sdk_totals()->most_dpus = dpus_in_use + a->dpu_count;
    return DPU_OK;
}

static dpu_error_t allocate(uint32_t dpus, uint32_t ranks, const char *profile,
                            struct dpu_set_t *set)
{
    sdk_choices choices;
    SDK_TRY(sdk_choose(profile, &choices));
    sdk_allocation *a = calloc(1, sizeof *a);
    if (!a)
        return SDK_FAIL(DPU_ERR_SYSTEM, "out of host memory for a set");
    sdk_lock();
    dpu_error_t error = build(a, &choices, dpus, ranks);
    if (error == DPU_OK) {
        a->next = allocations;
        allocations = a;
        *set = (struct dpu_set_t){.kind = DPU_SET_RANKS, .list = {a->rank_count, a->rank_list}};
        sdk_report_at_exit();
    } else {
        destroy(a);
    }
    sdk_unlock();
    return error;
}

dpu_error_t dpu_alloc(uint32_t dpus, const char *profile, struct dpu_set_t *set)
{
    return allocate(dpus, DPU_ALLOCATE_ALL, profile, set);
}

dpu_error_t dpu_alloc_ranks(uint32_t ranks, const char *profile, struct dpu_set_t *set)
{
    return allocate(DPU_ALLOCATE_ALL, ranks, profile, set);
}

/* Compares addresses only, as the set may have been freed already. */
static bool is_whole(struct dpu_set_t set, const sdk_allocation *a)
{
    return set.kind == DPU_SET_RANKS && set.list.ranks == a->rank_list &&
           set.list.nr_ranks == a->rank_count;
}

dpu_error_t dpu_free(struct dpu_set_t set)
{
    sdk_lock();
    sdk_allocation **link = &allocations;
    while (*link && !is_whole(set, *link))
        link = &(*link)->next;
    sdk_allocation *a = *link;
    if (a) {
        for (uint32_t i = 0; i < a->rank_count; i++)
            sdk_totals()->host = sdk_clock_later(sdk_totals()->host, a->ranks[i].ready);
        *link = a->next;
        destroy(a);
    }
    sdk_unlock();
    return a ? DPU_OK
             : SDK_FAIL(DPU_ERR_INVALID_DPU_SET, "only a whole allocation can be freed, once");
}
