/* Allocations take whole ranks from the one machine that the process has. */
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "sim/sdk/queue.h"

enum { MOST_WAIT_AT_EXIT_S = 2 };

/* Under sdk_lock. */
static sdk_allocation *allocations;
static pid_t reporter; /* a forked child must not report its parent's work */

/* The timeline outlives an allocation, so each different profile is kept for good. */
static const pim_profile *keep_profile(const pim_profile *profile)
{
    static struct kept {
        pim_profile profile;
        struct kept *next;
    } * all;
    for (const struct kept *k = all; k; k = k->next)
        /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): a miss only keeps one more */
        if (memcmp(&k->profile, profile, sizeof *profile) == 0)
            return &k->profile;
    struct kept *added = malloc(sizeof *added);
    if (!added)
        return NULL;
    *added = (struct kept){*profile, all};
    all = added;
    return &added->profile;
}

static void destroy(sdk_allocation *a)
{
    for (uint32_t i = 0; i < a->rank_count; i++) {
        sdk_queue_close(a->ranks[i].queue);
        free(a->ranks[i].grid);
    }
    while (a->programs) {
        sdk_program *program = a->programs;
        a->programs = program->older;
        free(program);
    }
    pim_simulator_close(a->simulator);
    dpu_free_description(a->description);
    free(a->ranks);
    free(a->rank_list);
    free(a->dpus);
    free(a->cycles);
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

/* Takes free ranks until either count is reached. */
static dpu_error_t take_ranks(sdk_allocation *a, const sdk_choices *choices, uint32_t dpus,
                              uint32_t ranks, const bool *taken)
{
    for (uint32_t id = 0; id < choices->ranks && a->rank_count < ranks && a->rank_count < dpus &&
                          (a->dpu_count < dpus || choices->on_all_ranks);
         id++) {
        if (taken[id])
            continue;
        struct dpu_rank_t *rank = a->rank_list[a->rank_count] = &a->ranks[a->rank_count];
        *rank = (struct dpu_rank_t){a, id, .span.count = sdk_rank_size(choices, id)};
        a->dpu_count += rank->span.count;
        a->rank_count++;
    }
    if (a->dpu_count > 0 && (dpus == DPU_ALLOCATE_ALL || a->dpu_count >= dpus) &&
        (ranks == DPU_ALLOCATE_ALL || a->rank_count == ranks))
        return DPU_OK;
    if (dpus == 0 || ranks == 0)
        return SDK_FAIL(DPU_ERR_ALLOCATION, "a set needs at least one DPU");
    return SDK_FAIL(DPU_ERR_ALLOCATION,
                    "only %u DPUs are free, in %u of the machine's %u ranks (PIMSIM_RANKS)",
                    a->dpu_count, a->rank_count, choices->ranks);
}

/* The last rank's spare DPUs are disabled, or else the fullest ranks'. */
static void disable_spare_dpus(sdk_allocation *a, uint32_t dpus, bool evenly)
{
    for (; a->dpu_count > dpus; a->dpu_count--) {
        struct dpu_rank_t *chosen = &a->ranks[a->rank_count - 1];
        for (uint32_t i = a->rank_count; evenly && i-- > 0;)
            chosen = a->ranks[i].span.count > chosen->span.count ? &a->ranks[i] : chosen;
        chosen->span.count--;
    }
}

static bool set_up_rank(struct dpu_rank_t *rank, uint32_t first_module)
{
    sdk_allocation *a = rank->allocation;
    rank->span.first = first_module;
    rank->members = ((uint32_t)a->profile->rank_modules + DPU_MAX_NR_CIS - 1) / DPU_MAX_NR_CIS;
    rank->users_lock = (pthread_mutex_t)PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
    rank->queue = sdk_queue_open();
    rank->grid = calloc((size_t)DPU_MAX_NR_CIS * rank->members, sizeof *rank->grid);
    for (uint32_t i = 0, module = first_module; rank->grid && i < DPU_MAX_NR_CIS * rank->members;
         i++) {
        struct dpu_t *dpu = &rank->grid[i];
        *dpu = (struct dpu_t){rank, i / rank->members, i % rank->members, .module = module};
        dpu->enabled = dpu->member * DPU_MAX_NR_CIS + dpu->slice < rank->span.count;
        if (dpu->enabled)
            a->dpus[module++] = dpu;
    }
    return rank->queue && rank->grid;
}

static dpu_error_t set_up_dpus(sdk_allocation *a, const sdk_choices *choices)
{
    a->profile = keep_profile(&choices->profile);
    a->description = sdk_describe(choices);
    a->dpus = calloc(a->dpu_count, sizeof(struct dpu_t *));
    a->cycles = calloc(a->dpu_count, sizeof *a->cycles);
    bool has_memory = a->profile && a->description && a->dpus && a->cycles;
    for (uint32_t i = 0, first = 0; has_memory && i < a->rank_count;
         first += a->ranks[i++].span.count)
        has_memory = set_up_rank(&a->ranks[i], first);
    if (!has_memory)
        return SDK_FAIL(DPU_ERR_SYSTEM, "out of host memory for the DPUs");
    if (choices->block_transfers)
        a->most_blocks = choices->most_blocks ? choices->most_blocks : a->dpu_count;
    a->strict = choices->strict;
    pim_message why;
    pim_simulator_options options = {
        .modules = a->dpu_count, .strict = a->strict, .warn = a->strict ? NULL : sdk_warn};
    return sdk_translate(pim_simulator_open(&options, a->profile, &a->simulator, &why), &why,
                         DPU_ERR_ALLOCATION);
}

static dpu_error_t build(sdk_allocation *a, const sdk_choices *choices, uint32_t dpus,
                         uint32_t ranks)
{
    bool taken[SDK_MAX_RANKS] = {false};
    uint32_t dpus_in_use = mark_taken(taken);
    a->simulator_lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    a->ranks = calloc(choices->ranks + 1, sizeof *a->ranks);
    a->rank_list = calloc(choices->ranks + 1, sizeof(struct dpu_rank_t *));
    if (!a->ranks || !a->rank_list)
        return SDK_FAIL(DPU_ERR_SYSTEM, "out of host memory for the ranks");
    SDK_TRY(take_ranks(a, choices, dpus, ranks, taken));
    disable_spare_dpus(a, dpus, choices->on_all_ranks);
    SDK_TRY(set_up_dpus(a, choices));
    if (sdk_totals()->most_dpus < dpus_in_use + a->dpu_count)
        sdk_totals()->most_dpus = dpus_in_use + a->dpu_count;
    a->next = allocations;
    allocations = a;
    reporter = getpid();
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
    sdk_unlock();
    if (error == DPU_OK)
        *set = (struct dpu_set_t){.kind = DPU_SET_RANKS, .list = {a->rank_count, a->rank_list}};
    else
        destroy(a);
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

dpu_error_t dpu_get_rank_of_type(const char *profile, struct dpu_rank_t **rank)
{
    struct dpu_set_t set;
    SDK_TRY(dpu_alloc_ranks(1, profile, &set));
    *rank = set.list.ranks[0];
    return DPU_OK;
}

/* Compares addresses only, as the set may have been freed already. */
static sdk_allocation **link_to(struct dpu_set_t set)
{
    sdk_allocation **link = &allocations;
    while (*link && !(set.kind == DPU_SET_RANKS && set.list.ranks == (*link)->rank_list &&
                      set.list.nr_ranks == (*link)->rank_count))
        link = &(*link)->next;
    return link;
}

dpu_error_t dpu_free(struct dpu_set_t set)
{
    sdk_lock();
    sdk_allocation *a = *link_to(set);
    bool is_held = false;
    for (uint32_t i = 0; a && i < a->rank_count; i++)
        is_held |= sdk_holds(&a->ranks[i]);
    if (a && !is_held) {
        sdk_queues_drain(a->ranks, a->rank_count);
        *link_to(set) = a->next;
    }
    sdk_unlock();
    if (!a || is_held)
        return SDK_FAIL(DPU_ERR_INVALID_DPU_SET, "%s",
                        a ? "a callback cannot free its own ranks"
                          : "only a whole allocation can be freed, once");
    destroy(a);
    return DPU_OK;
}

dpu_error_t dpu_free_rank(struct dpu_rank_t *rank)
{
    return dpu_free(
        dpu_set_from_rank(&rank->allocation->rank_list[rank - rank->allocation->ranks]));
}

/* Many programs never free their DPUs, but closing a simulator is what writes its profile. One that
 * is still running is left alone, and any other stays locked. */
static void close_at_exit(sdk_allocation *a)
{
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec += MOST_WAIT_AT_EXIT_S;
    if (pthread_mutex_timedlock(&a->simulator_lock, &deadline) != 0)
        return;
    pim_simulator_close(a->simulator);
    a->simulator = NULL;
}

/* A destructor, so that it comes after those of the program, which may free its DPUs in one. */
__attribute__((destructor)) static void report_at_exit(void)
{
    if (getpid() != reporter)
        return;
    sdk_lock();
    sdk_queues_stop();
    sdk_allocation *first = allocations;
    sdk_unlock();
    for (sdk_allocation *a = first; a; a = a->next)
        close_at_exit(a);
    sdk_lock();
    sdk_report_print();
    sdk_unlock();
}
