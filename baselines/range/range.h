/* Range partitioning: each module holds one range of keys, in a skip list and a hash table. */
#ifndef BASELINES_RANGE_RANGE_H
#define BASELINES_RANGE_RANGE_H

#include "baselines/store/store.h"

typedef struct range_index {
    module_store store;
    uint64_t *lows; /* the least key of each module's range; between equal ones a range is empty */
    bool even;
} range_index;

/* The work of range_module_of, for a pass. */
#define ROUTES(index) SEARCHES((index)->even ? 0 : (index)->store.modules)

static inline uint16_t range_module_of(const range_index *index, uint64_t key)
{
    uint32_t modules = index->store.modules;
    if (index->even)
        return (uint16_t)scale_below(key, modules);
    return (uint16_t)(keys_up_to(index->lows, modules, key) - 1);
}

/* Of the ascending `keys`, module m's are those from (*firsts)[m] to (*firsts)[m + 1] - 1. */
pim_error range_divide(const range_index *index, batch *b, const uint64_t *keys, size_t count,
                       size_t **firsts);

/* The module of each key, in scratch memory. */
pim_error range_route(const range_index *index, batch *b, const uint64_t *keys, size_t count,
                      uint16_t **routed);

/* The operations of pimtree_kind. */
pim_error range_open(void *self, batch *b, const index_setting *setting,
                     const pimtree_options *options);
void range_close(void *self);
pim_error range_update(void *self, batch *b, change_list changes);
pim_error range_remove(void *self, batch *b, change_list changes);
pim_error range_get(void *self, batch *b, const uint64_t *keys, size_t count,
                    pimtree_answer *answers);
pim_error range_predecessor(void *self, batch *b, const uint64_t *keys, size_t count,
                            pimtree_answer *answers);
pim_error range_scan(void *self, batch *b, range_list ranges, pair_list *found);
pim_error range_scan_count(void *self, batch *b, const uint64_t *starts, const uint64_t *limits,
                           size_t count, pair_list *found);

#endif
