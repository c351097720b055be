/* From the costs of sites to those of lines, functions and calls. Each site adds rows to a table,
 * and sorting then brings equal rows together. */
#include <stdlib.h>
#include <string.h>

#include "sim/profiler/state.h"

void pim_costs_add(pim_costs *sum, const pim_costs *part)
{
    for (unsigned measure = 0; measure < MEASURE_COUNT; measure++)
        sum->of[measure] += part->of[measure];
}

static void add_row(pim_table *table, pim_row row)
{
    if (table->count == table->capacity) {
        pim_row *grown = realloc(table->rows, (2 * table->capacity + 64) * sizeof *grown);
        table->is_short |= !grown;
        if (!grown)
            return;
        table->rows = grown;
        table->capacity = 2 * table->capacity + 64;
    }
    table->rows[table->count++] = row;
}

/* The first line of a function, or of an inlined copy. */
static pim_line start_of(const pim_debug_info *debug, uint32_t scope)
{
    pim_place place = debug->places[debug->scopes[scope].begin];
    while (place.scope != scope && debug->scopes[place.scope].is_inlined)
        place = debug->scopes[place.scope].caller;
    return (pim_line){debug, debug->scopes[scope].name, place.file, place.file, place.line};
}

static pim_line line_of(const pim_backtrace *trace, uint32_t frame)
{
    pim_line line = start_of(trace->debug, trace->frames[frame].scope);
    line.file = trace->frames[frame].file;
    line.line = trace->frames[frame].line;
    return line;
}

/* An instruction that the compiler has merged from several lines has none. It goes with the last
 * one of its function that has. */
static pim_site with_a_line(const pim_debug_info *debug, pim_site site)
{
    const pim_place *place = &debug->places[pim_site_position(site)];
    for (uint32_t back = 0;
         back + debug->scopes[place->scope].begin <= pim_site_position(site) && place->file; back++)
        if ((place - back)->line != 0 && (place - back)->scope == place->scope)
            return site - back;
    return site;
}

static bool is_inlined_from_header(const pim_backtrace *trace, uint32_t frame)
{
    const pim_place *place = &trace->frames[frame];
    const char *suffix = strrchr(trace->debug->files[place->file].name, '.');
    return trace->debug->scopes[place->scope].is_inlined && suffix && strcmp(suffix, ".h") == 0;
}

/* The line to rank. A program that wraps mram_read in a header would have all its DMAs on one line,
 * so those go to the line that uses the wrapper. */
static uint32_t frame_to_blame(const pim_backtrace *trace, const pim_costs *costs)
{
    uint32_t frame = pim_backtrace_own_frame(trace);
    while (costs->of[MEASURE_DMA_TRANSFERS] > 0 && frame + 1 < trace->count &&
           is_inlined_from_header(trace, frame))
        frame++;
    return frame;
}

static void add_site(pim_table *table, pim_table_kind kind, const pim_call_tree *tree,
                     const pim_site_costs *site)
{
    const pim_debug_info *debug = &tree->nodes[pim_site_node(site->site)].program->debug;
    pim_row row = {.costs = site->costs};
    if (kind == BY_FUNCTION) {
        row.at = start_of(debug, pim_debug_function_of(debug, pim_site_position(site->site)));
        add_row(table, row);
        return;
    }
    pim_backtrace trace;
    pim_backtrace_of_site(tree, with_a_line(debug, site->site), &trace);
    row.at = line_of(&trace, kind == BY_LINE ? frame_to_blame(&trace, &site->costs) : 0);
    add_row(table, row);
    for (uint32_t frame = 1; kind == WITH_CALLS && frame < trace.count; frame++) {
        row.at = line_of(&trace, frame);
        row.callee = start_of(debug, trace.frames[frame - 1].scope);
        add_row(table, row);
    }
}

static void add_call_counts(pim_table *table, const pim_call_tree *tree)
{
    for (const pim_call_node *node = &tree->nodes[1]; node <= &tree->nodes[tree->count]; node++) {
        if (!node->parent || node->calls == 0)
            continue;
        const pim_debug_info *debug = &node->program->debug;
        pim_backtrace trace;
        pim_backtrace_of_site(tree, pim_site_of(node->parent, node->position), &trace);
        add_row(table,
                (pim_row){.at = line_of(&trace, 0),
                          .callee = start_of(debug, pim_debug_function_of(debug, node->target)),
                          .calls = node->calls});
    }
}

static int compare_files(const pim_line *a, uint32_t of_a, const pim_line *b, uint32_t of_b)
{
    const pim_source_file *left = &a->debug->files[of_a], *right = &b->debug->files[of_b];
    int order = strcmp(left->name, right->name);
    return order ? order : strcmp(left->folder, right->folder);
}

static int compare_functions(const pim_line *a, const pim_line *b)
{
    if (!a->function || !b->function)
        return !!a->function - !!b->function;
    int order = strcmp(a->function, b->function);
    return order ? order : compare_files(a, a->home, b, b->home);
}

static int by_place(const void *left, const void *right)
{
    const pim_row *a = left, *b = right;
    int order = compare_functions(&a->at, &b->at);
    order = order ? order : compare_files(&a->at, a->at.file, &b->at, b->at.file);
    order = order ? order : (a->at.line > b->at.line) - (a->at.line < b->at.line);
    return order ? order : compare_functions(&a->callee, &b->callee);
}

static int by_cycles(const void *left, const void *right)
{
    const pim_row *a = left, *b = right;
    return a->cycles != b->cycles ? (a->cycles > b->cycles ? -1 : 1) : by_place(a, b);
}

static void merge_equal_rows(pim_table *table)
{
    size_t kept = 0;
    qsort(table->rows, table->count, sizeof *table->rows, by_place);
    for (size_t i = 1; i < table->count; i++) {
        pim_row *last = &table->rows[kept], *row = &table->rows[i];
        if (by_place(last, row) != 0) {
            table->rows[++kept] = *row;
            continue;
        }
        pim_costs_add(&last->costs, &row->costs);
        last->calls += row->calls;
        last->callee.line =
            row->callee.line < last->callee.line ? row->callee.line : last->callee.line;
    }
    table->count = kept + 1;
}

/* A function is ranked by its instructions. A line's running time is its share of the whole. */
static void rank(const pim_profiler *profiler, pim_table *table, pim_table_kind kind)
{
    pim_summary all = pim_profiler_summary(profiler);
    double cycles_each = all.instructions ? all.running_cycles / (double)all.instructions : 0;
    for (pim_row *row = table->rows; row < table->rows + table->count; row++) {
        const uint64_t *of = row->costs.of;
        uint64_t wait_ticks =
            of[MEASURE_DMA_WAIT] + of[MEASURE_LOCK_WAIT] + of[MEASURE_BARRIER_WAIT];
        row->cycles = kind == BY_FUNCTION ? (double)(of[MEASURE_INSTRUCTIONS] + of[MEASURE_SPINS])
                                          : (double)of[MEASURE_INSTRUCTIONS] * cycles_each +
                                                (double)wait_ticks / TICKS_PER_CYCLE;
    }
    qsort(table->rows, table->count, sizeof *table->rows, by_cycles);
    while (table->count > 0 && table->rows[table->count - 1].cycles == 0)
        table->count--;
}

const pim_table *pim_profiler_table(pim_profiler *profiler, pim_table_kind kind)
{
    pim_table *table = &profiler->tables[kind];
    if (table->is_current)
        return table;
    *table = (pim_table){.rows = table->rows, .capacity = table->capacity, .is_current = true};
    for (size_t thread = 0; thread < profiler->inspector_count; thread++) {
        const pim_recorder *recorder = pim_recorder_of(profiler, thread);
        if (!recorder)
            continue;
        const pim_call_tree *tree = &profiler->inspectors[thread]->tree;
        for (uint32_t row = 1; row <= recorder->row_count; row++)
            add_site(table, kind, tree, &recorder->rows[row]);
        if (kind == WITH_CALLS)
            add_call_counts(table, tree);
        if (table->count > 0)
            merge_equal_rows(table);
    }
    if (table->is_short)
        table->count = 0;
    if (kind != WITH_CALLS && table->count > 0)
        rank(profiler, table, kind);
    return table;
}
