#include "experiments/figures/canvas.h"

static void plot_against_alpha(canvas *on, field f)
{
    static const char *const indexes[] = {"pimtree", "range", "range-classic", "jump-push",
                                          "push-pull"};
    size_t count = on->scale->default_figures ? 2 : COUNT_OF(indexes); /* the demo has two */
    for (size_t i = 0; i < count; i++) {
        for (size_t a = 0; a < ALPHA_COUNT; a++) {
            sample got =
                canvas_run(on, canvas_settings(on, indexes[i], OP_PREDECESSOR, paper_alphas[a]));
            canvas_plot(on, canvas_mark(&got, f));
        }
    }
}

static void draw(canvas *on)
{
    canvas_panel(on, (panel){PANEL_LINES, "IO time", ALPHA_AXIS,
                             "bytes of the busiest modules, a batch", .log_y = true});
    plot_against_alpha(on, FIELD_IO_TIME);
    canvas_panel(on, (panel){PANEL_LINES, "Rounds", ALPHA_AXIS, "rounds a batch", .log_y = true});
    plot_against_alpha(on, FIELD_ROUNDS_PER_BATCH);
}

const figure figure_io_time = {
    "io-time", "IO time of predecessor queries under skew",
    "IO time is the PIM model's cost of communication: over the rounds of a batch, the sum of the "
    "most bytes that go to and from any one module. Range partitioning needs one round, but sends "
    "a hot range's queries to one module. PIM-tree spends a few rounds to keep every one "
    "balanced. The two range baselines send the same messages, so their curves coincide.",
    2, draw};
