#include "pimtree/index/distinct.h"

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

static uint64_t fold(const distinct_keys *distinct, size_t k, const uint64_t *values,
                     const pimtree_combiner *combiner)
{
    const uint32_t *first = distinct->order + distinct->starts[k];
    const uint32_t *last = distinct->order + distinct->starts[k + 1] - 1;
    if (!combiner || !combiner->combine)
        return values[*last];
    uint64_t value = values[*first];
    while (first++ < last)
        value = combiner->combine(combiner->context, distinct->keys[k], value, values[*first]);
    return value;
}

pim_error distinct_fold(batch *b, change_list *changes, const pimtree_combiner *combiner)
{
    distinct_keys distinct;
    uint64_t *folded = NULL;
    TRY(distinct_sort(b, changes->keys, changes->count, &distinct));
    if (changes->values) {
        BATCH_NEW(b, folded, distinct.count);
        BATCH_COUNT(b, changes->count, READS(distinct.order, changes->count),
                    READS(distinct.starts, distinct.count), READS(changes->values, changes->count),
                    WRITES(folded, distinct.count));
        PARALLEL_FOR (k, distinct.count)
            folded[k] = fold(&distinct, k, changes->values, combiner);
    }
    *changes = (change_list){distinct.keys, folded, distinct.count};
    return PIM_OK;
}
