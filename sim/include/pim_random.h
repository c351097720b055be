/* pim_random.h: seeded hashing and random numbers. All are pure functions. */
#ifndef PIM_RANDOM_H
#define PIM_RANDOM_H

#include <stdint.h>

/* A bijection in which every input bit affects every output bit (SplitMix64's constants). */
static inline uint64_t mix64(uint64_t x)
{
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9u;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebu;
    return x ^ (x >> 31);
}

/* The next number of the stream whose state is *state. Any seed is a valid state. */
static inline uint64_t random_next(uint64_t *state)
{
    *state += 0x9e3779b97f4a7c15u;
    return mix64(*state);
}

/* Maps a uniform 64-bit number to [0, bound), keeping the order. */
static inline uint64_t scale_below(uint64_t uniform, uint64_t bound)
{
    return (uint64_t)(__extension__((unsigned __int128)uniform * bound) >> 64);
}

#endif
