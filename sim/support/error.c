
#include <pim_fail.h>
#include <stdarg.h>
#include <stdio.h>

void pim_explain(pim_message *why, const char *format, ...)
{
    if (!why)
        return;
    /* The arguments may point into `why`, to add context to an earlier cause. */
    pim_message formatted;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(formatted.text, sizeof formatted.text, format, arguments);
    va_end(arguments);
    *why = formatted;
}
