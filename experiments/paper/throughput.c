#include "experiments/paper/gains.h"

typedef struct curve {
    double mops[ALPHA_COUNT];
    mark last;
} curve;

static curve plot_curve(canvas *on, const char *index, operation_kind op)
{
    curve plotted;
    for (size_t a = 0; a < ALPHA_COUNT; a++) {
        sample got = canvas_run(on, canvas_settings(on, index, op, paper_alphas[a]));
        canvas_plot(on, plotted.last = canvas_mark(&got, FIELD_THROUGHPUT));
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

/* The pairs are against the classic range baseline and against the tuned one. */
typedef struct findings {
    spread variations, leads[2], crossings[2];
    gains at_most_skew;
} findings;

static void plot_operation(canvas *on, operation_kind op, findings *found)
{
    curve tree = plot_curve(on, "pimtree", op), ranges[2];
    found->variations = spread_with(found->variations, variation(&tree));
    for (size_t r = 0; r < 2; r++) {
        ranges[r] = plot_curve(on, r ? "range" : "range-classic", op);
        found->leads[r] = spread_with(found->leads[r], ranges[r].mops[0] / tree.mops[0]);
        found->crossings[r] = spread_with(found->crossings[r], crossing(&ranges[r], &tree));
    }
    gains_add(&found->at_most_skew, &tree.last, &ranges[0].last, ranges[1].last.y);
}

static void make_claims(canvas *on, const findings *found)
{
    spread crossings = found->crossings[0], gained = found->at_most_skew.ours;
    canvas_claim(on,
                 (claim){"PIM-tree's throughput is flat in alpha", "within 1.35x",
                         "For each operation, the best alpha's is at most 1.35 times the worst's.",
                         spread_text(found->variations), found->variations.most <= 1.35,
                         .needs_scale = true});
    canvas_claim(on, (claim){"Range partitioning wins with no skew", "1.41 to 12.1x",
                             "It is the faster at alpha 0 for every operation.",
                             spread_text(found->leads[0]), found->leads[0].least > 1,
                             .tuned = spread_text(found->leads[1])});
    canvas_claim(on,
                 (claim){"Range partitioning falls behind as skew grows", "at alpha 0.2 to 0.8",
                         "The curves of every operation cross between those two alphas.",
                         crossings_text(crossings), crossings.least >= 0.2 && crossings.most <= 0.8,
                         .needs_scale = true, crossings_text(found->crossings[1])});
    claim beats = {"PIM-tree beats range partitioning at alpha 1.2", "3.87 to 59.1x",
                   "Our least and greatest gains reach the paper's, less its 15% of noise.",
                   spread_text(gained), .found = judge_gains(gained, 3.87, 59.1)};
    canvas_claim(on, gains_explain(beats, &found->at_most_skew));
}

static void draw(canvas *on)
{
    static const operation_kind ops[] = {OP_GET, OP_PREDECESSOR, OP_INSERT, OP_DELETE, OP_SCAN};
    static const char *const titles[] = {"Get", "Predecessor", "Insert", "Delete", "Scan"};
    findings found = {NO_SPREAD, {NO_SPREAD, NO_SPREAD}, {NO_SPREAD, NO_SPREAD}, NO_GAINS};
    for (size_t o = 0; o < COUNT_OF(ops); o++) {
        canvas_panel(on, (panel){PANEL_LINES, titles[o], ALPHA_AXIS,
                                 ops[o] == OP_SCAN ? "million pairs a second" : THROUGHPUT_AXIS,
                                 .log_y = true});
        plot_operation(on, ops[o], &found);
    }
    make_claims(on, &found);
}

const figure figure_throughput = {
    "throughput", "Throughput under skew",
    "Each operation against the skew, with query batches pipelined. A scan is expected to return "
    "100 pairs, and a batch has a hundredth as many scans. Deletes are drawn with replacement, as "
    "in the paper. On hardware, range partitioning ran out of module memory inserting at alpha "
    "1.2; where ours does, a cross marks the point.",
    3, draw};
