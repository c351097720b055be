#include "experiments/paper/comparison.h"

#define HARDWARE_LINK_BYTES 1143 /* worked out from the sizes of the authors' messages */

enum { STEPS = 4 };

static sample run(canvas *on, const char *index, size_t step)
{
    settings s = canvas_settings(on, index, OP_PREDECESSOR, 0);
    const preset *scale = on->scale;
    s.keys = step + 1 < STEPS ? scale->keys / (const uint64_t[]){125, 50, 10}[step] : s.keys;
    s.pipeline = s.kind == pimtree_default_kind();
    return canvas_run(on, s);
}

/* A search starts where the paths of two samples part, so its steps grow as the logarithm of the
 * keys between them. This carries the last two points on to the paper's keys in that way. */
static double extrapolate(const double *keys, const double *costs)
{
    double slope = (costs[STEPS - 1] - costs[STEPS - 2]) / log(keys[STEPS - 1] / keys[STEPS - 2]);
    return costs[STEPS - 1] + slope * log(PAPER_KEYS / keys[STEPS - 1]);
}

static void plot(canvas *on, const char *title, const char *unit, bool of_time)
{
    canvas_panel(on, (panel){PANEL_LINES, title, "keys", unit, .log_x = true});
    double keys[STEPS], costs[STEPS];
    for (size_t step = 0; step < STEPS; step++) {
        sample got = run(on, "jump-push", step);
        mark m = canvas_mark(&got, of_time ? FIELD_THROUGHPUT : FIELD_LINK_BYTES);
        m.x = keys[step] = (double)got.at->s.keys;
        m.y = costs[step] = of_time ? 1e3 / m.y : m.y;
        m.hardware = NAN;
        canvas_plot(on, m);
    }
    if (on->scale->modules != PAPER_MODULES)
        return;
    double theirs = of_time
                        ? 1e3 / hardware_at_alpha(FIELD_THROUGHPUT, "jump-push", "predecessor", 0)
                        : HARDWARE_LINK_BYTES;
    series carried = {"jump-push-extrapolated", "Jump-Push, extrapolated", "#882255", 9};
    canvas_plot(
        on,
        (mark){.of = carried, .x = PAPER_KEYS, .y = extrapolate(keys, costs), .hardware = theirs});
}

static void draw(canvas *on)
{
    plot(on, "Time", "nanoseconds a query", true);
    plot(on, "CPU-PIM link, with padding", TRAFFIC_AXIS, false);
}

const figure figure_jump_push = {
    "jump-push", "How much of Jump-Push's cost comes from scale",
    "Uniform predecessor queries on ever more keys. With few keys, the samples of a batch share "
    "most of their paths, so the other queries start lower. The filled mark at 500M carries the "
    "last two points on as a logarithm. What then remains to the authors' mark does not come from "
    "scale: their tasks have twice the bytes, and their host sweeps the whole batch in every "
    "round.",
    2, draw};
