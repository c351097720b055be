/* Output to the module's log, which the host reads after the launch. Linking any of it reserves
 * 1 MiB of MRAM, and so moves the MRAM heap. */
#ifndef PIM_STDIO_H
#define PIM_STDIO_H

#include <attributes.h>
#include <stddef.h>
#include <stdint.h>

/* A DPU's long has 64 bits and ours has 32, so %ld may be given either. The macro says which of
 * the first 16 arguments are wide. */
void __pim_printf(uint32_t wide_arguments, const char *format, ...);
#define printf(...)                                                                                \
    __pim_printf(__PIM_WIDE_OF_16(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0), \
                 __VA_ARGS__)
#define __PIM_WIDE(a) _Generic((a), long long : 1u, unsigned long long : 1u, default : 0u)
#define __PIM_WIDE_OF_4(a, b, c, d)                                                                \
    (__PIM_WIDE(a) + 2 * __PIM_WIDE(b) + 4 * __PIM_WIDE(c) + 8 * __PIM_WIDE(d))
#define __PIM_WIDE_OF_16(format, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, ...)              \
    (__PIM_WIDE_OF_4(a, b, c, d) + 0x10 * __PIM_WIDE_OF_4(e, f, g, h) +                            \
     0x100 * __PIM_WIDE_OF_4(i, j, k, l) + 0x1000 * __PIM_WIDE_OF_4(m, n, o, p) + 0xffff0000u)

void puts(const char *text);
void putchar(int character);

/* Reserves `bytes` for the log instead. */
#define STDOUT_BUFFER_INIT(bytes)                                                                  \
    __dma_aligned __section(".bss..mram.own_log") uint8_t __pim_log[bytes];                        \
    const volatile uint32_t __pim_log_bytes = (bytes)

#endif
