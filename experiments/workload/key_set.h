/* The keys that an index is loaded with, addressed by rank.
 *
 * A generated set stores nothing. It cuts the key space into as many equal slots as it has keys,
 * and a seeded hash places one key in each:
 *
 *     |   k0    |k1       |      k2 |  k3     |
 *
 * So the key of any rank takes a few multiplications, and 500M keys take no memory.
 */
#ifndef EXPERIMENTS_WORKLOAD_KEY_SET_H
#define EXPERIMENTS_WORKLOAD_KEY_SET_H

#include "experiments/workload/op_batch.h"

#include <pim_random.h>

#define KEY_SET_LOAD_BATCH 1000000

typedef struct key_set {
    uint64_t count, seed;
    uint64_t slot_width;           /* generated sets only */
    const uint64_t *keys, *values; /* stored sets only; borrowed */
} key_set;

key_set key_set_generated(uint64_t count, uint64_t seed);

/* The keys are ascending and distinct. With NULL values, each key has a generated one. */
key_set key_set_stored(const uint64_t *keys, const uint64_t *values, uint64_t count, uint64_t seed);

uint64_t key_set_key(const key_set *set, uint64_t rank);
uint64_t key_set_value(const key_set *set, uint64_t rank);

/* The number of keys below `key`. */
uint64_t key_set_rank(const key_set *set, uint64_t key);

/* The right end of a scan that is expected to return `length` pairs. */
uint64_t key_set_scan_end(const key_set *set, uint64_t left, uint64_t length);

/* Fills *ops with inserts of up to `most` ascending pairs, from rank `first` on. */
pim_error key_set_piece(const key_set *set, uint64_t first, size_t most, op_batch *ops,
                        pim_message *why);

/* The same, from position `first` of a random order. */
pim_error key_set_load(const key_set *set, uint64_t first, size_t most, op_batch *ops,
                       pim_message *why);

/* The number at `position` in the random stream of `seed`. */
static inline uint64_t random_at(uint64_t seed, uint64_t position)
{
    return mix64(seed + position * 0x9e3779b97f4a7c15u);
}

/* The image of `position` under a seeded permutation of 0 to count - 1. */
uint64_t shuffled_position(uint64_t position, uint64_t count, uint64_t seed);

#endif
