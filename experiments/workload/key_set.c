#include "experiments/workload/key_set.h"

#include <pim_batch.h>
#include <pim_fail.h>

key_set key_set_generated(uint64_t count, uint64_t seed)
{
    return (key_set){
        .count = count, .seed = mix64(seed + 1), .slot_width = UINT64_MAX / (count ? count : 1)};
}

key_set key_set_stored(const uint64_t *keys, const uint64_t *values, uint64_t count, uint64_t seed)
{
    key_set set = key_set_generated(count, seed);
    set.keys = keys;
    set.values = values;
    return set;
}

uint64_t key_set_key(const key_set *set, uint64_t rank)
{
    if (set->keys)
        return set->keys[rank];
    return rank * set->slot_width + scale_below(random_at(set->seed, rank), set->slot_width);
}

uint64_t key_set_value(const key_set *set, uint64_t rank)
{
    return set->values ? set->values[rank] : random_at(~set->seed, rank);
}

/* Each step is a bijection on the least number of bits that holds the count. Repeating the steps
 * until the image is below the count makes one on that range, in under two turns on average. */
uint64_t shuffled_position(uint64_t position, uint64_t count, uint64_t seed)
{
    if (count < 2)
        return 0;
    int bits = 64 - __builtin_clzll(count - 1);
    int half = (bits + 1) / 2;
    uint64_t mask = UINT64_MAX >> (64 - bits);
    do {
        for (int step = 0; step < 3; step++) {
            position = ((position + (seed >> (16 * step))) * 0xbf58476d1ce4e5b9u) & mask;
            position ^= position >> half;
        }
    } while (position >= count);
    return position;
}

pim_error key_set_piece(const key_set *set, uint64_t first, size_t most, op_batch *ops,
                        pim_message *why)
{
    uint64_t left = first < set->count ? set->count - first : 0;
    size_t count = left < most ? left : most;
    TRY(op_batch_reserve(ops, count, why));
    ops->kind = OP_INSERT;
    ops->count = count;
    PARALLEL_FOR (i, count) {
        ops->keys[i] = key_set_key(set, first + i);
        ops->values[i] = key_set_value(set, first + i);
    }
    return PIM_OK;
}

pim_error key_set_load(const key_set *set, uint64_t first, size_t most, op_batch *ops,
                       pim_message *why)
{
    TRY(key_set_piece(set, first, most, ops, why));
    PARALLEL_FOR (i, ops->count) {
        uint64_t rank = shuffled_position(first + i, set->count, set->seed);
        ops->keys[i] = key_set_key(set, rank);
        ops->values[i] = key_set_value(set, rank);
    }
    return PIM_OK;
}

uint64_t key_set_scan_end(const key_set *set, uint64_t left, uint64_t length)
{
    if (!set->keys) {
        uint64_t width, right;
        bool past_the_end = __builtin_mul_overflow(length, set->slot_width, &width) ||
                            __builtin_add_overflow(left, width - 1, &right);
        return past_the_end ? UINT64_MAX : right;
    }
    uint64_t low = key_set_rank(set, left);
    return length <= set->count - low ? set->keys[low + length - 1] : UINT64_MAX;
}

uint64_t key_set_rank(const key_set *set, uint64_t key)
{
    uint64_t low = 0, high = set->count;
    while (low < high) {
        uint64_t middle = low + (high - low) / 2;
        if (key_set_key(set, middle) < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
