#include "experiments/input/titles.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "experiments/input/number.h"
#include "experiments/input/remark.h"

static bool continues_a_character(char byte)
{
    return ((unsigned char)byte & 0xc0) == 0x80;
}

title title_of(uint64_t line, const char *text)
{
    title made = {.line = line};
    size_t length = strnlen(text, sizeof made.start - sizeof "...");
    while (length > 0 && continues_a_character(text[length]))
        length--;
    snprintf(made.start, sizeof made.start, "%.*s%s", (int)length, text, text[length] ? "..." : "");
    return made;
}

void titles_add(titles *skipped, title next)
{
    if (skipped->count < QUOTED_TITLES)
        skipped->first[skipped->count] = next;
    skipped->count++;
}

void titles_describe(const titles *skipped, pim_message *remark)
{
    if (skipped->count == 0)
        return;
    REMARK_BEGIN(remark, "skipped %zu line%s above the data as %s:", skipped->count,
                 skipped->count == 1 ? "" : "s", skipped->count == 1 ? "a title" : "titles");
    for (size_t i = 0; i < skipped->count && i < QUOTED_TITLES; i++)
        REMARK_EXTEND(remark, "%s line %" PRIu64 " '%s'", i ? "," : "", skipped->first[i].line,
                      skipped->first[i].start);
    if (skipped->count > QUOTED_TITLES)
        REMARK_EXTEND(remark, " and %zu more", skipped->count - QUOTED_TITLES);
}

static bool is_damaged_number(const char *cell)
{
    size_t digits = 0, others = 0;
    for (const char *at = cell; *at; at++) {
        digits += is_digit(*at);
        others += !is_digit(*at) && !continues_a_character(*at);
    }
    return number_is_bare_hex(cell) || (others == 1 && digits >= 3);
}

bool is_damaged_data(const row *cells)
{
    return cells->count <= 2 && is_damaged_number(cells->cells[0]) &&
           (cells->count == 1 || number_is_meant(cells->cells[1]) ||
            is_damaged_number(cells->cells[1]));
}
