#include "experiments/figures/presets.h"

#include <pim_fail.h>

#define K UINT64_C(1000)
#define M UINT64_C(1000000)

/* All keep the paper's 488 operations a batch for each module. `smoke` is for tests. */
/* clang-format off */
static const preset presets[] = {
    /*         figures modules batch   keys:       side        CPU         skip lists narrow  words     batches */
    {"smoke",  0, 32,   15625,   100 * K,    40 * K,     40 * K,     20 * K,  20 * K,  50 * K,   2, 1, 1, 2},
    {"demo",   2, 512,  250 * K, 4 * M,      1 * M,      1 * M,      500 * K, 500 * K, 1 * M,    1, 1, 1, 2},
    {"quick",  0, 512,  250 * K, 12 * M,     2 * M,      4 * M,      2 * M,   1 * M,   2 * M,    4, 1, 1, 10},
    {"laptop", 0, 2048, 1 * M,   140 * M,    28 * M,     140 * M,    20 * M,  4 * M,   10 * M,   2, 1, 1, 4},
    {"paper",  0, 2048, 1 * M,   PAPER_KEYS, PAPER_KEYS, PAPER_KEYS, 170 * M, 50 * M,  1000 * M, 3, 2, 1, 20},
};
/* clang-format on */

const preset *preset_at(size_t position)
{
    return position < COUNT_OF(presets) ? &presets[position] : NULL;
}

const char *preset_name(size_t position)
{
    return position < COUNT_OF(presets) ? presets[position].name : NULL;
}
