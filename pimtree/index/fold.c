

#include "pimtree/index/fold.h"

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

pim_error changes_fold(batch *b, change_list *changes, const pimtree_combiner *combiner)
{
    distinct_keys distinct;
    uint64_t *folded = NULL;
    TRY(batch_distinct(b, changes->keys, changes->count, &distinct));
    if (changes->values) {
        BATCH_NEW(b, folded, distinct.count);
        BATCH_PASS (b, k, distinct.count, IN(distinct.starts),
                    IN_ALL(distinct.order, changes->count),
                    IN_RANDOM(changes->values, changes->count), OUT(folded))
            folded[k] = fold(&distinct, k, changes->values, combiner);
    }
    *changes = (change_list){distinct.keys, folded, distinct.count};
    return PIM_OK;
}
