/* Single ranks and DPUs: their numbers, their descriptions, and sets made of them. */
#ifndef DPU_MANAGEMENT_H
#define DPU_MANAGEMENT_H

#include "dpu.h"
#include "dpu_description.h"

PIM_SDK_BEGIN

/* Free it with dpu_free_description. */
PIM_SDK_API dpu_error_t dpu_get_profile_description(const char *profile,
                                                    dpu_description_t *description);

/* The rank owns it. */
PIM_SDK_API dpu_description_t dpu_get_description(struct dpu_rank_t *rank);

/* An allocation of one rank. */
PIM_SDK_API dpu_error_t dpu_get_rank_of_type(const char *profile, struct dpu_rank_t **rank);
PIM_SDK_API dpu_error_t dpu_free_rank(struct dpu_rank_t *rank);

/* A recursive mutex for each rank. The second returns 0 if it took it. */
PIM_SDK_API void dpu_lock_rank(struct dpu_rank_t *rank);
PIM_SDK_API int dpu_trylock_rank(struct dpu_rank_t *rank);
PIM_SDK_API void dpu_unlock_rank(struct dpu_rank_t *rank);

/* NULL outside the rank's grid. A DPU that was not allocated is disabled. */
PIM_SDK_API struct dpu_t *dpu_get(struct dpu_rank_t *rank, dpu_slice_id_t slice,
                                  dpu_member_id_t member);
PIM_SDK_API bool dpu_is_enabled(struct dpu_t *dpu);
PIM_SDK_API struct dpu_rank_t *dpu_get_rank(struct dpu_t *dpu);

/* A DPU's id is its rank's << 16 | its slice << 8 | its member. */
PIM_SDK_API dpu_id_t dpu_get_id(struct dpu_t *dpu);
PIM_SDK_API dpu_id_t dpu_get_rank_id(struct dpu_rank_t *rank);
PIM_SDK_API dpu_slice_id_t dpu_get_slice_id(struct dpu_t *dpu);
PIM_SDK_API dpu_member_id_t dpu_get_member_id(struct dpu_t *dpu);

/* Always 0. */
PIM_SDK_API int dpu_get_rank_numa_node(struct dpu_rank_t *rank);

/* `*rank` must outlive the set. */
PIM_SDK_API struct dpu_set_t dpu_set_from_rank(struct dpu_rank_t **rank);
PIM_SDK_API struct dpu_set_t dpu_set_from_dpu(struct dpu_t *dpu);

/* NULL unless the set is one rank, or one DPU. */
PIM_SDK_API struct dpu_rank_t *dpu_rank_from_set(struct dpu_set_t set);
PIM_SDK_API struct dpu_t *dpu_from_set(struct dpu_set_t set);

struct dpu_iterator_t {
    struct dpu_rank_t *rank;
    uint32_t count, next_idx;
    bool has_next;
    struct dpu_t *next;
};

PIM_SDK_API struct dpu_iterator_t dpu_iterator_from(struct dpu_rank_t *rank);
PIM_SDK_API void dpu_iterator_next(struct dpu_iterator_t *iterator);

#define PIM_SDK_IN_RANK(rank, assignments)                                                         \
    for (struct dpu_iterator_t __dpu_it = dpu_iterator_from(rank); assignments, __dpu_it.has_next; \
         dpu_iterator_next(&__dpu_it))
#define PIM_SDK_EACH_IN_RANK(rank, dpu) PIM_SDK_IN_RANK(rank, (dpu) = __dpu_it.next)
#define PIM_SDK_COUNTED_IN_RANK(rank, dpu, i)                                                      \
    PIM_SDK_IN_RANK(rank, ((i) = __dpu_it.count, (dpu) = __dpu_it.next))

/* As DPU_FOREACH, with a struct dpu_rank_t * and a struct dpu_t *. */
#define STRUCT_DPU_FOREACH(...)                                                                    \
    PIM_SDK_FOURTH(__VA_ARGS__, PIM_SDK_COUNTED_IN_RANK, PIM_SDK_EACH_IN_RANK, ~)(__VA_ARGS__)

PIM_SDK_END

#endif
