#include "sim/sdk/report.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <locale.h>
#include <pim_fail.h>
#include <pim_random.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LAUNCHES_PRINTED = 12 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static sdk_report totals;

void sdk_lock(void)
{
    pthread_mutex_lock(&lock);
}

void sdk_unlock(void)
{
    pthread_mutex_unlock(&lock);
}

void sdk_wait(pthread_cond_t *condition)
{
    pthread_cond_wait(condition, &lock);
}

sdk_report *sdk_totals(void)
{
    return &totals;
}

/* A program may allocate again and again, and each new simulator would repeat its warnings, with
 * other modules and addresses in them. */
void sdk_warn(void *context, const char *text)
{
    static uint64_t told[64];
    static size_t told_count;
    (void)context;
    uint64_t kind = 0;
    for (const char *c = text; *c; c++)
        if (!isxdigit((unsigned char)*c))
            kind = mix64(kind + (unsigned char)*c);
    bool is_new = true;
    sdk_lock();
    for (size_t i = 0; i < told_count; i++)
        is_new &= told[i] != kind;
    if (is_new && told_count < COUNT_OF(told))
        told[told_count++] = kind;
    sdk_unlock();
    if (is_new)
        fprintf(stderr, "pimsim: warning: %s\n", text);
}

sdk_launch *sdk_report_launch(const char *program)
{
    sdk_launch *last = totals.last_launch;
    size_t path_bytes = last && strcmp(last->program, program) == 0 ? 0 : strlen(program) + 1;
    sdk_launch *launch = malloc(sizeof *launch + path_bytes);
    if (!launch)
        return NULL;
    *launch = (sdk_launch){.program = path_bytes == 0 ? last->program
                                                      : memcpy(launch + 1, program, path_bytes)};
    *(last ? &last->next : &totals.first_launch) = launch;
    return totals.last_launch = launch;
}

/* A launch may have been dropped after an error, or still be waiting at exit. */
static const sdk_launch *next_that_ran(const sdk_launch *launch)
{
    while (launch && launch->dpus == 0)
        launch = launch->next;
    return launch;
}

#define FOR_LAUNCHES(l)                                                                            \
    for (const sdk_launch *(l) = next_that_ran(totals.first_launch); l;                            \
         (l) = next_that_ran((l)->next))

typedef struct summary {
    sdk_clock end;
    uint64_t launches, faults, instructions;
} summary;

static void print_launches(uint64_t count)
{
    unsigned number = 1;
    FOR_LAUNCHES(l)
    {
        if (number > MOST_LAUNCHES_PRINTED)
            break;
        fprintf(stderr,
                "pimsim: launch %u: %" PRIu64 " cycles on %" PRIu32 " DPU%s, %.6f s%s%s%s\n",
                number++, l->cycles, l->dpus, l->dpus == 1 ? "" : "s", l->time_s,
                *l->program ? ", " : "", l->program, l->faulted ? ", a fault" : "");
    }
    if (count > MOST_LAUNCHES_PRINTED)
        fprintf(stderr, "pimsim: and %" PRIu64 " more, which PIMSIM_REPORT=FILE lists\n",
                count - MOST_LAUNCHES_PRINTED);
}

static void print_summary(summary s)
{
    print_launches(s.launches);
    fprintf(stderr,
            "pimsim: modelled on %" PRIu32 " DPU%s: %.6f s in %" PRIu64 " launch%s, %.6f s in "
            "transfers, %.6f s in loads; %.6f s in all, without the host's own work\n",
            totals.most_dpus, totals.most_dpus == 1 ? "" : "s", s.end.pim_s, s.launches,
            s.launches == 1 ? "" : "es", s.end.link_s, s.end.load_s, sdk_clock_total_s(s.end));
    if (s.faults > 0)
        fprintf(stderr, "pimsim: %" PRIu64 " of the launches ended in a fault\n", s.faults);
}

/* A path need not be UTF-8, so each byte past ASCII is written as the code point of its value. */
static void write_text(const char *text, FILE *out)
{
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        if (*c < ' ' || *c > '~' || *c == '"' || *c == '\\')
            fprintf(out, "\\u%04x", *c);
        else
            fputc(*c, out);
}

static void write_launches(FILE *out)
{
    FOR_LAUNCHES(l)
    {
        fprintf(out,
                "{\"dpus\": %" PRIu32 ", \"cycles\": %" PRIu64 ", \"instruction_count\": %" PRIu64
                ", \"time_s\": %.12g, \"faulted\": %s, \"program\": \"",
                l->dpus, l->cycles, l->instructions, l->time_s, l->faulted ? "true" : "false");
        write_text(l->program, out);
        fputs(next_that_ran(l->next) ? "\"}, " : "\"}", out);
    }
}

static bool write_json(summary s, const char *path)
{
    FILE *out = fopen(path, "we");
    if (!out)
        return false;
    fprintf(out,
            "{\"version\": \"" PIM_VERSION "\", \"modules\": %" PRIu32 ", \"launches\": %" PRIu64
            ", \"faults\": %" PRIu64 ", \"instructions\": %" PRIu64 ", \"link_bytes\": %" PRIu64
            ", \"time_link_s\": %.12g, \"time_load_s\": %.12g, \"time_pim_s\": %.12g"
            ", \"time_total_s\": %.12g, \"launch_list\": [",
            totals.most_dpus, s.launches, s.faults, s.instructions, totals.link_bytes, s.end.link_s,
            s.end.load_s, s.end.pim_s, sdk_clock_total_s(s.end));
    write_launches(out);
    fputs("]}\n", out);
    bool written = !ferror(out);
    return fclose(out) == 0 && written;
}

void sdk_report_print(void)
{
    summary s = {0};
    fflush(stdout);
    if (!sdk_timeline_end(&s.end)) {
        fputs("pimsim: no modelled times, as the host ran out of memory for them\n", stderr);
        return;
    }
    FOR_LAUNCHES(l)
    {
        s.launches++;
        s.faults += l->faulted;
        s.instructions += l->instructions;
    }
    /* The program may have chosen a locale with a decimal comma. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0), chosen = uselocale(plain);
    const char *path = getenv("PIMSIM_REPORT");
    print_summary(s);
    if (path && *path && !write_json(s, path))
        fprintf(stderr, "pimsim: cannot write PIMSIM_REPORT, %s: %s\n", path, strerror(errno));
    uselocale(chosen);
    if (plain)
        freelocale(plain);
}
