/* Scan, and what is built like it: pack, group and tally. Each sums its parts side by side, adds up
 * the few sums, and goes over the parts again. */
#include <string.h>

#include "sim/batch/batch.h"

static uint64_t offsets_from_sums(uint64_t *sums, size_t parts)
{
    uint64_t total = 0;
    for (size_t part = 0; part < parts; part++) {
        uint64_t sum = sums[part];
        sums[part] = total;
        total += sum;
    }
    return total;
}

static pim_error check_total(batch *b, uint64_t total)
{
    if (total > BATCH_MAX_ITEMS)
        return FAIL(&b->why, PIM_ERROR_ARGUMENT, "a batch needs %llu items; the limit is %zu",
                    (unsigned long long)total, BATCH_MAX_ITEMS);
    return PIM_OK;
}

pim_error batch_scan(batch *b, uint32_t *values, size_t count)
{
    size_t parts = batch_parts(count);
    uint64_t sums[BATCH_MAX_PARTS];
    BATCH_WORK(b, count, IN(values));
    BATCH_WORK(b, count, OUT(values));
    PARALLEL_PARTS (part, parts) {
        uint64_t sum = 0;
        size_t end = part_start(count, parts, part + 1);
        for (size_t i = part_start(count, parts, part); i < end; i++)
            sum += values[i];
        sums[part] = sum;
    }
    uint64_t total = offsets_from_sums(sums, parts);
    TRY(check_total(b, total));
    PARALLEL_PARTS (part, parts) {
        uint32_t sum = (uint32_t)sums[part];
        size_t end = part_start(count, parts, part + 1);
        for (size_t i = part_start(count, parts, part); i < end; i++) {
            uint32_t value = values[i];
            values[i] = sum;
            sum += value;
        }
    }
    values[count] = (uint32_t)total;
    return PIM_OK;
}

static uint64_t raise_to_greatest(uint64_t *values, size_t begin, size_t end, uint64_t greatest)
{
    for (size_t i = begin; i < end; i++)
        values[i] = greatest = values[i] > greatest ? values[i] : greatest;
    return greatest;
}

void batch_scan_max(batch *b, uint64_t *values, size_t count)
{
    size_t parts = batch_parts(count);
    uint64_t before[BATCH_MAX_PARTS + 1] = {0};
    BATCH_WORK(b, count, OUT(values));
    BATCH_WORK(b, count, OUT(values));
    PARALLEL_PARTS (part, parts)
        before[part + 1] = raise_to_greatest(values, part_start(count, parts, part),
                                             part_start(count, parts, part + 1), 0);
    raise_to_greatest(before, 0, parts, 0);
    PARALLEL_PARTS (part, parts)
        raise_to_greatest(values, part_start(count, parts, part),
                          part_start(count, parts, part + 1), before[part]);
}

/* Flags have 1 byte, and are chosen if set. Longer items are chosen if they start a run. */
static inline bool is_chosen(const void *items, size_t item_bytes, size_t i)
{
    if (item_bytes == sizeof(bool))
        return ((const bool *)items)[i];
    const uint8_t *item = (const uint8_t *)items + i * item_bytes;
    return i == 0 || memcmp(item, item - item_bytes, item_bytes) != 0;
}

/* Counts the chosen positions, and writes them too if `at` is not NULL, where `known` must fit. */
static inline size_t choose_sized(const void *items, size_t item_bytes, size_t begin, size_t end,
                                  uint32_t *at, size_t known)
{
    size_t chosen = 0;
    if (!at)
        for (size_t i = begin; i < end; i++)
            chosen += is_chosen(items, item_bytes, i);
    else
        for (size_t i = begin; chosen < known; i++) {
            at[chosen] = (uint32_t)i;
            chosen += is_chosen(items, item_bytes, i);
        }
    return chosen;
}

/* A loop of its own for each size. */
static size_t choose(const void *items, size_t item_bytes, size_t begin, size_t end, uint32_t *at,
                     size_t known)
{
    if (item_bytes == 8)
        return choose_sized(items, 8, begin, end, at, known);
    if (item_bytes == 4)
        return choose_sized(items, 4, begin, end, at, known);
    return choose_sized(items, sizeof(bool), begin, end, at, known);
}

static pim_error pack_chosen(batch *b, const void *items, size_t item_bytes, size_t count,
                             batch_positions *chosen)
{
    TRY(check_total(b, count));
    size_t parts = batch_parts(count);
    uint64_t sums[BATCH_MAX_PARTS + 1];
    PARALLEL_PARTS (part, parts)
        sums[part] = choose(items, item_bytes, part_start(count, parts, part),
                            part_start(count, parts, part + 1), NULL, 0);
    chosen->count = sums[parts] = offsets_from_sums(sums, parts);
    BATCH_NEW(b, chosen->at, chosen->count + 1);
    batch_use read = {.array = items, .element_bytes = item_bytes, .elements = count};
    BATCH_WORK(b, count, read);
    BATCH_WORK(b, count, read, OUT_ALL(chosen->at, chosen->count));
    PARALLEL_PARTS (part, parts)
        choose(items, item_bytes, part_start(count, parts, part), 0, chosen->at + sums[part],
               sums[part + 1] - sums[part]);
    chosen->at[chosen->count] = (uint32_t)count;
    return PIM_OK;
}

pim_error batch_pack(batch *b, const bool *keep, size_t count, batch_positions *kept)
{
    return pack_chosen(b, keep, sizeof *keep, count, kept);
}

pim_error batch_group(batch *b, const void *items, size_t item_bytes, size_t count,
                      batch_positions *groups)
{
    if (item_bytes != 4 && item_bytes != 8)
        return FAIL(&b->why, PIM_ERROR_ARGUMENT, "items to group have 4 or 8 bytes, not %zu",
                    item_bytes);
    return pack_chosen(b, items, item_bytes, count, groups);
}

pim_error batch_tally(batch *b, const uint16_t *modules, const uint32_t *weights, size_t count,
                      uint64_t *totals)
{
    size_t parts = batch_parts(count), width = b->channel->modules, mark = batch_mark(b);
    uint64_t *rows;
    BATCH_NEW(b, rows, parts * width);
    BATCH_WORK(b, count, IN(modules), IN(weights), STEPS(1));
    BATCH_WORK(b, parts * width, OUT(rows), STEPS(1));
    PARALLEL_PARTS (part, parts) {
        uint64_t *row = memset(rows + part * width, 0, width * sizeof *rows);
        size_t end = part_start(count, parts, part + 1);
        for (size_t i = part_start(count, parts, part); i < end; i++)
            if (modules[i] < width)
                row[modules[i]] += weights ? weights[i] : 1;
    }
#pragma omp parallel for if (parts > 1)
    for (size_t module = 0; module < width; module++) {
        totals[module] = 0;
        for (size_t part = 0; part < parts; part++)
            totals[module] += rows[part * width + module];
    }
    batch_rewind(b, mark);
    return PIM_OK;
}

void batch_rank_rows(batch *b, uint32_t *rows, size_t parts, size_t width, uint32_t *totals)
{
    BATCH_WORK(b, parts * width, OUT(rows));
    size_t strips = parts > 8 ? (width + 31) / 32 : 1;
#pragma omp parallel for if (strips > 1)
    for (size_t strip = 0; strip < strips; strip++) {
        size_t begin = part_start(width, strips, strip), end = part_start(width, strips, strip + 1);
        memset(totals + begin, 0, (end - begin) * sizeof *totals);
        for (uint32_t *row = rows; row < rows + parts * width; row += width)
            for (size_t column = begin; column < end; column++) {
                uint32_t count = row[column];
                row[column] = totals[column];
                totals[column] += count;
            }
    }
}
