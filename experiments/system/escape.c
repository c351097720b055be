#include "experiments/system/escape.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define REPLACEMENT_CHARACTER "\xef\xbf\xbd"

/* The length of the UTF-8 character at `text`, or 0 if there is no valid one. */
static size_t character_bytes(const char *text)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80)
        return 1;
    size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    uint32_t code = bytes[0] & (0xffu >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3fu);
    }
    bool is_surrogate = code >= 0xd800 && code <= 0xdfff;
    return bytes[0] >= 0xc0 && code >= least[length] && code <= 0x10ffff && !is_surrogate ? length
                                                                                          : 0;
}

/* Copies valid UTF-8, and writes each control character or one of `special` in `format`. */
static void copy_with_codes(FILE *out, const char *text, const char *special, const char *format)
{
    while (*text) {
        size_t length = character_bytes(text);
        if (length == 0)
            fputs(REPLACEMENT_CHARACTER, out);
        else if ((unsigned char)*text < ' ' || strchr(special, *text))
            fprintf(out, format, (unsigned)*text);
        else
            fwrite(text, 1, length, out);
        text += length ? length : 1;
    }
}

void escape_json(FILE *out, const char *text)
{
    fputc('"', out);
    copy_with_codes(out, text, "\"\\", "\\u%04x");
    fputc('"', out);
}

void escape_html(FILE *out, const char *text)
{
    copy_with_codes(out, text, "<>&\"", "&#%u;");
}

/* gnuplot runs what is between backticks before it reads the octal codes. After a 0 it takes
 * three more digits. */
void escape_gnuplot(FILE *out, const char *text)
{
    fputc('"', out);
    copy_with_codes(out, text, "\"\\`@", "\\%04o");
    fputc('"', out);
}

static void copy_replacing(FILE *out, const char *text, char quote, const char *replacement)
{
    for (; *text; text++) {
        if (*text == quote)
            fputs(replacement, out);
        else
            fputc(*text, out);
    }
}

void escape_csv_list(FILE *out, const char *const *texts, size_t count)
{
    bool is_formula = count && texts[0][0] && texts[0][1] && strchr("=+-@\t\r", texts[0][0]);
    bool is_quoted = is_formula || count > 1 || (count && strpbrk(texts[0], ",;\"\r\n"));
    fputs(is_formula ? "\"'" : is_quoted ? "\"" : "", out);
    for (size_t i = 0; i < count; i++) {
        fputs(i ? ";" : "", out);
        copy_replacing(out, texts[i], '"', "\"\"");
    }
    fputs(is_quoted ? "\"" : "", out);
}

void escape_csv(FILE *out, const char *text)
{
    escape_csv_list(out, &text, 1);
}

void escape_shell(FILE *out, const char *text)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./";
    if (text[0] && text[strspn(text, plain)] == '\0') {
        fputs(text, out);
        return;
    }
    fputc('\'', out);
    copy_replacing(out, text, '\'', "'\\''");
    fputc('\'', out);
}
