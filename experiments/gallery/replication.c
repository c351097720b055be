#include "experiments/figures/sheet.h"

static const uint64_t divisors[] = {32, 16, 8, 4, 1}; /* as in scaling, whose runs these are */

static sample run_on_part(sheet *on, uint64_t divisor)
{
    settings s = sheet_settings(on, "pimtree", OP_PREDECESSOR, 0);
    s.modules /= divisor;
    s.keys /= divisor;
    s.batch /= divisor;
    return sheet_run(on, s);
}

static void plot(sheet *on, const sample *from, series of, double y)
{
    sheet_plot(on, (mark){.of = of,
                          .x = (double)from->at->s.modules,
                          .y = y,
                          .hardware = NAN,
                          .settings = from->at->words});
}

static void plot_overhead(sheet *on, const sample *got)
{
    const double *of = got->measured.of;
    double modules = (double)got->at->s.modules;
    series measured = index_series("pimtree"), none = index_series("range");
    measured.label = "Shadow subtrees, measured";
    none.label = "Range partitioning: 1";
    plot(on, got, measured, (of[FIELD_L2_BYTES] + of[FIELD_SHADOW_BYTES]) / of[FIELD_L2_BYTES]);
    plot(on, got, (series){"shadow-bound", "Their bound: log P", "#56b4e9", 9}, 1 + log2(modules));
    plot(on, got, (series){"full-replication", "Full replication: P", "#333333", 13}, modules);
    plot(on, got, none, 1);
}

static void plot_space(sheet *on, const sample *got)
{
    const double *of = got->measured.of;
    double percent = 100 / (of[FIELD_MRAM_BYTES] * of[FIELD_KEYS]);
    series shadows = index_series("pimtree");
    shadows.label = "Shadow subtrees, measured";
    plot(on, got, shadows, of[FIELD_SHADOW_BYTES] * percent);
    plot(on, got, (series){"l3", "Copies of L3, measured", "#44aa99", 11},
         of[FIELD_REPLICATED_BYTES] * percent);
}

static void draw(sheet *on)
{
    sheet_panel(on,
                (panel){PANEL_LINES, "The overhead of each scheme on L2", "modules",
                        "space of L2 and its copies / space of L2", .log_x = true, .log_y = true});
    for (size_t d = 0; d < COUNT_OF(divisors); d++) {
        sample got = run_on_part(on, divisors[d]);
        plot_overhead(on, &got);
    }
    sheet_panel(on, (panel){PANEL_LINES, "Copies in the whole index", "modules",
                            "% of the module memory in use", .log_x = true});
    for (size_t d = 0; d < COUNT_OF(divisors); d++) {
        sample got = run_on_part(on, divisors[d]);
        plot_space(on, &got);
    }
}

const figure figure_replication = {
    "replication", "The space that replication takes",
    "The paper bounds the overhead of three ways to search a skip list of P nodes in one round: 1 "
    "for "
    "range partitioning, O(log P) for shadow subtrees, drawn as 1 + log2 P, and P for full "
    "replication. Chunks make L2 only a level or two high, so the shadows stay far below their "
    "bound.",
    2, draw};
