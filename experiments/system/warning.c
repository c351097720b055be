#include "experiments/system/warning.h"

#include <pim.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { MOST_REMEMBERED = 64 };

static bool is_new(const pim_message *warning)
{
    static pim_message given[MOST_REMEMBERED];
    static size_t count;
    for (size_t i = 0; i < count; i++)
        if (strcmp(given[i].text, warning->text) == 0)
            return false;
    if (count < MOST_REMEMBERED)
        given[count++] = *warning;
    return true;
}

void warn_once(const char *format, ...)
{
    pim_message warning;
    va_list arguments;
    va_start(arguments, format);
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): a false alarm of clang-tidy 14 */
    vsnprintf(warning.text, sizeof warning.text, format, arguments);
    va_end(arguments);
    /* It may quote a file, whose control characters must not reach a terminal. */
    for (char *letter = warning.text; *letter; letter++)
        if ((unsigned char)*letter < ' ' || *letter == '\x7f')
            *letter = ' ';
    if (is_new(&warning))
        fprintf(stderr, "pimtree: warning: %s\n", warning.text);
}
