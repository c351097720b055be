/* Walking sets, and the numbers of their ranks and DPUs. */
#include "sim/sdk/sets.h"

dpu_error_t sdk_ranks_of(const struct dpu_set_t *set, sdk_ranks *ranks)
{
    if (set->kind == DPU_SET_DPU && set->dpu) {
        *ranks = (sdk_ranks){&set->dpu->rank, 1, 1};
        return set->dpu->enabled ? DPU_OK
                                 : SDK_FAIL(DPU_ERR_DPU_DISABLED, "that DPU was not allocated");
    }
    if (set->kind != DPU_SET_RANKS || set->list.nr_ranks == 0 || !set->list.ranks)
        return SDK_FAIL(DPU_ERR_INVALID_DPU_SET, "the set is not one that was allocated");
    *ranks = (sdk_ranks){set->list.ranks, set->list.nr_ranks, 0};
    for (uint32_t i = 0; i < ranks->count; i++)
        ranks->dpu_count += ranks->items[i]->span.count;
    return DPU_OK;
}

dpu_error_t sdk_lapse(const sdk_allocation *allocation, dpu_error_t error)
{
    if (allocation->strict)
        return error;
    pim_message text;
    pim_explain(&text, "%s. That is an error on hardware, and with PIMSIM_STRICT=1.",
                sdk_latest_failure()->cause.text);
    sdk_warn(NULL, text.text);
    return DPU_OK;
}

dpu_error_t dpu_get_nr_dpus(struct dpu_set_t set, uint32_t *dpus)
{
    sdk_ranks ranks;
    SDK_TRY(sdk_ranks_of(&set, &ranks));
    *dpus = ranks.dpu_count;
    return DPU_OK;
}

dpu_error_t dpu_get_nr_ranks(struct dpu_set_t set, uint32_t *count)
{
    sdk_ranks ranks;
    SDK_TRY(sdk_ranks_of(&set, &ranks));
    *count = ranks.count;
    return DPU_OK;
}

/* ---- Iterators ---- */

static struct dpu_t *dpu_of_rank(const struct dpu_rank_t *rank, uint32_t position)
{
    return position < rank->span.count ? rank->allocation->dpus[rank->span.first + position] : NULL;
}

bool pim_sdk_rank_at(struct dpu_set_t set, uint32_t position, struct dpu_set_t *rank)
{
    bool is_list = set.kind == DPU_SET_RANKS;
    if (position >= (is_list ? set.list.nr_ranks : set.kind == DPU_SET_DPU))
        return false;
    *rank = is_list ? dpu_set_from_rank(set.list.ranks + position) : set;
    return true;
}

bool pim_sdk_dpu_at(struct dpu_set_t set, uint32_t position, struct dpu_set_t *dpu)
{
    if (set.kind != DPU_SET_RANKS)
        return pim_sdk_rank_at(set, position, dpu);
    for (uint32_t i = 0; i < set.list.nr_ranks; position -= set.list.ranks[i++]->span.count)
        if (position < set.list.ranks[i]->span.count) {
            *dpu = dpu_set_from_dpu(dpu_of_rank(set.list.ranks[i], position));
            return true;
        }
    return false;
}

struct dpu_set_rank_iterator_t dpu_set_rank_iterator_from(struct dpu_set_t *set)
{
    struct dpu_set_rank_iterator_t first = {.set = set, .next_idx = 1, .next = *set};
    first.has_next = pim_sdk_rank_at(*set, 0, &first.next);
    return first;
}

void dpu_set_rank_iterator_next(struct dpu_set_rank_iterator_t *iterator)
{
    iterator->count++;
    iterator->has_next = pim_sdk_rank_at(*iterator->set, iterator->next_idx++, &iterator->next);
}

struct dpu_set_dpu_iterator_t dpu_set_dpu_iterator_from(struct dpu_set_t *set)
{
    struct dpu_set_dpu_iterator_t first = {dpu_set_rank_iterator_from(set), .next_idx = 1};
    first.has_next = pim_sdk_dpu_at(*set, 0, &first.next);
    return first;
}

void dpu_set_dpu_iterator_next(struct dpu_set_dpu_iterator_t *iterator)
{
    struct dpu_set_rank_iterator_t *ranks = &iterator->rank_iterator;
    iterator->count++;
    while (ranks->has_next && !pim_sdk_dpu_at(ranks->next, iterator->next_idx++, &iterator->next)) {
        dpu_set_rank_iterator_next(ranks);
        iterator->next_idx = 0;
    }
    iterator->has_next = ranks->has_next;
}

struct dpu_iterator_t dpu_iterator_from(struct dpu_rank_t *rank)
{
    return (struct dpu_iterator_t){rank, 0, 1, true, dpu_of_rank(rank, 0)};
}

void dpu_iterator_next(struct dpu_iterator_t *iterator)
{
    iterator->count++;
    iterator->next = dpu_of_rank(iterator->rank, iterator->next_idx++);
    iterator->has_next = iterator->next != NULL;
}

/* ---- One rank or DPU ---- */

struct dpu_set_t dpu_set_from_rank(struct dpu_rank_t **rank)
{
    return (struct dpu_set_t){.kind = DPU_SET_RANKS, .list = {1, rank}};
}

struct dpu_set_t dpu_set_from_dpu(struct dpu_t *dpu)
{
    return (struct dpu_set_t){.kind = DPU_SET_DPU, .dpu = dpu};
}

struct dpu_rank_t *dpu_rank_from_set(struct dpu_set_t set)
{
    return set.kind == DPU_SET_RANKS && set.list.nr_ranks == 1 ? set.list.ranks[0] : NULL;
}

struct dpu_t *dpu_from_set(struct dpu_set_t set)
{
    return set.kind == DPU_SET_DPU ? set.dpu : NULL;
}

struct dpu_t *dpu_get(struct dpu_rank_t *rank, dpu_slice_id_t slice, dpu_member_id_t member)
{
    bool exists = slice < DPU_MAX_NR_CIS && member < rank->members;
    return exists ? &rank->grid[slice * rank->members + member] : NULL;
}

bool dpu_is_enabled(struct dpu_t *dpu)
{
    return dpu->enabled;
}

struct dpu_rank_t *dpu_get_rank(struct dpu_t *dpu)
{
    return dpu->rank;
}

dpu_id_t dpu_get_rank_id(struct dpu_rank_t *rank)
{
    return (dpu_id_t)rank->allocation->description->type << DPU_TARGET_SHIFT | rank->id;
}

dpu_slice_id_t dpu_get_slice_id(struct dpu_t *dpu)
{
    return (dpu_slice_id_t)dpu->slice;
}

dpu_member_id_t dpu_get_member_id(struct dpu_t *dpu)
{
    return (dpu_member_id_t)dpu->member;
}

dpu_id_t dpu_get_id(struct dpu_t *dpu)
{
    return dpu_get_rank_id(dpu->rank) << 16 | dpu->slice << 8 | dpu_get_member_id(dpu);
}

int dpu_get_rank_numa_node(struct dpu_rank_t *rank)
{
    (void)rank;
    return 0;
}

void dpu_lock_rank(struct dpu_rank_t *rank)
{
    pthread_mutex_lock(&rank->users_lock);
}

int dpu_trylock_rank(struct dpu_rank_t *rank)
{
    return pthread_mutex_trylock(&rank->users_lock);
}

void dpu_unlock_rank(struct dpu_rank_t *rank)
{
    pthread_mutex_unlock(&rank->users_lock);
}
