#include "sim/sdk/sets.h"

#include "sim/sdk/include/dpu_management.h"

dpu_error_t sdk_members_of(struct dpu_set_t set, sdk_members *members)
{
    if (set.kind == DPU_SET_DPU && set.dpu) {
        struct dpu_rank_t *rank = set.dpu->rank;
        sdk_allocation *a = rank->allocation;
        *members =
            (sdk_members){a, {(uint32_t)(set.dpu - a->dpus), 1}, &a->rank_list[rank - a->ranks], 1};
        return DPU_OK;
    }
    if (set.kind != DPU_SET_RANKS || set.list.nr_ranks == 0 || !set.list.ranks)
        return SDK_FAIL(DPU_ERR_INVALID_DPU_SET, "the set is not one that was allocated");
    const struct dpu_rank_t *first = set.list.ranks[0],
                            *last = set.list.ranks[set.list.nr_ranks - 1];
    if (first->allocation != last->allocation || last - first != (ptrdiff_t)set.list.nr_ranks - 1)
        return SDK_FAIL(DPU_ERR_INVALID_DPU_SET,
                        "the simulated SDK needs a set's ranks to be consecutive");
    pim_span span = {first->span.first, last->span.first + last->span.count - first->span.first};
    *members = (sdk_members){first->allocation, span, set.list.ranks, set.list.nr_ranks};
    return DPU_OK;
}

dpu_error_t dpu_get_nr_dpus(struct dpu_set_t set, uint32_t *dpus)
{
    sdk_members m;
    SDK_TRY(sdk_members_of(set, &m));
    *dpus = m.span.count;
    return DPU_OK;
}

dpu_error_t dpu_get_nr_ranks(struct dpu_set_t set, uint32_t *ranks)
{
    sdk_members m;
    SDK_TRY(sdk_members_of(set, &m));
    *ranks = m.rank_count;
    return DPU_OK;
}

bool pim_sdk_dpu_at(struct dpu_set_t set, uint32_t position, struct dpu_set_t *dpu)
{
    sdk_members m;
    if (sdk_members_of(set, &m) != DPU_OK || position >= m.span.count)
        return false;
    *dpu = (struct dpu_set_t){.kind = DPU_SET_DPU,
                              .dpu = &m.allocation->dpus[m.span.first + position]};
    return true;
}

bool pim_sdk_rank_at(struct dpu_set_t set, uint32_t position, struct dpu_set_t *rank)
{
    sdk_members m;
    if (sdk_members_of(set, &m) != DPU_OK || position >= m.rank_count)
        return false;
    *rank = (struct dpu_set_t){.kind = DPU_SET_RANKS, .list = {1, m.ranks + position}};
    return true;
}

struct dpu_t *dpu_from_set(struct dpu_set_t set)
{
    return set.kind == DPU_SET_DPU ? set.dpu : NULL;
}

struct dpu_rank_t *dpu_get_rank(struct dpu_t *dpu)
{
    return dpu->rank;
}

dpu_id_t dpu_get_rank_id(struct dpu_rank_t *rank)
{
    return rank->id;
}

dpu_id_t dpu_get_id(struct dpu_t *dpu)
{
    const struct dpu_rank_t *rank = dpu->rank;
    return rank->id << 16 | ((uint32_t)(dpu - rank->allocation->dpus) - rank->span.first);
}
