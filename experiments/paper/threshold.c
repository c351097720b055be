#include "experiments/figures/canvas.h"

static void plot(canvas *on, const char *title, const char *unit, field f)
{
    canvas_panel(on, (panel){PANEL_LINES, title, "threshold, k", unit, .ticks_at_marks = true});
    for (uint64_t k = 8; k <= 32; k += 8) {
        settings s = canvas_settings(on, "pimtree", OP_PREDECESSOR, HIGH_ALPHA);
        s.keys = on->scale->side_keys;
        s.threshold = k == s.fanout ? 0 : k; /* the default shares a build with other figures */
        s.pipeline = false;
        sample got = canvas_run(on, s);
        mark m = canvas_mark(&got, f);
        m.x = (double)k;
        m.hardware = hardware_at_threshold(f, m.x);
        canvas_plot(on, m);
    }
}

static void draw(canvas *on)
{
    plot(on, "Throughput", THROUGHPUT_AXIS, FIELD_THROUGHPUT);
    plot(on, "CPU-PIM link, with padding", TRAFFIC_AXIS, FIELD_LINK_BYTES);
    plot(on, "CPU-DRAM, misses", TRAFFIC_AXIS, FIELD_DRAM_MISS_BYTES);
}

const figure figure_threshold = {
    "threshold", "The push-pull threshold, for predecessor queries at alpha 0.99",
    "A chunk of L1 is pulled to the host if it has more than k queries, and one of L2 if it has "
    "more than k times the height of L2. The paper takes k = B = 16. These runs are not "
    "pipelined.",
    3, draw};
