/* Finds a name among those offered, or else the one that it is likely a slip for. Letter case, and
 * the difference between - and _, do not count. */
#ifndef EXPERIMENTS_SYSTEM_SPELLING_H
#define EXPERIMENTS_SYSTEM_SPELLING_H

#include <pim.h>

enum { SPELLING_MAX_LETTERS = 63 };

typedef struct spelling {
    const char *typed;
    char nearest[SPELLING_MAX_LETTERS + 1];
    size_t slips; /* between the two */
} spelling;

spelling spelling_of(const char *typed);

/* True if this is the name. */
bool spelling_offer(spelling *search, const char *name);

/* " (did you mean NAME?)", or nothing. */
pim_message spelling_hint(const spelling *search);

#endif
