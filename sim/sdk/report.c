#include "sim/sdk/report.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <locale.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/support/error.h"
#include "sim/support/random.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static sdk_report totals;
static pid_t reporter; /* a forked child must not report its parent's work */

void sdk_lock(void)
{
    pthread_mutex_lock(&lock);
}

void sdk_unlock(void)
{
    pthread_mutex_unlock(&lock);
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
    for (size_t i = 0; i < told_count; i++)
        if (told[i] == kind)
            return;
    if (told_count < COUNT_OF(told))
        told[told_count++] = kind;
    fprintf(stderr, "pimsim: warning: %s\n", text);
}

static void print_summary(const sdk_report *r)
{
    fprintf(stderr,
            "pimsim: modelled on %" PRIu32 " DPU%s: %.6f s in %" PRIu64 " launch%s, %.6f s in "
            "transfers, %.6f s in loads; %.6f s in all, without the host's own work\n",
            r->most_dpus, r->most_dpus == 1 ? "" : "s", r->end.pim_s, r->launches,
            r->launches == 1 ? "" : "es", r->end.link_s, r->end.load_s, sdk_clock_total_s(r->end));
    if (r->faults > 0)
        fprintf(stderr, "pimsim: %" PRIu64 " of the launches ended in a fault\n", r->faults);
}

static bool write_json(const sdk_report *r, const char *path)
{
    FILE *out = fopen(path, "we");
    if (!out)
        return false;
    fprintf(out,
            "{\"version\": \"" PIM_VERSION "\", \"modules\": %" PRIu32 ", \"launches\": %" PRIu64
            ", \"faults\": %" PRIu64 ", \"instructions\": %" PRIu64 ", \"link_bytes\": %" PRIu64
            ", \"time_link_s\": %.12g, \"time_load_s\": %.12g, \"time_pim_s\": %.12g"
            ", \"time_total_s\": %.12g}\n",
            r->most_dpus, r->launches, r->faults, r->instructions, r->link_bytes, r->end.link_s,
            r->end.load_s, r->end.pim_s, sdk_clock_total_s(r->end));
    bool written = !ferror(out);
    return fclose(out) == 0 && written;
}

static void report(void)
{
    if (getpid() != reporter)
        return;
    /* The program may have chosen a locale with a decimal comma. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0), chosen = uselocale(plain);
    const char *path = getenv("PIMSIM_REPORT");
    fflush(stdout);
    print_summary(&totals);
    if (path && *path && !write_json(&totals, path))
        fprintf(stderr, "pimsim: cannot write PIMSIM_REPORT, %s: %s\n", path, strerror(errno));
    uselocale(chosen);
    if (plain)
        freelocale(plain);
}

void sdk_report_at_exit(void)
{
    if (reporter == 0 && atexit(report) == 0)
        reporter = getpid();
}
