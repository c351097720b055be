/* A stub for each helper that the simulator runs natively. It takes its caller's arguments,
 * whatever they are, so no C in this file may call one. */
#include <attributes.h>

#include "../engine/pim_engine.h"

#define HELPER(name, iram_instructions, calls)                                                     \
    __weak __attribute__((naked)) void stub_of_##name(void) __asm__(#name);                        \
    void stub_of_##name(void)                                                                      \
    {                                                                                              \
        __asm__(".insn i 0x0b, 2, x0, x0, %0\nret" : : "i"(PIM_HELPER_##name));                    \
    }
#include "../engine/pim_helpers.h"
#undef HELPER
