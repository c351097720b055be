#include "experiments/figures/canvas.h"

static const uint64_t percents[] = {2, 5, 10, 20, 50, 100};

/* Returns how many times less the traffic is at a twentieth of the batch. */
static double plot(canvas *on, const char *title, field f)
{
    canvas_panel(on, (panel){PANEL_LINES, title, "queries in a batch, for each module",
                             TRAFFIC_AXIS, .log_x = true});
    double bytes[COUNT_OF(percents)];
    for (size_t p = 0; p < COUNT_OF(percents); p++) {
        settings s = canvas_settings(on, "pimtree", OP_PREDECESSOR, 0);
        s.batch = s.batch * percents[p] / 100;
        sample got = canvas_run(on, s);
        mark m = canvas_mark(&got, f);
        m.x = (double)s.batch / (double)s.modules;
        m.hardware = hardware_at_batch(f, PAPER_BATCH * (double)percents[p] / 100);
        canvas_plot(on, m);
        bytes[p] = m.y;
    }
    return bytes[COUNT_OF(percents) - 1] / bytes[1];
}

static void draw(canvas *on)
{
    plot(on, "CPU-PIM link, with padding", FIELD_LINK_BYTES);
    double saving = plot(on, "CPU-DRAM, misses", FIELD_DRAM_MISS_BYTES);
    canvas_claim(on, (claim){"A twentieth of the batch has less DRAM traffic", "3.06x less",
                             "Our saving reaches the paper's, less its 15% of noise.",
                             short_text_of("%.3gx less", saving),
                             .found = judge_gains((spread){saving, saving}, 3.06, 3.06)});
}

const figure figure_batch_size = {
    "batch-size", "Traffic of uniform predecessor queries against the batch size",
    "A small batch pays more for padding and framing on the link. A large one overflows the "
    "host's cache, and pays in DRAM traffic.",
    2, draw};
