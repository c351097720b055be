/* The inside of a pim_profiler, and what its files share. */
#ifndef SIM_PROFILER_STATE_H
#define SIM_PROFILER_STATE_H

#include <stdio.h>

#include "sim/core/backtrace.h"
#include "sim/core/inspector.h"
#include "sim/profiler/profiler.h"
#include "sim/profiler/recorder.h"

/* A line of a function. `home` is the file in which the function starts. */
typedef struct pim_line {
    const pim_debug_info *debug;
    const char *function;
    uint32_t home, file, line;
} pim_line;

/* What a line has cost: by itself if there is no callee, and otherwise through its calls to that.
 */
typedef struct pim_row {
    pim_line at, callee;
    uint64_t calls;
    pim_costs costs;
    double cycles; /* by which the lines are ranked */
} pim_row;

typedef struct pim_table {
    pim_row *rows;
    size_t count, capacity;
    bool is_current, is_short; /* the second if the host had no memory for all of it */
} pim_table;

typedef enum pim_table_kind { BY_FUNCTION, BY_LINE, WITH_CALLS, TABLE_COUNT } pim_table_kind;

/* Events in the JSON format of Chromium's traces. */
typedef struct pim_trace {
    FILE *out; /* into `text` */
    char *text;
    size_t text_bytes, most_bytes;
    uint32_t machine; /* counts those of this process */
    uint32_t named_tasklets;
    double now_s;
    uint64_t events_left_out, launches_without_tasklets;
} pim_trace;

struct pim_profiler {
    pim_profiler *next_open; /* of those that have files to write */
    const pim_chip *chip;
    pim_inspector *const *inspectors;
    size_t inspector_count;
    bool is_launching;
    uint64_t launches, time_cycles, total_cycles;
    double mean_cycles; /* over launches, the sum of the mean module's */
    pim_table tables[TABLE_COUNT];
    bool writes_profile;
    pim_trace trace;
};

/* The recorder of a thread, or NULL. */
static inline pim_recorder *pim_recorder_of(const pim_profiler *profiler, size_t thread)
{
    return profiler->inspectors[thread] ? profiler->inspectors[thread]->recorder : NULL;
}

static inline uint64_t pim_whole_cycles(uint64_t ticks)
{
    return (ticks + TICKS_PER_CYCLE / 2) / TICKS_PER_CYCLE;
}

/* ---- tables.c ---- */

/* The first two kinds come with the dearest row first, and the third in order of function. */
const pim_table *pim_profiler_table(pim_profiler *profiler, pim_table_kind kind);

void pim_costs_add(pim_costs *sum, const pim_costs *part);

/* ---- summary.c ---- */

/* Each line starts with `prefix`. */
void pim_summary_write(pim_profiler *profiler, const char *prefix, FILE *out);

/* ---- callgrind.c ---- */

void pim_callgrind_write_header(FILE *out);

/* Adds what it writes to `totals`, which are in the file's units. */
void pim_callgrind_write_costs(pim_profiler *profiler, pim_costs *totals, FILE *out);
void pim_callgrind_write_totals(const pim_costs *totals, FILE *out);

/* ---- trace.c ---- */

/* Starts it afresh. Returns false if there is no memory. */
bool pim_trace_start(pim_trace *trace);

void pim_trace_event(pim_trace *trace, pim_event_kind kind, pim_span span, uint64_t bytes,
                     double duration_s);

/* `slowest` may be NULL. */
void pim_trace_launch(pim_trace *trace, pim_span span, const pim_launch_cost *cost,
                      const pim_timeline *slowest, double clock_hz);

/* Leaves all of it in `text`, where each event follows a comma. */
void pim_trace_finish(pim_trace *trace);
void pim_trace_free(pim_trace *trace);

/* ---- outputs.c ---- */

/* Makes the files that the environment names, unless an earlier machine of this process has. */
pim_error pim_outputs_open(pim_profiler *profiler, pim_chip *chip, pim_message *why);
void pim_outputs_close(pim_profiler *profiler);

#endif
