#include "experiments/paper/comparison.h"

static void draw(canvas *on)
{
    static const char *const indexes[] = {"pimtree", "abtree", "bst"};
    enum { PIMTREE, ABTREE, BST };
    canvas_panel(on, (panel){PANEL_BARS, "Throughput", "", THROUGHPUT_AXIS, .log_y = false});
    spread gains = NO_SPREAD;
    for (size_t c = 0; c < CASES; c++) {
        double mops[COUNT_OF(indexes)];
        for (size_t i = 0; i < COUNT_OF(indexes); i++) {
            sample got = canvas_run(on, case_settings(on, indexes[i], c));
            canvas_plot(on, canvas_bar(&got, FIELD_THROUGHPUT));
            mops[i] = got.measured.of[FIELD_THROUGHPUT];
        }
        gains = spread_with(gains, mops[PIMTREE] / mops[BST]);
        if (c >= FIRST_INSERT_CASE)
            gains = spread_with(gains, mops[PIMTREE] / mops[ABTREE]);
    }
    canvas_claim(on,
                 (claim){"PIM-tree beats the CPU indexes, but for the (a,b)-tree's predecessor",
                         "1.76 to 2.41x", "It is the faster in each of the other six comparisons.",
                         spread_text(gains), gains.least > 1});
}

const figure figure_traditional = {
    "traditional", "PIM-tree against indexes on the CPU",
    "The (a,b)-tree and the balanced binary tree run on a model of the paper's machine without "
    "PIM. Their time follows from their real accesses, through a cache that is scaled down with "
    "their keys.",
    1, draw};
