#include "experiments/figures/canvas.h"

static const struct {
    field measured;
    series of;
} parts[] = {
    {FIELD_TIME_CPU, {"cpu", "CPU", "#332288", 5}},
    {FIELD_TIME_LINK, {"link", "Link", "#44aa99", 5}},
    {FIELD_TIME_LOAD, {"load", "Program load", "#ddcc77", 5}},
    {FIELD_TIME_PIM, {"pim", "PIM", "#882255", 5}},
};

static void plot_parts(canvas *on, settings s)
{
    s.pipeline = false;
    sample got = canvas_run(on, s);
    mark bars[COUNT_OF(parts)];
    for (size_t p = 0; p < COUNT_OF(parts); p++) {
        bars[p] = canvas_bar(&got, parts[p].measured);
        bars[p].of = parts[p].of;
    }
    canvas_plot_shares(on, bars, COUNT_OF(bars));
}

static void draw(canvas *on)
{
    static const char *const indexes[] = {"pimtree", "range"};
    for (size_t i = 0; i < COUNT_OF(indexes); i++) {
        canvas_panel(on, (panel){PANEL_SHARES, index_series(indexes[i]).label, "",
                                 .y_label = "% of the time"});
        plot_parts(on, canvas_settings(on, indexes[i], OP_PREDECESSOR, 0));
        plot_parts(on, canvas_settings(on, indexes[i], OP_PREDECESSOR, 0.6));
        plot_parts(on, canvas_settings(on, indexes[i], OP_INSERT, 0));
        plot_parts(on, canvas_settings(on, indexes[i], OP_INSERT, 0.6));
    }
}

const figure figure_breakdown = {
    "breakdown", "Where the time goes",
    "The shares of host work, transfers, program loads and launches, without pipelining. The "
    "authors swap programs during an insert, as theirs do not fit in a module together.",
    2, draw};
