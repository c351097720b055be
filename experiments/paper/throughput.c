#include "experiments/figures/canvas.h"

#define LAST (ALPHA_COUNT - 1)

typedef struct curve {
    double mops[ALPHA_COUNT];
} curve;

static curve plot_curve(canvas *on, const char *index, operation_kind op)
{
    curve plotted;
    for (size_t a = 0; a < ALPHA_COUNT; a++) {
        sample got = canvas_run(on, canvas_settings(on, index, op, paper_alphas[a]));
        canvas_plot(on, canvas_mark(&got, FIELD_THROUGHPUT));
        plotted.mops[a] = got.measured.of[FIELD_THROUGHPUT];
    }
    return plotted;
}

static double variation(const curve *c)
{
    spread mops = NO_SPREAD;
    for (size_t a = 0; a < ALPHA_COUNT; a++)
        mops = spread_with(mops, c->mops[a]);
    return mops.most / mops.least;
}

/* The alpha at which range partitioning falls behind: 0 if it starts behind, infinity if it never
 * does. Between two points the logarithm of its lead is taken as straight. */
static double crossing(const curve *range, const curve *tree)
{
    double lead_before = 0;
    for (size_t a = 0; a < ALPHA_COUNT; a++) {
        double lead = log(range->mops[a] / tree->mops[a]);
        if (a > 0 && lead < 0)
            return paper_alphas[a] -
                   (paper_alphas[a] - paper_alphas[a - 1]) * lead / (lead - lead_before);
        if (!(lead >= 0))
            return paper_alphas[a];
        lead_before = lead;
    }
    return INFINITY;
}

static short_text crossings_text(spread alphas)
{
    if (isinf(alphas.least))
        return short_text_of("never");
    if (isinf(alphas.most))
        return short_text_of("from alpha %.2f; some never", alphas.least);
    return short_text_of("at alpha %.2f to %.2f", alphas.least, alphas.most);
}

static void draw(canvas *on)
{
    static const operation_kind ops[] = {OP_GET, OP_PREDECESSOR, OP_INSERT, OP_DELETE, OP_SCAN};
    static const char *const titles[] = {"Get", "Predecessor", "Insert", "Delete", "Scan"};
    spread variations = NO_SPREAD, leads = NO_SPREAD, crossings = NO_SPREAD, gains = NO_SPREAD;
    for (size_t o = 0; o < COUNT_OF(ops); o++) {
        canvas_panel(on, (panel){PANEL_LINES, titles[o], ALPHA_AXIS,
                                 ops[o] == OP_SCAN ? "million pairs a second" : THROUGHPUT_AXIS,
                                 .log_y = true});
        curve tree = plot_curve(on, "pimtree", ops[o]), range = plot_curve(on, "range", ops[o]);
        variations = spread_with(variations, variation(&tree));
        leads = spread_with(leads, range.mops[0] / tree.mops[0]);
        crossings = spread_with(crossings, crossing(&range, &tree));
        gains = spread_with(gains, tree.mops[LAST] / range.mops[LAST]);
    }
    canvas_claim(on,
                 (claim){"PIM-tree's throughput is flat in alpha", "within 1.35x",
                         "For each operation, the best alpha's is at most 1.35 times the worst's.",
                         spread_text(variations), variations.most <= 1.35});
    canvas_claim(on, (claim){"Range partitioning wins with no skew", "1.41 to 12.1x",
                             "It is the faster at alpha 0 for every operation.", spread_text(leads),
                             leads.least > 1});
    canvas_claim(on, (claim){"Range partitioning falls behind as skew grows", "at alpha 0.2 to 0.8",
                             "The curves of every operation cross between those two alphas.",
                             crossings_text(crossings),
                             crossings.least >= 0.2 && crossings.most <= 0.8});
    canvas_claim(on,
                 (claim){"PIM-tree beats range partitioning at alpha 1.2", "3.87 to 59.1x",
                         "Our least and greatest gains reach the paper's, less its 15% of noise.",
                         spread_text(gains), judge_gains(gains, 3.87, 59.1)});
}

const figure figure_throughput = {
    "throughput", "Throughput under skew",
    "Each operation against the skew, with query batches pipelined. A scan is expected to return "
    "100 pairs, and a batch has a hundredth as many scans. On hardware, range partitioning ran "
    "out of module memory inserting at alpha 1.2; where ours does, a cross marks the point.",
    3, draw};
