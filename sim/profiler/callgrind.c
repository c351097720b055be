/* A profile in the format of Valgrind's callgrind. An inlined function appears as a callee, with
 * one call, since it has none to count. */
#include <limits.h>

#include "sim/profiler/state.h"

static const struct {
    const char *name, *meaning;
    bool in_ticks;
} events[MEASURE_COUNT] = {
    [MEASURE_INSTRUCTIONS] = {"Instructions", "Instructions, without spinning"},
    [MEASURE_SPINS] = {"LockSpin", "Instructions spent spinning on a lock"},
    [MEASURE_DMA_WAIT] = {"DmaWait", "Cycles that tasklets waited for DMA", true},
    [MEASURE_BARRIER_WAIT] = {"BarrierWait", "Cycles at barriers, semaphores and handshakes", true},
    [MEASURE_DMA_BYTES] = {"DmaBytes", "Bytes between MRAM and WRAM"},
    [MEASURE_DMA_TRANSFERS] = {"DmaTransfers", "Transfers between MRAM and WRAM"},
    [MEASURE_DMA_BUSY] = {"DmaBusy", "Cycles for which the DMA engine was held", true},
    [MEASURE_LOCK_WAIT] = {"LockWait", "Cycles that tasklets waited for a mutex", true},
};

void pim_callgrind_write_header(FILE *out)
{
    (void)fputs(
        "# callgrind format\nversion: 1\ncreator: pimsim " PIM_VERSION "\npositions: line\n", out);
    for (unsigned measure = 0; measure < MEASURE_COUNT; measure++)
        (void)fprintf(out, "event: %s : %s\n", events[measure].name, events[measure].meaning);
    (void)fputs("events:", out);
    for (unsigned measure = 0; measure < MEASURE_COUNT; measure++)
        (void)fprintf(out, " %s", events[measure].name);
    (void)fputs("\n", out);
}

/* A name takes one line, and one that started with a bracket would pass for a reference. */
static void write_name(const char *key, const char *name, FILE *out)
{
    (void)fprintf(out, "%s=%s", key, *name == '(' ? "_" : "");
    for (; *name; name++)
        (void)fputc((unsigned char)*name < ' ' ? '?' : *name, out);
    (void)fputc('\n', out);
}

static void write_file(const char *key, const pim_line *line, uint32_t file, FILE *out)
{
    char path[PATH_MAX];
    pim_debug_path(line->debug, file, path, sizeof path);
    write_name(key, path, out);
}

static void write_numbers(const pim_costs *costs, FILE *out)
{
    for (unsigned measure = 0; measure < MEASURE_COUNT; measure++)
        (void)fprintf(out, " %llu", (unsigned long long)costs->of[measure]);
    (void)fputc('\n', out);
}

static void write_row(const pim_row *row, const pim_row *before, pim_costs *totals, FILE *out)
{
    const pim_line *at = &row->at;
    bool starts = !before || before->at.function != at->function || before->at.debug != at->debug ||
                  before->at.home != at->home;
    if (starts) {
        (void)fputc('\n', out);
        write_file("fl", at, at->home, out);
        write_name("fn", at->function, out);
    }
    if (at->file != (starts ? at->home : before->at.file))
        write_file("fi", at, at->file, out);
    pim_costs costs = row->costs;
    for (unsigned measure = 0; measure < MEASURE_COUNT; measure++)
        if (events[measure].in_ticks)
            costs.of[measure] = pim_whole_cycles(costs.of[measure]);
    if (row->callee.function) {
        if (row->callee.debug != at->debug || row->callee.home != at->file)
            write_file("cfi", &row->callee, row->callee.home, out);
        write_name("cfn", row->callee.function, out);
        (void)fprintf(out, "calls=%llu %u\n", row->calls ? (unsigned long long)row->calls : 1,
                      row->callee.line);
    } else {
        pim_costs_add(totals, &costs);
    }
    (void)fprintf(out, "%u", at->line);
    write_numbers(&costs, out);
}

void pim_callgrind_write_costs(pim_profiler *profiler, pim_costs *totals, FILE *out)
{
    const pim_table *table = pim_profiler_table(profiler, WITH_CALLS);
    (void)fputc('\n', out);
    pim_summary_write(profiler, "# ", out);
    for (size_t i = 0; i < table->count; i++)
        write_row(&table->rows[i], i > 0 ? &table->rows[i - 1] : NULL, totals, out);
}

void pim_callgrind_write_totals(const pim_costs *totals, FILE *out)
{
    (void)fputs("\ntotals:", out);
    write_numbers(totals, out);
}
