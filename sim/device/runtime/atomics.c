/* What clang calls for the __sync and __atomic builtins. A DPU has no such instructions, so all of
 * them share one lock, as in UPMEM's runtime. The order of memory that they are given is ignored.
 */
#include <mutex.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

MUTEX_INIT(__pim_atomics);

#define AT(type, place) (*(volatile __typeof__(type) *)(place))

/* Stores `new_value`, an expression of `old` and `value`, and returns the old one. */
#define UPDATE(name, type, new_value)                                                              \
    __weak type name(volatile void *place, type value)                                             \
    {                                                                                              \
        mutex_lock(__pim_atomics);                                                                 \
        type old = AT(type, place);                                                                \
        AT(type, place) = (type)(new_value);                                                       \
        mutex_unlock(__pim_atomics);                                                               \
        return old;                                                                                \
    }

#define OPERATIONS(bytes, type)                                                                    \
    UPDATE(__atomic_store_##bytes, type, value)                                                    \
    UPDATE(__atomic_exchange_##bytes, type, value)                                                 \
    UPDATE(__atomic_fetch_add_##bytes, type, old + value)                                          \
    UPDATE(__atomic_fetch_sub_##bytes, type, old - value)                                          \
    UPDATE(__atomic_fetch_and_##bytes, type, (old & value))                                        \
    UPDATE(__atomic_fetch_or_##bytes, type, old | value)                                           \
    UPDATE(__atomic_fetch_xor_##bytes, type, old ^ value)                                          \
    UPDATE(__atomic_fetch_nand_##bytes, type, ~(old & value))                                      \
    __weak type __atomic_load_##bytes(const volatile void *place)                                  \
    {                                                                                              \
        mutex_lock(__pim_atomics);                                                                 \
        type old = AT(const type, place);                                                          \
        mutex_unlock(__pim_atomics);                                                               \
        return old;                                                                                \
    }                                                                                              \
    __weak bool __atomic_compare_exchange_##bytes(volatile void *place, void *expected,            \
                                                  type value)                                      \
    {                                                                                              \
        mutex_lock(__pim_atomics);                                                                 \
        type old = AT(type, place);                                                                \
        bool matches = old == AT(type, expected);                                                  \
        if (matches)                                                                               \
            AT(type, place) = value;                                                               \
        mutex_unlock(__pim_atomics);                                                               \
        AT(type, expected) = old;                                                                  \
        return matches;                                                                            \
    }

OPERATIONS(1, uint8_t)
OPERATIONS(2, uint16_t)
OPERATIONS(4, uint32_t)
OPERATIONS(8, uint64_t)

/* ---- For any size. Their names are those of builtins, which C cannot define. ---- */

void __pim_load(size_t bytes, const void *place, void *old) __asm__("__atomic_load");
void __pim_store(size_t bytes, void *place, const void *value) __asm__("__atomic_store");
bool __pim_replace(size_t bytes, void *place, void *expected,
                   const void *value) __asm__("__atomic_compare_exchange");

__weak void __pim_load(size_t bytes, const void *place, void *old)
{
    __pim_store(bytes, old, place);
}

__weak void __pim_store(size_t bytes, void *place, const void *value)
{
    mutex_lock(__pim_atomics);
    memcpy(place, value, bytes);
    mutex_unlock(__pim_atomics);
}

__weak bool __pim_replace(size_t bytes, void *place, void *expected, const void *value)
{
    mutex_lock(__pim_atomics);
    bool matches = memcmp(place, expected, bytes) == 0;
    memcpy(matches ? place : expected, matches ? value : place, bytes);
    mutex_unlock(__pim_atomics);
    return matches;
}
