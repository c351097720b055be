/* Range partitioning as the paper had it. The host's half is that of baselines/range, but for what
 * depends on the modules' memory. */
#ifndef BASELINES_CLASSIC_CLASSIC_H
#define BASELINES_CLASSIC_CLASSIC_H

#include "baselines/classic/module/wire.h"
#include "baselines/range/range.h"

static inline uint32_t classic_height_of(const range_index *index, uint64_t key)
{
    return classic_height(local_hash(key, index->store.layout.seed));
}

/* One round. The states are scratch memory. */
pim_error classic_read_states(const range_index *index, batch *b, classic_state **states);

pim_error classic_check(void *self, batch *b);

#endif
