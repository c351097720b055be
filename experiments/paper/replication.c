#include "experiments/paper/comparison.h"

#define NARROW_FANOUT 4 /* makes L2 higher, and so the shadows larger */

static const series shadows = {"pimtree", "Shadows, B = 16", "#0072b2", 7},
                    narrow_shadows = {"pimtree-b4", "Shadows, B = 4", "#56b4e9", 7},
                    bound = {"shadow-bound", "Their bound: log P", "#999933", 9},
                    full = {"full-replication", "Full replication: P", "#333333", 13},
                    upper_part = {"l3", "Copies of L3, B = 16", "#44aa99", 11};

static sample run(canvas *on, size_t step, bool narrow)
{
    settings s = canvas_settings(on, "pimtree", OP_PREDECESSOR, 0);
    if (narrow) {
        s.fanout = NARROW_FANOUT;
        s.keys = on->scale->narrow_keys;
        s.batches = 1;
    }
    shrink_machine(&s, step);
    return canvas_run(on, s);
}

static void plot(canvas *on, const sample *from, series of, double y)
{
    canvas_plot(on, (mark){.of = of,
                           .x = (double)from->at->s.modules,
                           .y = y,
                           .hardware = NAN,
                           .settings = from->at->words});
}

static double overhead(const sample *got)
{
    return 1 + got->measured.of[FIELD_SHADOW_BYTES] / got->measured.of[FIELD_L2_BYTES];
}

static double percent_of_index(const sample *got, field part)
{
    const double *of = got->measured.of;
    return 100 * of[part] / (of[FIELD_MRAM_BYTES] * of[FIELD_KEYS]);
}

static void draw(canvas *on)
{
    series none = index_series("range");
    none.label = "Range partitioning: 1";
    canvas_panel(on, (panel){PANEL_LINES, "The overhead of each scheme on L2", "modules",
                             "space of L2 and its copies / space of L2", .log_x = true,
                             .log_y = true, .ticks_at_marks = true});
    for (size_t step = 0; step < MACHINE_STEPS; step++) {
        sample usual = run(on, step, false), narrow = run(on, step, true);
        double modules = (double)usual.at->s.modules;
        plot(on, &usual, shadows, overhead(&usual));
        plot(on, &narrow, narrow_shadows, overhead(&narrow));
        plot(on, &usual, bound, 1 + log2(modules));
        plot(on, &usual, full, modules);
        plot(on, &usual, none, 1);
    }
    canvas_panel(on,
                 (panel){PANEL_LINES, "Copies in the whole index", "modules",
                         "% of the module memory in use", .log_x = true, .ticks_at_marks = true});
    for (size_t step = 0; step < MACHINE_STEPS; step++) {
        sample usual = run(on, step, false), narrow = run(on, step, true);
        plot(on, &usual, shadows, percent_of_index(&usual, FIELD_SHADOW_BYTES));
        plot(on, &narrow, narrow_shadows, percent_of_index(&narrow, FIELD_SHADOW_BYTES));
        plot(on, &usual, upper_part, percent_of_index(&usual, FIELD_REPLICATED_BYTES));
    }
}

const figure figure_replication = {
    "replication", "The space that replication takes",
    "The paper bounds the overhead of three ways to search a skip list of P nodes in one round: 1 "
    "for range partitioning, O(log P) for shadow subtrees, drawn as 1 + log2 P, and P for full "
    "replication. The shadows' space is counted in the modules. Chunks keep L2 low, and so the "
    "shadows far below their bound: with B = 16 and up to 256 modules, L2 has one level and no "
    "shadows.",
    2, draw};
