/* Output to the module's log, which the host reads after the launch. */
#ifndef PIM_STDIO_H
#define PIM_STDIO_H

#include <attributes.h>
#include <stddef.h>
#include <stdint.h>

/* Linking any of these reserves 1 MiB of MRAM, and so moves the MRAM heap. */
void printf(const char *format, ...) __attribute__((format(printf, 1, 2)));
void puts(const char *text);
void putchar(int character);

/* Reserves `bytes` for the log instead. */
#define STDOUT_BUFFER_INIT(bytes)                                                                  \
    __dma_aligned __section(".bss.mram.log") uint8_t __pim_log[bytes];                             \
    const uint32_t __pim_log_bytes = (bytes)

#endif
