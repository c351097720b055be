#include "experiments/workload/pairs.h"

#include "experiments/system/process.h"

#include <pim_fail.h>
#include <string.h>

#define PAIR_BYTES 16.0
#define READ_STEP ((size_t)1 << 20)
#define DIGIT_BITS 11
#define DIGITS (1u << DIGIT_BITS)

pim_error pairs_read(source *from, uint64_t most, op_batch *pairs, pim_message *why)
{
    while (pairs->count < most) {
        size_t wanted = most - pairs->count < READ_STEP ? most - pairs->count : READ_STEP, given;
        TRY(process_needs(PAIR_BYTES * (double)wanted, "reading more keys", why));
        if (pairs->capacity - pairs->count < wanted)
            TRY(op_batch_reserve(pairs, pairs->count + pairs->count / 2 + wanted, why));
        TRY(source_read_pairs(from, pairs->keys + pairs->count, pairs->values + pairs->count,
                              wanted, &given, why));
        pairs->count += given;
        if (given < wanted)
            break;
    }
    return PIM_OK;
}

pim_error pairs_copy(const op_batch *from, size_t first, size_t count, op_batch *to,
                     pim_message *why)
{
    TRY(op_batch_reserve(to, count, why));
    to->count = count;
    if (count > 0) {
        memcpy(to->keys, from->keys + first, count * sizeof *to->keys);
        memcpy(to->values, from->values + first, count * sizeof *to->values);
    }
    return PIM_OK;
}

static bool is_sorted(const op_batch *pairs)
{
    for (size_t i = 1; i < pairs->count; i++)
        if (pairs->keys[i] < pairs->keys[i - 1])
            return false;
    return true;
}

/* One stable pass of a radix sort. */
static void sort_by_digit(const op_batch *from, op_batch *to, int shift)
{
    size_t starts[DIGITS + 1] = {0};
    for (size_t i = 0; i < from->count; i++)
        starts[(from->keys[i] >> shift) % DIGITS + 1]++;
    for (size_t digit = 0; digit < DIGITS; digit++)
        starts[digit + 1] += starts[digit];
    for (size_t i = 0; i < from->count; i++) {
        size_t place = starts[(from->keys[i] >> shift) % DIGITS]++;
        to->keys[place] = from->keys[i];
        to->values[place] = from->values[i];
    }
    to->count = from->count;
}

static pim_error sort(op_batch *pairs, pim_message *why)
{
    TRY(process_needs(PAIR_BYTES * (double)pairs->count, "sorting the keys", why));
    op_batch spare = {0};
    pim_error error = op_batch_reserve(&spare, pairs->count, why);
    for (int shift = 0; shift < 64 && error == PIM_OK; shift += 2 * DIGIT_BITS) {
        sort_by_digit(pairs, &spare, shift);
        sort_by_digit(&spare, pairs, shift + DIGIT_BITS);
    }
    op_batch_free(&spare);
    return error;
}

pim_error pairs_sort_distinct(op_batch *pairs, pim_message *why)
{
    if (!is_sorted(pairs))
        TRY(sort(pairs, why));
    size_t kept = 0;
    for (size_t i = 0; i < pairs->count; i++) {
        if (i + 1 < pairs->count && pairs->keys[i + 1] == pairs->keys[i])
            continue;
        pairs->keys[kept] = pairs->keys[i];
        pairs->values[kept++] = pairs->values[i];
    }
    pairs->count = kept;
    return PIM_OK;
}
