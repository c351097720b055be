/* The scans of range partitioning: cut at the modules' bounds, and fetched where they lie. */
#include "baselines/range/range.h"
#include "baselines/store/subranges.h"

/* No subrange crosses a cut. */
static pim_error fetch(void *self, batch *b, const scan_task *subranges, size_t count,
                       batch_stream *runs)
{
    const range_index *index = self;
    uint16_t *modules;
    BATCH_NEW(b, modules, count);
    BATCH_PASS (b, i, count, IN(subranges), OUT(modules), ROUTES(index)) {
        uint16_t module = range_module_of(index, subranges[i].left);
        bool needed = subrange_wants_pairs(&subranges[i]) && index->store.status[module].pairs;
        modules[i] = needed ? module : BATCH_NOWHERE;
    }
    batch_section section = STORE_SECTION(TASK_SCAN, subranges, modules, count);
    section.streams = runs;
    return batch_round(b, &section, 1);
}

/* The part of `subrange` that lies in module m. */
static scan_task clip(const range_index *index, uint32_t m, scan_task subrange)
{
    if (subrange.left < index->lows[m])
        subrange.left = index->lows[m];
    if (m + 1 == index->store.modules || subrange.right < index->lows[m + 1])
        return subrange;
    if (index->lows[m + 1] == 0)
        return NO_SUBRANGE;
    subrange.right = index->lows[m + 1] - 1;
    return subrange;
}

pim_error range_scan(void *self, batch *b, range_list ranges, pair_list *found)
{
    const range_index *index = self;
    size_t n = ranges.count;
    uint32_t *firsts;
    BATCH_NEW(b, firsts, n + 1);
    BATCH_PASS (b, i, n, IN(ranges.lefts), IN(ranges.rights), OUT(firsts), ROUTES(index),
                ROUTES(index))
        firsts[i] =
            1u + range_module_of(index, ranges.rights[i]) - range_module_of(index, ranges.lefts[i]);
    TRY(batch_scan(b, firsts, n));

    scan_task *subranges;
    BATCH_NEW(b, subranges, firsts[n]);
    BATCH_PASS (b, i, n, IN(ranges.lefts), IN(ranges.rights), OUT_ALL(subranges, firsts[n]),
                ROUTES(index)) {
        scan_task whole = {ranges.lefts[i], ranges.rights[i], NO_LIMIT};
        uint32_t m = range_module_of(index, whole.left);
        for (uint32_t subrange = firsts[i]; subrange < firsts[i + 1]; subrange++)
            subranges[subrange] = clip(index, m++, whole);
    }
    return store_subranges_scan((subrange_source){fetch, self}, b, subranges, firsts[n], found);
}

/* A subrange begins at each start, and one that asks for nothing of its own at each cut. */
pim_error range_scan_count(void *self, batch *b, const uint64_t *starts, const uint64_t *limits,
                           size_t count, pair_list *found)
{
    const range_index *index = self;
    uint32_t modules = index->store.modules;
    uint32_t most_known = (uint32_t)(BATCH_MAX_ITEMS / 2 / modules); /* so that their sum fits */
    size_t total = count + modules, *firsts;
    scan_task *subranges;
    uint32_t *least_pairs;
    TRY(range_divide(index, b, starts, count, &firsts));
    BATCH_NEW(b, subranges, total);
    BATCH_NEW(b, least_pairs, total);
    BATCH_PASS (b, m, modules, IN(firsts), STEPS(4)) {
        uint32_t whole = firsts[m] == firsts[m + 1] ? index->store.status[m].pairs : 0;
        least_pairs[firsts[m] + m] = whole < most_known ? whole : most_known;
        subranges[firsts[m] + m] =
            clip(index, (uint32_t)m, subrange_before(starts, count, firsts[m], index->lows[m], 0));
    }
    BATCH_PASS (b, i, count, IN(starts), IN(limits), OUT(subranges), OUT(least_pairs),
                ROUTES(index)) {
        uint16_t m = range_module_of(index, starts[i]);
        least_pairs[i + m + 1] = 0;
        subranges[i + m + 1] =
            clip(index, m, subrange_before(starts, count, i + 1, starts[i], limits[i]));
    }
    return store_subranges_scan_count((subrange_source){fetch, self}, b, subranges, least_pairs,
                                      total, found);
}
