#include "experiments/paper/gains.h"
#include "experiments/workload/schedule.h"

static const struct {
    mix_kind mix;
    const char *label;
} mixes[] = {
    {MIX_A, "A: 50% predecessor,\n50% insert"},
    {MIX_B, "B: 95% predecessor,\n5% insert"},
    {MIX_C, "C: predecessor"},
    {MIX_D, "D: insert"},
    {MIX_E, "E: 95% scan,\n5% insert"},
};

/* A mix needs enough batches for each of its queues to fill. */
static mark plot_mix(canvas *on, const char *index, size_t m, double alpha)
{
    mix_kind mix = mixes[m].mix;
    settings s = canvas_settings(on, index, mix == MIX_E ? OP_SCAN : OP_PREDECESSOR, alpha);
    s.op = OP_PREDECESSOR;
    s.mix = mix;
    if (mix == MIX_A || mix == MIX_D)
        s.batches = (mix == MIX_A ? 2 : 1) * on->scale->change_batches;
    else if (mix != MIX_C)
        s.batches = on->scale->mix_batches;
    sample got = canvas_run(on, s);
    mark bar = canvas_bar(&got, FIELD_THROUGHPUT);
    bar.category = short_text_of("%s", mixes[m].label);
    canvas_plot(on, bar);
    return bar;
}

static gains plot_panel(canvas *on, const char *title, double alpha)
{
    canvas_panel(on, (panel){PANEL_BARS, title, "", THROUGHPUT_AXIS, .log_y = true});
    gains found = NO_GAINS;
    for (size_t m = 0; m < COUNT_OF(mixes); m++) {
        mark tree = plot_mix(on, "pimtree", m, alpha),
             classic = plot_mix(on, "range-classic", m, alpha);
        gains_add(&found, &tree, &classic, plot_mix(on, "range", m, alpha).y);
    }
    return found;
}

static void draw(canvas *on)
{
    plot_panel(on, "No skew", 0);
    gains found = plot_panel(on, "Alpha 0.99", HIGH_ALPHA);
    claim made = {"PIM-tree beats range partitioning on the skewed mixes", "9.5 to 32x",
                  "Our least and greatest gains reach the paper's, less its 15% of noise.",
                  spread_text(found.ours), .found = judge_gains(found.ours, 9.5, 32)};
    canvas_claim(on, gains_explain(made, &found));
}

const figure figure_ycsb = {
    "ycsb", "The paper's five YCSB-like mixes",
    "Operations are queued by kind, and a queue runs when it is full. A scan counts once for each "
    "pair that it returns. These mixes are the paper's own; `pimtree run --ycsb` runs YCSB's "
    "workload files.",
    1, draw};
