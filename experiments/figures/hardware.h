/* What the paper's authors measured on a real UPMEM machine. */
#ifndef EXPERIMENTS_FIGURES_HARDWARE_H
#define EXPERIMENTS_FIGURES_HARDWARE_H

#include "experiments/measure/results.h"

#define HARDWARE_CREDIT                                                                            \
    "Kang et al., \"PIM-tree\", PVLDB 16, by way of github.com/Loremkang/pim_tree_test_driver"
#define HARDWARE_OPERATIONS 1e8 /* which its times and energies are totals of */
#define HARDWARE_NOISE 0.15     /* between runs, as the paper reports */

/* The paper's skews. Its plots label 0.99 as 1. */
#define ALPHA_COUNT 7
#define HIGH_ALPHA 0.99
extern const double paper_alphas[ALPHA_COUNT];

/* Each gives NaN where the authors have no value. An index is named as its series is. */
double hardware_at_alpha(field f, const char *index, const char *workload, double alpha);

/* Of PIM-tree's predecessor: against the batch at alpha 0, and the threshold at alpha 0.99. */
double hardware_at_batch(field f, double batch);
double hardware_at_threshold(field f, double threshold);

#endif
