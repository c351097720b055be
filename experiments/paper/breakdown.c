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

static void plot_parts(canvas *on, settings s, bool as_shares)
{
    s.pipeline = false;
    sample got = canvas_run(on, s);
    mark bars[COUNT_OF(parts)];
    for (size_t p = 0; p < COUNT_OF(parts); p++) {
        bars[p] = canvas_bar(&got, parts[p].measured);
        bars[p].of = parts[p].of;
        bars[p].y *= 1e9 / got.measured.of[FIELD_OPERATIONS];
        bars[p].hardware *= 1e9 / HARDWARE_OPERATIONS;
        if (!as_shares && parts[p].measured != FIELD_TIME_LOAD)
            canvas_plot(on, bars[p]);
    }
    if (as_shares)
        canvas_plot_shares(on, bars, COUNT_OF(bars));
}

static void plot_row(canvas *on, bool as_shares)
{
    static const char *const indexes[] = {"pimtree", "range-classic", "range"};
    for (size_t i = 0; i < COUNT_OF(indexes); i++) {
        canvas_panel(on,
                     (panel){as_shares ? PANEL_SHARES : PANEL_BARS, index_series(indexes[i]).label,
                             "", as_shares ? "% of the time" : "nanoseconds an operation",
                             .log_y = !as_shares});
        for (size_t c = 0; c < 4; c++)
            plot_parts(on,
                       canvas_settings(on, indexes[i], c < 2 ? OP_PREDECESSOR : OP_INSERT,
                                       c % 2 ? 0.6 : 0),
                       as_shares);
    }
}

static void draw(canvas *on)
{
    plot_row(on, true);
    plot_row(on, false);
}

const figure figure_breakdown = {
    "breakdown", "Where the time goes",
    "Host work, transfers, program loads and launches, without pipelining: as shares above, and as "
    "times below. The authors swap programs during an insert, as theirs do not fit in a module "
    "together. Only the host's time of the classic baseline's predecessor at alpha 0 is fitted.",
    3, draw};
