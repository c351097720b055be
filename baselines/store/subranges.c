#include "baselines/store/subranges.h"

pim_error store_subranges_new_runs(batch *b, size_t count, batch_stream **runs)
{
    batch_stream *empty;
    BATCH_NEW(b, empty, count);
    BATCH_PASS (b, i, count, OUT(empty))
        empty[i] = (batch_stream){NULL, 0};
    *runs = empty;
    return PIM_OK;
}

static pim_error fetch(subrange_source source, batch *b, const scan_task *subranges, size_t count,
                       batch_stream **runs)
{
    TRY(store_subranges_new_runs(b, count, runs));
    return source.fetch(source.self, b, subranges, count, *runs);
}

static pim_error concatenate(batch *b, const batch_stream *runs, size_t count, pair_list *found)
{
    uint32_t *firsts;
    BATCH_NEW(b, firsts, count + 1);
    BATCH_PASS (b, i, count, IN(runs), OUT(firsts))
        firsts[i] = (uint32_t)run_length(runs[i]);
    TRY(batch_scan(b, firsts, count));

    size_t total = found->count = firsts[count];
    BATCH_NEW(b, found->keys, total);
    BATCH_NEW(b, found->values, total);
    BATCH_SEGMENTS (b, at, firsts, count, OUT(found->keys), OUT(found->values)) {
        const wire_pair *pair = run_pairs(runs[at.run]) + (at.begin - firsts[at.run]);
        for (size_t i = at.begin; i < at.end; i++, pair++) {
            found->keys[i] = pair->key;
            found->values[i] = pair->value;
        }
    }
    return PIM_OK;
}

pim_error store_subranges_scan(subrange_source source, batch *b, const scan_task *subranges,
                               size_t count, pair_list *found)
{
    batch_stream *runs;
    TRY(fetch(source, b, subranges, count, &runs));
    return concatenate(b, runs, count, found);
}

/* What is left of `subrange` after `run`, if the subrange is to give `needed` pairs in all. */
static scan_task rest_of(scan_task subrange, batch_stream run, uint64_t needed)
{
    size_t got = run_length(run);
    if (got >= needed || got < subrange.limit)
        return NO_SUBRANGE;
    if (got == 0)
        return (scan_task){subrange.left, subrange.right, needed};
    uint64_t last = run_pairs(run)[got - 1].key;
    return last == subrange.right ? NO_SUBRANGE
                                  : (scan_task){last + 1, subrange.right, needed - got};
}

/* Numbers the pairs known to exist. A scan reaches to the number of its start plus its limit, and
 * each subrange must give all up to the furthest reach. Pairs not known of only shorten that. */
static pim_error plan_rests(batch *b, const scan_task *subranges, const uint32_t *least_pairs,
                            const batch_stream *runs, size_t count, scan_task *rests)
{
    uint32_t *before;
    uint64_t *reach;
    BATCH_NEW(b, before, count + 1);
    BATCH_NEW(b, reach, count);
    BATCH_PASS (b, i, count, IN(runs), OUT(before)) {
        uint32_t got = (uint32_t)run_length(runs[i]);
        before[i] = least_pairs && least_pairs[i] > got ? least_pairs[i] : got;
    }
    TRY(batch_scan(b, before, count));
    BATCH_PASS (b, i, count, IN(before), IN(subranges), OUT(reach))
        reach[i] = before[i] + subranges[i].limit;
    batch_scan_max(b, reach, count);
    BATCH_PASS (b, i, count, IN(reach), IN(subranges), OUT(rests))
        rests[i] = rest_of(subranges[i], runs[i], reach[i] - before[i]);
    return PIM_OK;
}

pim_error store_subranges_scan_count(subrange_source source, batch *b, const scan_task *subranges,
                                     const uint32_t *least_pairs, size_t count, pair_list *found)
{
    batch_stream *firsts, *seconds, *both;
    scan_task *rests;
    BATCH_NEW(b, rests, count);
    TRY(fetch(source, b, subranges, count, &firsts));
    TRY(plan_rests(b, subranges, least_pairs, firsts, count, rests));
    TRY(fetch(source, b, rests, count, &seconds));

    BATCH_NEW(b, both, 2 * count);
    BATCH_PASS (b, i, count, IN(firsts), IN(seconds), OUT_ALL(both, 2 * count)) {
        both[2 * i] = firsts[i];
        both[2 * i + 1] = seconds[i];
    }
    return concatenate(b, both, 2 * count, found);
}
