#include "sim/text/lines.h"

#include <inttypes.h>
#include <pim_fail.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/text/unicode.h"

enum { WRAP_BYTES = 1 << 16, LOOK_AHEAD_BYTES = 12 /* three characters */ };

struct pim_lines {
    pim_file *file;
    pim_encoding encoding;
    bool wraps, continues; /* the last piece was cut from a longer line */
    uint64_t number;
    char *text;
    size_t length, capacity;
};

static pim_error start(pim_lines *lines, pim_message *why)
{
    pim_bytes next;
    TRY(pim_file_refuse_packed(lines->file, why));
    TRY(pim_file_peek(lines->file, PIM_ENCODING_SAMPLE_BYTES, &next, why));
    lines->encoding = pim_encoding_of(next);
    return PIM_OK;
}

pim_error pim_lines_open_file(pim_file *file, pim_lines **lines, pim_message *why)
{
    *lines = calloc(1, sizeof **lines);
    if (!*lines) {
        pim_explain(why, "%s: out of host memory", pim_file_name(file));
        pim_file_close(file);
        return PIM_ERROR_HOST_MEMORY;
    }
    (*lines)->file = file;
    pim_error error = start(*lines, why);
    if (error != PIM_OK) {
        pim_lines_close(*lines);
        *lines = NULL;
    }
    return error;
}

pim_error pim_lines_open(const char *path, pim_lines **lines, pim_message *why)
{
    pim_file *file;
    *lines = NULL;
    TRY(pim_file_open(path, &file, why));
    return pim_lines_open_file(file, lines, why);
}

pim_error pim_lines_open_memory(const char *name, const void *text, size_t size_bytes,
                                pim_lines **lines, pim_message *why)
{
    pim_file *file;
    *lines = NULL;
    TRY(pim_file_open_memory(name, text, size_bytes, &file, why));
    return pim_lines_open_file(file, lines, why);
}

void pim_lines_close(pim_lines *lines)
{
    if (!lines)
        return;
    pim_file_close(lines->file);
    free(lines->text);
    free(lines);
}

void pim_lines_wrap(pim_lines *lines)
{
    lines->wraps = true;
}

const char *pim_lines_name(const pim_lines *lines)
{
    return pim_file_name(lines->file);
}

uint64_t pim_lines_number(const pim_lines *lines)
{
    return lines->number;
}

void pim_lines_explain(const pim_lines *lines, pim_message *why, const char *format, ...)
{
    pim_message cause;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause.text, sizeof cause.text, format, arguments);
    va_end(arguments);
    pim_explain(why, "%s:%" PRIu64 ": %s", pim_lines_name(lines), lines->number, cause.text);
}

/* Always leaves room for the final zero. */
static pim_error append(pim_lines *lines, const void *bytes, size_t count, pim_message *why)
{
    size_t length = lines->length + count;
    if (length > PIM_MAX_LINE_BYTES)
        return FAIL_AT_LINE(lines, why, "the line is longer than the limit of %zu MiB",
                            PIM_MAX_LINE_BYTES >> 20);
    if (length >= lines->capacity) {
        size_t capacity = 2 * length + 256;
        char *text = realloc(lines->text, capacity);
        if (!text)
            return FAIL(why, PIM_ERROR_HOST_MEMORY, "%s: out of host memory for a line",
                        pim_lines_name(lines));
        lines->text = text;
        lines->capacity = capacity;
    }
    memcpy(lines->text + lines->length, bytes, count);
    lines->length = length;
    return PIM_OK;
}

static pim_character character_at(const pim_lines *lines, pim_bytes next, size_t offset_bytes)
{
    pim_bytes rest = {next.data + offset_bytes, next.count - offset_bytes};
    return pim_decode(lines->encoding, rest);
}

/* The size of the line ending that starts with `first`, or 0 if none does. */
static size_t ending_bytes(const pim_lines *lines, pim_bytes next, pim_character first)
{
    if (first.code != '\r')
        return pim_ends_line(first.code) ? first.size_bytes : 0;
    size_t unit_bytes = first.size_bytes;
    uint32_t second = character_at(lines, next, unit_bytes).code;
    if (second == '\r' && character_at(lines, next, 2 * unit_bytes).code == '\n')
        return 3 * unit_bytes;
    return second == '\n' ? 2 * unit_bytes : unit_bytes;
}

static bool is_digit(uint32_t code)
{
    return code >= '0' && code <= '9';
}

static pim_error take_character(pim_lines *lines, pim_bytes next, bool *ended, pim_message *why)
{
    pim_character character = character_at(lines, next, 0);
    size_t skipped_bytes = ending_bytes(lines, next, character);
    *ended = skipped_bytes > 0;
    if (*ended) {
        pim_file_skip(lines->file, skipped_bytes);
        return PIM_OK;
    }
    if (character.code == 0)
        return FAIL_AT_LINE(lines, why, "a zero byte: this is not a text file");
    if (character.code == PIM_NO_CHARACTER)
        return FAIL_AT_LINE(lines, why, "the file ends inside a character: it is cut short");

    bool between_digits = lines->length > 0 && is_digit((uint8_t)lines->text[lines->length - 1]) &&
                          is_digit(character_at(lines, next, character.size_bytes).code);
    char bytes[4];
    pim_file_skip(lines->file, character.size_bytes);
    return append(lines, bytes, pim_encode_plainly(character.code, between_digits, bytes), why);
}

/* Nearly all of any file is printable ASCII, which needs no decoding. */
static size_t plain_bytes(const pim_lines *lines, pim_bytes next)
{
    size_t count = 0, most = next.count < WRAP_BYTES ? next.count : WRAP_BYTES;
    if (lines->encoding.unit_bytes == 1)
        while (count < most && next.data[count] >= ' ' && next.data[count] < 0x7f)
            count++;
    return count;
}

/* Of a run of plain bytes, how many belong to this piece. Sets `continues` if it ends there. */
static size_t bytes_before_wrap(pim_lines *lines, const uint8_t *plain, size_t count)
{
    if (!lines->wraps || lines->length < WRAP_BYTES)
        return count;
    const uint8_t *space = memchr(plain, ' ', count);
    lines->continues = space || lines->length >= PIM_MAX_LINE_BYTES / 2;
    return space ? (size_t)(space - plain) : count;
}

static pim_error take_line(pim_lines *lines, pim_bytes next, pim_message *why)
{
    bool ended = false;
    while (next.count > 0) {
        size_t count = plain_bytes(lines, next);
        if (count > 0) {
            count = bytes_before_wrap(lines, next.data, count);
            TRY(append(lines, next.data, count, why));
            pim_file_skip(lines->file, count);
        } else {
            TRY(take_character(lines, next, &ended, why));
            if (!ended && lines->length > 0)
                bytes_before_wrap(lines, (const uint8_t *)lines->text + lines->length - 1, 1);
        }
        if (ended || lines->continues)
            break;
        TRY(pim_file_peek(lines->file, LOOK_AHEAD_BYTES, &next, why));
    }
    return append(lines, "", 0, why);
}

pim_error pim_lines_next(pim_lines *lines, char **line, pim_message *why)
{
    pim_bytes next;
    *line = NULL;
    TRY(pim_file_peek(lines->file, LOOK_AHEAD_BYTES, &next, why));
    if (next.count == 0)
        return PIM_OK;
    lines->number += !lines->continues;
    lines->continues = false;
    lines->length = 0;
    TRY(take_line(lines, next, why));

    char *end = lines->text + lines->length;
    while (end > lines->text && (end[-1] == ' ' || end[-1] == '\t'))
        end--;
    *end = '\0';
    *line = lines->text;
    return PIM_OK;
}
