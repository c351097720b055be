/* A finished sweep as a chart: a panel for each field, and the first dimension along the x axis. */
#ifndef EXPERIMENTS_SWEEP_PLOT_H
#define EXPERIMENTS_SWEEP_PLOT_H

#include "experiments/sweep/grid.h"

/* The chart, and the texts that it points to. */
typedef struct plot {
    chart drawn;
    pim_message title, subtitle;
    short_text x_label, panel_titles[FIELD_COUNT], y_labels[FIELD_COUNT];
    short_text series_labels[CHART_MAX_NAMES];
} plot;

/* Free it even on failure. */
pim_error plot_draw(plot *p, const grid *g, pim_message *why);
void plot_free(plot *p);

/* The point's results, as `run` reports them. */
results plot_results(const grid_point *at);

#endif
