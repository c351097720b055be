#include "experiments/system/progress.h"

#include "experiments/system/process.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <unistd.h>

#define FIRST_REPORT_S 2.0
#define TERMINAL_INTERVAL_S 0.5
#define LOG_INTERVAL_S 15.0
#define ERASE_LINE "\r\033[K"

progress progress_begin(const char *stage, uint64_t total, bool quiet)
{
    double now_s = process_wall_s();
    return (progress){.stage = stage,
                      .total = total,
                      .started_s = now_s,
                      .due_s = quiet ? INFINITY : now_s + FIRST_REPORT_S,
                      .on_terminal = isatty(STDERR_FILENO)};
}

void progress_advance(progress *p, uint64_t amount)
{
    p->done += amount;
    double now_s = process_wall_s();
    if (now_s < p->due_s || p->done == 0)
        return;
    p->due_s = now_s + (p->on_terminal ? TERMINAL_INTERVAL_S : LOG_INTERVAL_S);
    p->shown = true;
    fprintf(stderr, "%s  %s: %" PRIu64, p->on_terminal ? ERASE_LINE : "", p->stage, p->done);
    if (p->done <= p->total)
        fprintf(stderr, " of %" PRIu64 ", about %.0f s left", p->total,
                (now_s - p->started_s) * (double)(p->total - p->done) / (double)p->done);
    if (!p->on_terminal)
        fputc('\n', stderr);
}

void progress_end(progress *p)
{
    if (p->shown && p->on_terminal)
        fputs(ERASE_LINE, stderr);
    p->shown = false;
}
