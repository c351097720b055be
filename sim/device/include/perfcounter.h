/* The module's one counter of modelled cycles or instructions. As on a DPU, it has 36 bits, of
 * which the lowest 4 read as 0. */
#ifndef PIM_PERFCOUNTER_H
#define PIM_PERFCOUNTER_H

#include <attributes.h>
#include <pim_instructions.h>
#include <pim_lacking.h>
#include <stdbool.h>
#include <stdint.h>

typedef uint64_t perfcounter_t;

typedef enum _perfcounter_config_t {
    COUNT_SAME = PIM_COUNT_SAME,
    COUNT_CYCLES = PIM_COUNT_CYCLES,
    COUNT_INSTRUCTIONS = PIM_COUNT_INSTRUCTIONS,
    COUNT_NOTHING = PIM_COUNT_NOTHING,
    COUNT_DISABLE_BOTH = 6, /* these two are a fault, as on a v1A chip */
    COUNT_ENABLE_BOTH = 7
} perfcounter_config_t;

extern const volatile uint32_t CLOCKS_PER_SEC;

/* Chooses what to count, and returns the count before any reset. */
__intrinsic perfcounter_t perfcounter_config(perfcounter_config_t what, bool reset)
{
    return (perfcounter_t)PIM_ISSUE(PIM_REQUEST_COUNTER, (unsigned)what, (unsigned)reset) << 4;
}

__intrinsic perfcounter_t perfcounter_get(void)
{
    return perfcounter_config(COUNT_SAME, false);
}

typedef struct {
    perfcounter_t cycles, instr;
} perfcounter_pair_t;

#define perfcounter_get_both(reset)                                                                \
    ((perfcounter_pair_t){0,                                                                       \
                          __PIM_LACKS("perfcounter_get_both",                                      \
                                      "count cycles in one launch and instructions in another")})

#endif
