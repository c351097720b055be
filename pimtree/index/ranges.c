#include "pimtree/index/ranges.h"

pim_error ranges_merge(batch *b, const uint64_t *lefts, const uint64_t *rights, size_t count,
                       range_list *merged)
{
    uint64_t *sorted, *reach, *merged_lefts, *merged_rights;
    uint32_t *order;
    bool *opens;
    batch_positions firsts;
    BATCH_NEW(b, sorted, count);
    BATCH_NEW(b, order, count);
    BATCH_NEW(b, reach, count);
    BATCH_NEW(b, opens, count);
    TRY(batch_sort(b, lefts, count, sorted, order));

    /* reach[i] is the greatest right key so far. An empty range adds nothing to it. */
    BATCH_PASS (b, i, count, IN(sorted), IN(order), IN_RANDOM(rights, count), OUT(reach))
        reach[i] = sorted[i] <= rights[order[i]] ? rights[order[i]] : 0;
    batch_scan_max(b, reach, count);

    /* A reach of 0 may mean that nothing came before, so [0, 0] is told by the left keys. */
    size_t first = count;
#pragma omp parallel for reduction(min : first) if (count > BATCH_GRAIN)
    for (size_t i = 0; i < count; i++) {
        bool filled = sorted[i] <= rights[order[i]];
        opens[i] = filled && i > 0 && sorted[i] > reach[i - 1];
        first = filled && i < first ? i : first;
    }
    if (first < count)
        opens[first] = true;
    BATCH_WORK(b, count, IN(sorted), IN(order), IN_RANDOM(rights, count), IN(reach), OUT(opens));
    TRY(batch_pack(b, opens, count, &firsts));

    BATCH_NEW(b, merged_lefts, firsts.count);
    BATCH_NEW(b, merged_rights, firsts.count);
    BATCH_PASS (b, r, firsts.count, OUT(merged_lefts), OUT(merged_rights)) {
        merged_lefts[r] = sorted[firsts.at[r]];
        merged_rights[r] = reach[firsts.at[r + 1] - 1];
    }
    *merged = (range_list){merged_lefts, merged_rights, firsts.count};
    return PIM_OK;
}

static pim_error find_in_ranges(const pimtree_kind *kind, void *self, batch *b,
                                const scan_batch *scans, pair_list *found)
{
    range_list merged;
    TRY(ranges_merge(b, scans->starts, scans->ends, scans->count, &merged));
    return merged.count ? kind->scan(self, b, merged, found) : PIM_OK;
}

pim_error ranges_fold_starts(batch *b, counted_scans *scans)
{
    distinct_keys starts;
    uint64_t *limits;
    TRY(batch_distinct(b, scans->starts, scans->count, &starts));
    BATCH_NEW(b, limits, starts.count);
    BATCH_PASS (b, k, starts.count, IN_RANDOM(scans->limits, scans->count), OUT(limits)) {
        uint64_t limit = 1;
        for (size_t i = starts.starts[k]; i < starts.starts[k + 1]; i++)
            limit = scans->limits[starts.order[i]] > limit ? scans->limits[starts.order[i]] : limit;
        limits[k] = limit > PIMTREE_MAX_SCAN_PAIRS ? PIMTREE_MAX_SCAN_PAIRS + 1 : limit;
    }
    *scans = (counted_scans){starts.keys, limits, starts.count};
    return PIM_OK;
}

static pim_error find_by_count(const pimtree_kind *kind, void *self, batch *b,
                               const scan_batch *scans, pair_list *found)
{
    counted_scans folded = {scans->starts, scans->ends, scans->count};
    TRY(ranges_fold_starts(b, &folded));
    return kind->scan_count(self, b, folded.starts, folded.limits, folded.count, found);
}

/* The position of the first key from `from` on that is not below `key`. The steps double, so a near
 * one costs little. */
static size_t gallop(const pair_list *found, size_t from, uint64_t key)
{
    size_t step = 8;
    for (; from + step < found->count && found->keys[from + step - 1] < key; step *= 2)
        from += step;
    size_t left = found->count - from;
    return left ? from + keys_below(found->keys + from, step < left ? step : left, key) : from;
}

static size_t span_length(const scan_batch *scans, size_t i, const pair_list *found, size_t first)
{
    uint64_t end = scans->ends[i];
    size_t rest = found->count - first;
    if (scans->counted)
        return end < rest ? end : rest;
    return end == UINT64_MAX ? rest : gallop(found, first, end + 1) - first;
}

/* Taken in ascending order, each scan starts near the one before. */
static pim_error find_spans(batch *b, const scan_batch *scans, const pair_list *found,
                            pimtree_span *spans)
{
    size_t n = scans->count;
    const uint32_t whole[] = {0, (uint32_t)n};
    uint64_t *starts;
    uint32_t *order;
    BATCH_NEW(b, starts, n);
    BATCH_NEW(b, order, n);
    TRY(batch_sort(b, scans->starts, n, starts, order));
    size_t steps = (scans->counted ? 2 : 4) * search_steps(found->count / n);
    BATCH_SEGMENTS (b, at, whole, 1, IN(starts), IN(order), IN_RANDOM(scans->ends, n),
                    OUT_RANDOM(spans, n), IN_ALL(found->keys, found->count),
                    BATCH_WORK_USE(WORK_SEARCH, steps), BRANCHES(2))
        for (size_t i = at.begin, first = 0; i < at.end; i++) {
            first = gallop(found, first, starts[i]);
            spans[order[i]] = (pimtree_span){first, span_length(scans, order[i], found, first)};
        }
    return PIM_OK;
}

static pim_error no_memory_for_result(batch *b, size_t pairs)
{
    return FAIL(batch_why(b), PIM_ERROR_HOST_MEMORY, "out of host memory for a result of %zu pairs",
                pairs);
}

pim_error ranges_scan(const pimtree_kind *kind, void *self, batch *b, const scan_batch *scans,
                      pimtree_scans *result)
{
    pair_list found = {0};
    TRY((scans->counted ? find_by_count : find_in_ranges)(kind, self, b, scans, &found));
    if (found.count > PIMTREE_MAX_SCAN_PAIRS)
        return FAIL(batch_why(b), PIM_ERROR_ARGUMENT, "the scans find %zu pairs; the limit is %zu",
                    found.count, PIMTREE_MAX_SCAN_PAIRS);
    pimtree_pair *pairs = pim_allocate(&result->allocator, found.count * sizeof *pairs);
    pimtree_span *spans = pim_allocate(&result->allocator, scans->count * sizeof *spans);
    pim_error error =
        pairs && spans ? find_spans(b, scans, &found, spans) : no_memory_for_result(b, found.count);
    if (error != PIM_OK) {
        pim_release(&result->allocator, pairs);
        pim_release(&result->allocator, spans);
        return error;
    }
    batch_map_pages(b, pairs, found.count * sizeof *pairs);
    BATCH_PASS (b, i, found.count, IN(found.keys), IN(found.values), OUT(pairs))
        pairs[i] = (pimtree_pair){found.keys[i], found.values[i]};

    result->pairs = pairs;
    result->spans = spans;
    return PIM_OK;
}
