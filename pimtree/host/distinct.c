#include "pimtree/host/distinct.h"

#include "sim/support/error.h"

pim_error distinct_sort(batch *b, const uint64_t *keys, size_t count, distinct_keys *distinct)
{
    uint64_t *sorted;
    batch_positions runs;
    BATCH_NEW(b, sorted, count);
    BATCH_NEW(b, distinct->order, count);
    TRY(batch_sort(b, keys, count, sorted, distinct->order));
    TRY(batch_group(b, sorted, sizeof *sorted, count, &runs));
    distinct->keys = sorted;
    distinct->count = runs.count;
    distinct->starts = runs.at;
    if (runs.count == count)
        return PIM_OK;
    BATCH_NEW(b, distinct->keys, runs.count);
    BATCH_COUNT(b, runs.count, READS(sorted, count), READS(runs.at, runs.count),
                WRITES(distinct->keys, runs.count));
    PARALLEL_FOR (k, runs.count)
        distinct->keys[k] = sorted[runs.at[k]];
    return PIM_OK;
}
