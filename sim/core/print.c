/* A module's printf. The host does the formatting, as it does for a DPU. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/core/module.h"

/* An estimate for a DPU, which copies the format and the arguments to MRAM a byte at a time. */
#define INSTRUCTIONS_PER_CALL 40
#define INSTRUCTIONS_PER_BYTE 12

#define MOST_WIDTH 4096

typedef struct printer {
    pim_tasklet *tasklet;
    const char *format;
    uint32_t arguments; /* the address of the next */
    uint32_t log_limit_bytes;
} printer;

static const char *guest_memory(const printer *p, uint32_t address, uint32_t bytes)
{
    const pim_run *run = p->tasklet->run;
    if (address - PIM_GUEST_WRAM > run->chip->wram_bytes - bytes)
        pim_fault(p->tasklet, pim_caller(p->tasklet),
                  "printf reads address 0x%x, outside the %u bytes of WRAM at 0x%x", address,
                  run->chip->wram_bytes, PIM_GUEST_WRAM);
    return (const char *)run->wram + (address - PIM_GUEST_WRAM);
}

/* A string that ends inside WRAM, unless `most_bytes` come first. */
static const char *guest_string(const printer *p, uint32_t address, uint32_t most_bytes)
{
    for (uint32_t i = 0; i < most_bytes && *guest_memory(p, address + i, 1);)
        i++;
    return guest_memory(p, address, 0);
}

static uint64_t next_argument(printer *p, uint32_t bytes)
{
    uint64_t value = 0;
    p->arguments = (p->arguments + bytes - 1) & ~(bytes - 1);
    memcpy(&value, guest_memory(p, p->arguments, bytes), bytes);
    p->arguments += bytes;
    return value;
}

/* Adds to the log. A DPU's is of a fixed size, and the rest is lost. */
static void append(const printer *p, const char *format, ...)
{
    pim_module *module = p->tasklet->run->module;
    if (module->log_overflowed)
        return;
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0)
        pim_fault_host_memory(p->tasklet->run, "log");
    size_t bytes = strnlen(text, p->log_limit_bytes - module->log_bytes);
    module->log_overflowed = text[bytes] != '\0';
    if (module->log_bytes + bytes >= module->log_capacity_bytes) {
        size_t capacity = 2 * (module->log_bytes + bytes) + 64;
        char *grown = realloc(module->log, capacity);
        if (!grown) {
            free(text);
            pim_fault_host_memory(p->tasklet->run, "log");
        }
        module->log = grown;
        module->log_capacity_bytes = capacity;
    }
    memcpy(module->log + module->log_bytes, text, bytes);
    module->log_bytes += bytes;
    module->log[module->log_bytes] = '\0';
    free(text);
}

static int read_amount(printer *p)
{
    long amount = 0;
    if (*p->format == '*') {
        p->format++;
        amount = (int32_t)next_argument(p, 4);
    }
    for (; *p->format >= '0' && *p->format <= '9'; p->format++)
        amount = amount > MOST_WIDTH ? amount : amount * 10 + (*p->format - '0');
    return (int)(amount > MOST_WIDTH ? MOST_WIDTH : amount < -MOST_WIDTH ? -MOST_WIDTH : amount);
}

/* The size of an integer argument, from the letters before its conversion. */
static unsigned read_bits(printer *p)
{
    const char *letters = p->format;
    size_t count = strspn(letters, "hljztL");
    p->format += count;
    if (count > 0 && *letters == 'h')
        return count == 1 ? 16 : 8;
    return count > 0 && strchr("ljL", *letters) ? 64 : 32;
}

static void print_binary(const printer *p, uint64_t value)
{
    for (int bit = 63 - __builtin_clzll(value | 1); bit >= 0; bit--)
        append(p, "%c", value >> bit & 1 ? '1' : '0');
}

static void print_conversion(printer *p)
{
    size_t flag_count = strspn(p->format, "-+ #0");
    const char *flags = p->format;
    p->format += flag_count;
    int width = read_amount(p), precision = -1;
    if (*p->format == '.') {
        p->format++;
        precision = read_amount(p);
    }
    unsigned bits = read_bits(p);
    char conversion = *p->format, host_format[24];
    if (!conversion)
        return;
    p->format++;
    bool is_integer = strchr("diouxX", conversion);
    (void)snprintf(host_format, sizeof host_format, "%%%.*s*.*%s%c",
                   flag_count < 8 ? (int)flag_count : 8, flags, is_integer ? "ll" : "", conversion);
    if (is_integer) {
        uint64_t top = next_argument(p, bits == 64 ? 8 : 4) << (64 - bits);
        append(p, host_format, width, precision,
               strchr("di", conversion) ? (long long)top >> (64 - bits)
                                        : (long long)(top >> (64 - bits)));
    } else if (strchr("aAeEfFgG", conversion)) {
        uint64_t raw = next_argument(p, 8);
        double value;
        memcpy(&value, &raw, sizeof value);
        append(p, host_format, width, precision, value);
    } else if (conversion == 'b') {
        print_binary(p, next_argument(p, bits == 64 ? 8 : 4));
    } else if (conversion == 's') {
        append(p, host_format, width, precision,
               guest_string(p, (uint32_t)next_argument(p, 4), (uint32_t)precision));
    } else if (conversion == 'c') {
        append(p, host_format, width, precision, (int)next_argument(p, 4));
    } else if (conversion == 'p') {
        append(p, "0x%x", (unsigned)next_argument(p, 4));
    } else if (conversion == '%') {
        append(p, "%%");
    } else {
        pim_fault(p->tasklet, pim_caller(p->tasklet), "printf has no conversion '%%%c'",
                  conversion);
    }
}

uint32_t pim_helper_print(pim_tasklet *tasklet)
{
    const uint32_t *r = tasklet->context.r;
    printer p = {tasklet, NULL, r[PIM_A1], r[PIM_A2]};
    p.format = guest_string(&p, r[PIM_A0], UINT32_MAX);
    uint32_t format_bytes = (uint32_t)strlen(p.format);
    while (*p.format) {
        size_t plain = strcspn(p.format, "%");
        append(&p, "%.*s", (int)plain, p.format);
        p.format += plain;
        if (*p.format) {
            p.format++;
            print_conversion(&p);
        }
    }
    return INSTRUCTIONS_PER_CALL + INSTRUCTIONS_PER_BYTE * (format_bytes + p.arguments - r[PIM_A1]);
}

void pim_helper_refuse(pim_tasklet *tasklet)
{
    const uint32_t *r = tasklet->context.r;
    const pim_chip *chip = tasklet->run->chip;
    const char *text = guest_string(&(printer){.tasklet = tasklet}, r[PIM_A0], UINT32_MAX);
    if (r[PIM_A2] == 0)
        pim_fault(tasklet, pim_caller(tasklet), "%s %u", text, r[PIM_A1]);
    if (chip->strict || chip->lenient)
        pim_lapse_or_fault(tasklet, LAPSE_DMA_ADDRESS, pim_caller(tasklet), "%s %u", text,
                           r[PIM_A1]);
}
