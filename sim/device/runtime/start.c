/* Where each tasklet starts and ends, and the log. */
#include <attributes.h>
#include <perfcounter.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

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
const volatile uint32_t CLOCKS_PER_SEC = 1;

/* The simulator keeps the text on the host, but the space is taken, as it is on a DPU. */
__weak __dma_aligned __section(".bss..mram.log") uint8_t __pim_log[1 << 20];
__weak const volatile uint32_t __pim_log_bytes = sizeof __pim_log;

void __pim_print(const char *format, va_list arguments, uint32_t wide_arguments, uint32_t log_bytes,
                 const void *log);

void __pim_printf(uint32_t wide_arguments, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    __pim_print(format, arguments, wide_arguments, __pim_log_bytes, __pim_log);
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
