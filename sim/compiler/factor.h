/* A product by a constant, as UPMEM's compiler makes it of shifts and additions. */
#ifndef SIM_COMPILER_FACTOR_H
#define SIM_COMPILER_FACTOR_H

#include <stdint.h>

/* With more, it calls the general routine. */
#define MOST_SHIFTS 6

/* The constant's magnitude is `added` - `subtracted`, and each of their bits is a shift. */
typedef struct constant_factor {
    uint64_t added, subtracted;
    uint32_t instructions;
} constant_factor;

/* A run of three ones or more is the power above it, less its lowest. Bit 0 needs no shift. */
static inline constant_factor factor_of(int64_t constant)
{
    uint64_t magnitude = constant < 0 ? -(uint64_t)constant : (uint64_t)constant;
    constant_factor factor = {.added = magnitude & 1};
    for (uint64_t rest = magnitude & ~1ull; rest != 0;) {
        uint64_t lowest = rest & -rest, run = rest & ~(rest + lowest);
        factor.added |= __builtin_popcountll(run) < 3 ? run : run + lowest;
        factor.subtracted |= __builtin_popcountll(run) < 3 ? 0 : lowest;
        rest &= ~run;
    }
    factor.instructions =
        (uint32_t)__builtin_popcountll((factor.added | factor.subtracted) >> 1) + (constant < 0);
    return factor;
}

#endif
