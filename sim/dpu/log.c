/* The text of an executable's printf. UPMEM's runtime leaves a record of each call in MRAM: the
 * conversions of its format, then their values, padded to 8 bytes. Plain text counts as a %s. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/dpu/dpu.h"

#define MOST_DIGITS 3 /* of a width or a precision */

/* The bytes are followed by a zero. */
typedef struct records {
    const char *at, *end;
} records;

static const char *take_text(records *from)
{
    const char *text = from->at;
    from->at += strlen(text);
    from->at += from->at < from->end;
    return text;
}

static uint64_t take_value(records *from, size_t bytes)
{
    uint64_t value = 0;
    size_t left = (size_t)(from->end - from->at);
    memcpy(&value, from->at, bytes < left ? bytes : left);
    from->at += bytes < left ? bytes : left;
    return value;
}

static void print_binary(FILE *out, uint64_t value)
{
    for (int bit = 63 - __builtin_clzll(value | 1); bit >= 0; bit--)
        (void)fputc(value >> bit & 1 ? '1' : '0', out);
}

/* The length of the flags, width and precision that the host's printf may be given. */
static int safe_length(const char *format)
{
    size_t flags = strspn(format, "-+ #0"), width = strspn(format + flags, "0123456789");
    size_t length = flags + width;
    size_t precision = format[length] == '.' ? strspn(format + length + 1, "0123456789") : 0;
    if (flags > 8 || width > MOST_DIGITS || precision > MOST_DIGITS)
        return 0;
    return (int)(length + (format[length] == '.') + precision);
}

/* `format` follows a %. Returns what follows the conversion. */
static const char *print_conversion(FILE *out, const char *format, records *values)
{
    const char *letter = format;
    while (*letter && (!isalpha((unsigned char)*letter) || *letter == 'l'))
        letter++;
    if (!*letter)
        return letter;
    bool wide = memchr(format, 'l', (size_t)(letter - format)),
         is_integer = strchr("douxX", *letter);
    char host_format[32];
    (void)snprintf(host_format, sizeof host_format, "%%%.*s%s%c", safe_length(format), format,
                   is_integer ? "ll" : "", *letter);
    if (*letter == 's') {
        (void)fprintf(out, host_format, take_text(values));
    } else if (*letter == 'c') {
        int character = (int)take_value(values, 1);
        if (character)
            (void)fprintf(out, host_format, character);
    } else if (strchr("feEgG", *letter)) {
        uint64_t raw = take_value(values, 8);
        double value;
        memcpy(&value, &raw, sizeof value);
        (void)fprintf(out, host_format, value);
    } else {
        uint64_t value = take_value(values, wide ? 8 : 4);
        if (is_integer)
            (void)fprintf(out, host_format,
                          *letter == 'd' && !wide ? (long long)(int32_t)value : (long long)value);
        else if (*letter == 'b')
            print_binary(out, value);
        else if (*letter == 'p')
            (void)fprintf(out, "0x%llx", (unsigned long long)value);
        else
            (void)fprintf(out, "%%%c", *letter);
    }
    return letter + 1;
}

static void print_records(FILE *out, const char *bytes, size_t count)
{
    for (records from = {bytes, bytes + count}; from.at < from.end;) {
        for (const char *format = take_text(&from); (format = strchr(format, '%'));)
            format = print_conversion(out, format + 1, &from);
        from.at = bytes + (from.at - bytes) / 8 * 8;
        take_value(&from, 8); /* the runtime always ends with a word that is not full */
    }
}

bool pim_dpu_read_log(pim_module *module)
{
    const pim_dpu_program *program = module->program->dpu;
    struct {
        uint32_t written_bytes, has_wrapped;
    } state;
    if (program->log_bytes == 0)
        return true;
    memcpy(&state, module->wram + program->log_state, sizeof state);
    module->log_overflowed = state.has_wrapped || state.written_bytes > program->log_bytes;
    if (module->log_overflowed || state.written_bytes == 0)
        return true;
    free(module->log);
    module->log = NULL;
    char *bytes = calloc((size_t)state.written_bytes + 1, 1);
    FILE *out = bytes ? open_memstream(&module->log, &module->log_bytes) : NULL;
    if (out) {
        pim_mram_read(&module->mram, program->log_offset, bytes, state.written_bytes);
        print_records(out, bytes, state.written_bytes);
    }
    free(bytes);
    bool whole = out && fclose(out) == 0 && module->log;
    module->log_bytes = whole ? module->log_bytes : 0;
    module->log_capacity_bytes = module->log_bytes;
    return whole;
}
