/* The vocabulary of the C that pimcc generates. In each function, `t` is the tasklet's context, `w`
 * its module's WRAM, and `n` the budget. */
#ifndef PIM_PRELUDE_H
#define PIM_PRELUDE_H

#include "pim_engine.h"

#define RARELY(condition) __builtin_expect(!!(condition), 0)

/* Out of line and saving every register, so that the checks cost the fast path nothing more. */
static __attribute__((noinline, cold, preserve_most, nodebug)) void
pim_rare_trap(pim_context *t, uint32_t trap, uint32_t address, uint32_t value)
{
    t->trap(t, trap, address, value);
}

/* Rotating moves any misaligned bits to the top, so one comparison checks range and alignment. */
#define IN_WRAM(offset, log2) (__builtin_rotateright32(offset, log2) < t->wram_units[log2])

#define LOAD(to, type, log2, address, trap)                                                        \
    do {                                                                                           \
        uint32_t offset = (address)-PIM_GUEST_WRAM;                                                \
        if (RARELY(!IN_WRAM(offset, log2))) {                                                      \
            pim_rare_trap(t, trap, offset + PIM_GUEST_WRAM, 0);                                    \
            (to) = (uint32_t)(type) * (volatile uint32_t *)&t->loaded;                             \
        } else                                                                                     \
            (to) = (uint32_t) * (type *)(w + offset);                                              \
    } while (0)

#define STORE(value, type, log2, address, trap)                                                    \
    do {                                                                                           \
        uint32_t offset = (address)-PIM_GUEST_WRAM;                                                \
        if (RARELY(!IN_WRAM(offset, log2)))                                                        \
            pim_rare_trap(t, trap, offset + PIM_GUEST_WRAM, value);                                \
        else                                                                                       \
            *(type *)(w + offset) = (type)(value);                                                 \
    } while (0)

#define ON_STACK(type, sp, offset) (*(type *)(w + (uintptr_t)(sp) + (offset)-PIM_GUEST_WRAM))

#define CHECK_STACK(sp, trap)                                                                      \
    do {                                                                                           \
        if (RARELY((sp)-t->stack_low > t->stack_bytes))                                            \
            pim_rare_trap(t, trap, sp, 0);                                                         \
    } while (0)

#define CHECK_ALIGNMENT(address, mask, trap)                                                       \
    do {                                                                                           \
        if (RARELY((address) & (mask)))                                                            \
            pim_rare_trap(t, trap, address, (mask) + 1);                                           \
    } while (0)

#define MULTIPLY(a, b) (n -= PIM_PRODUCT_INSTRUCTIONS(a, b), (a) *= (b))

/* Goes to an address that is known only now. If no code starts there, the scheduler will say so. */
static inline __attribute__((nodebug)) uint32_t
pim_enter(pim_context *t, uint8_t *w, const pim_entry *entries, uint32_t count, uint32_t address)
{
    uint32_t position = (address - PIM_GUEST_IRAM) / 4;
    if (RARELY(position >= count || !entries[position].code))
        return address | PIM_UNWINDING;
    return entries[position].code(t, w, entries[position].label);
}

#endif
