/* What every program links: where each tasklet starts and ends, and the stubs of the helpers. */
#include <attributes.h>
#include <perfcounter.h>
#include <stdlib.h>

#include "../engine/pim_engine.h"

/* In assembly, so that main has the whole stack. */
__attribute__((naked)) void __pim_start(void)
{
    __asm__("call main\n"
            "tail exit");
}

__weak void exit(int status)
{
    (void)status;
    PIM_ISSUE(PIM_REQUEST_EXIT, 0, 0);
    __builtin_unreachable();
}

/* Set when the program is loaded. */
__host const volatile uint32_t CLOCKS_PER_SEC = 1;

/* A stub for each helper that the simulator runs natively. It takes its caller's arguments,
 * whatever they are, so no C in this file may call one. */
#define HELPER(name, iram_instructions, calls)                                                     \
    __weak __attribute__((naked)) void stub_of_##name(void) __asm__(#name);                        \
    void stub_of_##name(void)                                                                      \
    {                                                                                              \
        __asm__(".insn i 0x0b, 2, x0, x0, %0\nret" : : "i"(PIM_HELPER_##name));                    \
    }
#include "../engine/pim_helpers.h"
#undef HELPER
