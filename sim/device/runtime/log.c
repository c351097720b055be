/* stdio.h. */
#include <attributes.h>
#include <stdarg.h>
#include <stdio.h>

/* The simulator keeps the text on the host, but the space is taken, as it is on a DPU. */
__weak __dma_aligned __section(".bss..mram.log") uint8_t __pim_log[1 << 20];
__weak const volatile uint32_t __pim_log_bytes = sizeof __pim_log;

void __pim_print(const char *format, va_list arguments, uint32_t log_bytes, const void *log);

__weak void printf(const char *restrict format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    __pim_print(format, arguments, __pim_log_bytes, __pim_log);
    va_end(arguments);
}

__weak void puts(const char *text)
{
    printf("%s\n", text);
}

__weak void putchar(int character)
{
    printf("%c", character);
}
