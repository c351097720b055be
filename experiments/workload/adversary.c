#include "experiments/workload/adversary.h"

#include <pim_batch.h>
#include <pim_fail.h>

#define VARYING_BITS 24
#define GAP_CANDIDATES 64

const char *adversary_name(size_t kind)
{
    static const char *const names[] = {"none", "same-key", "same-gap", "sequential", "low-bits"};
    return kind < COUNT_OF(names) ? names[kind] : NULL;
}

/* Absent keys: first to first + width - 1. */
typedef struct gap {
    uint64_t first, width;
} gap;

static gap gap_after(const key_set *set, uint64_t rank)
{
    uint64_t key = key_set_key(set, rank);
    uint64_t last = rank + 1 < set->count ? key_set_key(set, rank + 1) - 1 : UINT64_MAX;
    return (gap){key + 1, last - key};
}

/* A random gap with room for `wanted` keys. Dense keys may have none but after the last. */
static gap find_gap(const key_set *set, uint64_t wanted, uint64_t seed)
{
    if (set->count == 0)
        return (gap){0, UINT64_MAX};
    gap widest = {0, 1};
    for (uint64_t i = 0; i <= GAP_CANDIDATES && widest.width < wanted; i++) {
        uint64_t rank = scale_below(random_at(seed, i), set->count);
        gap candidate = gap_after(set, i < GAP_CANDIDATES ? rank : set->count - 1);
        if (candidate.width >= widest.width)
            widest = candidate;
    }
    return widest;
}

static void aim_at_one_key(const key_set *set, const demand *d, uint64_t seed, uint64_t *keys)
{
    uint64_t key = d->kind == OP_INSERT || set->count == 0
                       ? find_gap(set, 2, seed).first
                       : key_set_key(set, scale_below(seed, set->count));
    PARALLEL_FOR (i, d->count)
        keys[i] = key;
}

static void aim_at_one_gap(const key_set *set, const demand *d, uint64_t seed, uint64_t *keys)
{
    gap target = find_gap(set, d->count + 1, seed);
    uint64_t step = target.width > d->count ? target.width / (d->count + 1) : 1;
    PARALLEL_FOR (i, d->count)
        keys[i] = target.first + shuffled_position(i, d->count, seed) * step % target.width;
}

/* Inserts count upward, as an auto-increment column does. The rest walk the keys present. */
static void aim_in_sequence(const key_set *set, const demand *d, uint64_t earlier, uint64_t *keys)
{
    if (d->kind == OP_INSERT || set->count == 0) {
        uint64_t first = find_gap(set, UINT32_MAX, set->seed).first + earlier;
        PARALLEL_FOR (i, d->count)
            keys[i] = first + i;
        return;
    }
    uint64_t stride = op_is_scan(d->kind) ? d->scan_length : 1;
    uint64_t first_rank = scale_below(set->seed, set->count / 2);
    PARALLEL_FOR (i, d->count)
        keys[i] = key_set_key(set, (first_rank + (earlier + i) * stride) % set->count);
}

static void aim_at_low_bits(const demand *d, uint64_t seed, uint64_t *keys)
{
    uint64_t patterns = UINT64_C(1) << VARYING_BITS;
    uint64_t shared = seed >> VARYING_BITS;
    PARALLEL_FOR (i, d->count)
        keys[i] = shuffled_position(i % patterns, patterns, seed) << (64 - VARYING_BITS) | shared;
}

void adversary_aim(const key_set *set, const demand *d, uint64_t draw_seed, uint64_t earlier,
                   uint64_t *keys)
{
    if (d->adversary == ADVERSARY_SAME_KEY)
        aim_at_one_key(set, d, draw_seed, keys);
    else if (d->adversary == ADVERSARY_SAME_GAP)
        aim_at_one_gap(set, d, draw_seed, keys);
    else if (d->adversary == ADVERSARY_SEQUENTIAL)
        aim_in_sequence(set, d, earlier, keys);
    else
        aim_at_low_bits(d, draw_seed, keys);
}
