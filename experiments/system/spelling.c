#include "experiments/system/spelling.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { MOST_SLIPS = 2 };

static int plain(char letter)
{
    return letter == '-' ? '_' : tolower((unsigned char)letter);
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* The letters to add, drop or change, or `most` + 1 if they are more. */
static size_t slips_between(const char *typed, const char *name, size_t most)
{
    while (*typed && plain(*typed) == plain(*name))
        typed++, name++;
    if (!*typed || !*name)
        return least(strlen(typed) + strlen(name), most + 1);
    if (most == 0)
        return 1;
    return 1 + least(slips_between(typed + 1, name + 1, most - 1),
                     least(slips_between(typed + 1, name, most - 1),
                           slips_between(typed, name + 1, most - 1)));
}

spelling spelling_of(const char *typed)
{
    return (spelling){.typed = typed, .slips = SIZE_MAX};
}

/* A name that only lacks its ending, such as its unit, is the weakest guess. */
bool spelling_offer(spelling *search, const char *name)
{
    size_t slips = slips_between(search->typed, name, MOST_SLIPS), length = strlen(search->typed);
    bool is_start = length > MOST_SLIPS && strncmp(search->typed, name, length) == 0;
    if (slips < search->slips && ((slips <= MOST_SLIPS && slips < length) || is_start)) {
        search->slips = slips;
        snprintf(search->nearest, sizeof search->nearest, "%s", name);
    }
    return slips == 0;
}

pim_message spelling_hint(const spelling *search)
{
    pim_message hint = {""};
    if (search->nearest[0])
        snprintf(hint.text, sizeof hint.text, " (did you mean %s?)", search->nearest);
    return hint;
}
