/* The ranges and ticks of a panel's axes. */
#ifndef EXPERIMENTS_FIGURES_AXIS_H
#define EXPERIMENTS_FIGURES_AXIS_H

#include "experiments/figures/chart.h"

typedef struct axis {
    double low, high;
    bool is_log;
} axis;

/* Each sets one axis in a gnuplot script. */
void axis_write_x(const chart *c, size_t panel, FILE *out);
axis axis_write_y(const chart *c, size_t panel, FILE *out);

/* 1500000 as 1.5M. */
short_text compact_number(double value);

#endif
