/* Output to the module's log, which the host reads after the launch. Linking any of it reserves
 * 1 MiB of MRAM, and so moves the MRAM heap. */
#ifndef PIM_STDIO_H
#define PIM_STDIO_H

#include <attributes.h>
#include <stddef.h>
#include <stdint.h>

/* pimcc itself checks the formats, by what a DPU's printf makes of them. */
void printf(const char *restrict format, ...);
void puts(const char *text);
void putchar(int character);

/* Reserves `bytes` for the log instead. */
#define STDOUT_BUFFER_INIT(bytes)                                                                  \
    __dma_aligned __section(".bss..mram.own_log") uint8_t __pim_log[bytes];                        \
    const volatile uint32_t __pim_log_bytes = (bytes);

#endif
