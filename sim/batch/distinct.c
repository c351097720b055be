/* Sorting a batch and dropping its duplicates, which most batch algorithms start with. */
#include "sim/batch/batch.h"

pim_error batch_distinct(batch *b, const uint64_t *keys, size_t count, distinct_keys *distinct)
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
    BATCH_PASS (b, k, runs.count, IN(runs.at), IN_ALL(sorted, count), OUT(distinct->keys))
        distinct->keys[k] = sorted[runs.at[k]];
    return PIM_OK;
}
