#include "experiments/paper/comparison.h"

static void draw(canvas *on)
{
    static const char *const indexes[] = {"pimtree", "abtree", "bst"};
    enum { PIMTREE, ABTREE, BST };
    canvas_panel(on, (panel){PANEL_BARS, "Throughput", "", THROUGHPUT_AXIS, .log_y = false});
    gains found = NO_GAINS;
    for (size_t c = 0; c < CASES; c++) {
        mark bars[COUNT_OF(indexes)];
        for (size_t i = 0; i < COUNT_OF(indexes); i++) {
            sample got = canvas_run(on, case_settings(on, indexes[i], c));
            canvas_plot(on, bars[i] = canvas_bar(&got, FIELD_THROUGHPUT));
        }
        gains_add(&found, &bars[PIMTREE], &bars[BST], NAN);
        if (c >= FIRST_INSERT_CASE)
            gains_add(&found, &bars[PIMTREE], &bars[ABTREE], NAN);
    }
    claim made = {"PIM-tree beats the CPU indexes, but for the (a,b)-tree's predecessor",
                  "1.76 to 2.41x", "It is the faster in each of the other six comparisons.",
                  spread_text(found.ours), .found = found.ours.least > 1};
    canvas_claim(on, gains_explain(made, &found));
}

const figure figure_traditional = {
    "traditional", "PIM-tree against indexes on the CPU",
    "The (a,b)-tree and the balanced binary tree run on a model of the paper's machine without "
    "PIM. Their time follows from their accesses, through its cache, prefetcher and page tables. "
    "With fewer keys than the paper's, that cache is scaled down too.",
    1, draw};
