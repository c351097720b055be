/* A claim that PIM-tree gains over a baseline, and the experiments that go with it. */
#ifndef EXPERIMENTS_PAPER_GAINS_H
#define EXPERIMENTS_PAPER_GAINS_H

#include "experiments/figures/canvas.h"

/* Each is a spread of ratios. The last two swap one side for the authors' measurement of it, which
 * shows the side that a difference from the paper comes from. */
typedef struct gains {
    spread ours;  /* over the baseline as the paper had it */
    spread tuned; /* over our faster one, if there is one */
    spread with_their_baseline, with_their_tree;
} gains;

#define NO_GAINS ((gains){NO_SPREAD, NO_SPREAD, NO_SPREAD, NO_SPREAD})

/* Adds the ratio of two marks, where more is better. `tuned` is NaN if there is none. */
void gains_add(gains *so_far, const mark *tree, const mark *baseline, double tuned);

/* The same where less is better. */
void gains_add_saving(gains *so_far, const mark *tree, const mark *baseline, double tuned);

/* Fills in what a claim says of the tuned baseline and of the swaps. It needs the paper's scale. */
claim gains_explain(claim made, const gains *found);

#endif
