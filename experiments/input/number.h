/* Whole numbers as text files spell them. */
#ifndef EXPERIMENTS_INPUT_NUMBER_H
#define EXPERIMENTS_INPUT_NUMBER_H

#include <stdbool.h>
#include <stdint.h>

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Whether the text is meant as a number, readable or not. A date or a time is not. */
bool number_is_meant(const char *text);

/* Whether it is likely hexadecimal without the 0x, and not a word such as "added". */
bool number_is_bare_hex(const char *text);

/* Reads decimal or 0x hex exactly. Returns NULL, or else the cause, worded to follow the text:
 * "is negative...". */
const char *number_read(const char *text, uint64_t *number);

#endif
