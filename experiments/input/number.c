#include "experiments/input/number.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define NO_BREAK_SPACE "\xc2\xa0"

/* Past this a double, which is how spreadsheets hold numbers, skips integers. */
#define EXACT_IN_DOUBLE ((uint64_t)1 << 53)

static const char not_a_number[] = "is not a whole number, in decimal or 0x hex";
static const char too_large[] = "does not fit 64 bits: the greatest is 18446744073709551615";

bool number_is_meant(const char *text)
{
    text += text[0] == '-' || text[0] == '+';
    size_t digits = strspn(text, DIGITS);
    if (digits == 0 || digits > 4 || !text[digits] || !strchr("-/:", text[digits]))
        return digits > 0;
    const char *second = text + digits + 1;
    return second[strspn(second, DIGITS)] != text[digits];
}

bool number_is_bare_hex(const char *text)
{
    size_t length = strspn(text, DIGITS "abcdefABCDEF");
    return !text[length] && length > strspn(text, DIGITS) &&
           length >= (strpbrk(text, DIGITS) ? 4 : 8);
}

static bool append_digit(uint64_t *number, unsigned base, unsigned digit)
{
    return !__builtin_mul_overflow(*number, base, number) &&
           !__builtin_add_overflow(*number, digit, number);
}

static const char *read_hex(const char *text, uint64_t *number)
{
    do {
        int c = tolower((unsigned char)*text);
        if (!isxdigit(c))
            return not_a_number;
        if (!append_digit(number, 16, (unsigned)(c <= '9' ? c - '0' : c - 'a' + 10)))
            return too_large;
    } while (*++text);
    return NULL;
}

/* Digits in groups of three, as in 1,234,567. A lone 1.234 may be a fraction. */
static bool is_grouped(const char *text)
{
    size_t lead = strspn(text, DIGITS), groups = 0;
    char mark = text[lead];
    if (lead > 3 || text[0] == '0' || !mark || !strchr(",.'_ ", mark))
        return false;
    for (text += lead; *text == mark && strspn(text + 1, DIGITS) == 3; text += 4)
        groups++;
    return !*text && groups >= (mark == '.' ? 2u : 1u);
}

/* 1.70e+01 is exact, as it spells every digit down to the units. 1.7e+02 may have been 171. */
static const char *read_scientific(const char *fraction, size_t digits, uint64_t *number)
{
    static const char lossy[] =
        "is in scientific notation, which loses digits: save the column as text";
    char *end;
    long exponent = strtol(fraction + digits + 1, &end, 10);
    if (*end || exponent < 0 || (size_t)exponent > digits ||
        (size_t)exponent + strspn(fraction + exponent, "0") != digits)
        return lossy;
    for (long i = 0; i < exponent; i++)
        if (!append_digit(number, 10, (unsigned)(fraction[i] - '0')))
            return lossy;
    return *number < EXACT_IN_DOUBLE ? NULL : lossy;
}

/* What follows the digits. Only a fraction of zeros, as in 12.0, leaves a whole number. */
static const char *read_tail(const char *tail, uint64_t *number)
{
    if (strncmp(tail, NO_BREAK_SPACE, 2) == 0)
        return "has a no-break space, so it could be one number or two: remove or replace that";
    bool has_point = *tail == '.' || *tail == ',';
    const char *fraction = tail + has_point, *end = fraction + strspn(fraction, DIGITS);
    if ((*end == 'e' || *end == 'E') && number_is_meant(end + 1))
        return read_scientific(fraction, (size_t)(end - fraction), number);
    if (!has_point || *end)
        return not_a_number;
    if (end - fraction == 3)
        return "could be a fraction or have grouped digits: write plain digits";
    if (fraction + strspn(fraction, "0") != end)
        return "is a fraction, not a whole number";
    if (*number >= EXACT_IN_DOUBLE)
        return "was saved as a floating-point number, which loses digits: save the column as text";
    return NULL;
}

/* The usual case, quickly: nothing but digits, of which the first 19 cannot overflow. */
static bool read_plain(const char *text, uint64_t *number)
{
    uint64_t sum = 0;
    size_t at = 0;
    for (; at < 19 && is_digit(text[at]); at++)
        sum = 10 * sum + (unsigned)(text[at] - '0');
    if (is_digit(text[at]) && !append_digit(&sum, 10, (unsigned)(text[at++] - '0')))
        return false;
    *number = sum;
    return at > 0 && !text[at];
}

const char *number_read(const char *text, uint64_t *number)
{
    if (read_plain(text, number))
        return NULL;
    *number = 0;
    if (text[0] == '-' && is_digit(text[1]))
        return "is negative, but keys and values run from 0 to 18446744073709551615";
    text += text[0] == '+';
    if (text[0] == '0' && (text[1] == 'x' || text[1] == 'X'))
        return read_hex(text + 2, number);
    if (number_is_bare_hex(text) && text[strspn(text, DIGITS "eE")])
        return "is not a whole number in decimal: if it is hexadecimal, write 0x before each "
               "number";
    if (!is_digit(*text))
        return not_a_number;

    bool grouped = is_grouped(text);
    for (; is_digit(*text) || (grouped && *text); text++)
        if (is_digit(*text) && !append_digit(number, 10, (unsigned)(*text - '0')))
            return too_large;
    return *text ? read_tail(text, number) : NULL;
}
