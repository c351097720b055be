/* The lines above a file's data that are skipped. */
#ifndef EXPERIMENTS_INPUT_TITLES_H
#define EXPERIMENTS_INPUT_TITLES_H

#include <pim.h>

#include "experiments/input/row.h"

enum { MAX_TITLE_LINES = 1000, QUOTED_TITLES = 3 };

typedef struct title {
    uint64_t line;
    char start[48];
} title;

typedef struct titles {
    size_t count;
    title first[QUOTED_TITLES];
} titles;

title title_of(uint64_t line, const char *text);
void titles_add(titles *skipped, title next);

/* Appends to `remark` a sentence that quotes them, if there are any. */
void titles_describe(const titles *skipped, pim_message *remark);

/* Whether a row that is no number is still more likely data than a title: hexadecimal without its
 * 0x, or digits with one stray character. */
bool is_damaged_data(const row *cells);

#endif
