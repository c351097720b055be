/* The scans of range partitioning: cut at the modules' bounds, and fetched where they lie. */
#include "baselines/range/range.h"
#include "baselines/store/pieces.h"

/* No piece crosses a cut. */
static pim_error fetch(void *self, batch *b, const scan_task *pieces, size_t count,
                       batch_stream *runs)
{
    const range_index *index = self;
    uint16_t *modules;
    BATCH_NEW(b, modules, count);
    BATCH_COUNT(b, count, READS(pieces, count), WRITES(modules, count));
    PARALLEL_FOR (i, count) {
        uint16_t module = range_module_of(index, pieces[i].left);
        bool needed = piece_wants_pairs(&pieces[i]) && index->store.status[module].pairs;
        modules[i] = needed ? module : BATCH_NOWHERE;
    }
    batch_section section = STORE_SECTION(TASK_SCAN, pieces, modules, count);
    section.streams = runs;
    return batch_round(b, &section, 1);
}

/* The part of `piece` that lies in module m. */
static scan_task clip(const range_index *index, uint32_t m, scan_task piece)
{
    if (piece.left < index->lows[m])
        piece.left = index->lows[m];
    if (m + 1 == index->store.modules || piece.right < index->lows[m + 1])
        return piece;
    if (index->lows[m + 1] == 0)
        return NO_PIECE;
    piece.right = index->lows[m + 1] - 1;
    return piece;
}

pim_error range_scan(void *self, batch *b, range_list ranges, pair_list *found)
{
    const range_index *index = self;
    size_t n = ranges.count;
    uint32_t *firsts;
    BATCH_NEW(b, firsts, n + 1);
    BATCH_COUNT(b, n, READS(ranges.lefts, n), READS(ranges.rights, n), WRITES(firsts, n));
    PARALLEL_FOR (i, n)
        firsts[i] =
            1u + range_module_of(index, ranges.rights[i]) - range_module_of(index, ranges.lefts[i]);
    TRY(batch_scan(b, firsts, n));

    scan_task *pieces;
    BATCH_NEW(b, pieces, firsts[n]);
    BATCH_COUNT(b, firsts[n], READS(ranges.lefts, n), READS(ranges.rights, n),
                WRITES(pieces, firsts[n]));
    PARALLEL_FOR (i, n) {
        scan_task whole = {ranges.lefts[i], ranges.rights[i], NO_LIMIT};
        uint32_t m = range_module_of(index, whole.left);
        for (uint32_t piece = firsts[i]; piece < firsts[i + 1]; piece++)
            pieces[piece] = clip(index, m++, whole);
    }
    return store_pieces_scan((piece_source){fetch, self}, b, pieces, firsts[n], found);
}

/* A piece begins at each start, and one that asks for nothing of its own at each cut. */
pim_error range_scan_count(void *self, batch *b, const uint64_t *starts, const uint64_t *limits,
                           size_t count, pair_list *found)
{
    const range_index *index = self;
    uint32_t modules = index->store.modules;
    uint32_t most_known = (uint32_t)(BATCH_MAX_ITEMS / 2 / modules); /* so that their sum fits */
    size_t total = count + modules, *firsts;
    scan_task *pieces;
    uint32_t *least_pairs;
    TRY(range_divide(index, b, starts, count, &firsts));
    BATCH_NEW(b, pieces, total);
    BATCH_NEW(b, least_pairs, total);
    BATCH_COUNT(b, total, READS(starts, count), READS(limits, count), WRITES(pieces, total),
                WRITES(least_pairs, total));
    PARALLEL_FOR (m, modules) {
        uint32_t whole = firsts[m] == firsts[m + 1] ? index->store.status[m].pairs : 0;
        least_pairs[firsts[m] + m] = whole < most_known ? whole : most_known;
        pieces[firsts[m] + m] =
            clip(index, (uint32_t)m, piece_before(starts, count, firsts[m], index->lows[m], 0));
    }
    PARALLEL_FOR (i, count) {
        uint16_t m = range_module_of(index, starts[i]);
        least_pairs[i + m + 1] = 0;
        pieces[i + m + 1] =
            clip(index, m, piece_before(starts, count, i + 1, starts[i], limits[i]));
    }
    return store_pieces_scan_count((piece_source){fetch, self}, b, pieces, least_pairs, total,
                                   found);
}
