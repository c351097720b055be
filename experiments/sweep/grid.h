/* The points of `pimtree sweep`: every combination of the values that --vary lists.
 *
 * Point number p has value p % n of the first dimension, which has n, and so on. So the points of
 * one series are consecutive.
 */
#ifndef EXPERIMENTS_SWEEP_GRID_H
#define EXPERIMENTS_SWEEP_GRID_H

#include "experiments/figures/chart.h"
#include "experiments/figures/sweep.h"
#include "experiments/sweep/dimension.h"

#define GRID_MAX_DIMENSIONS 8
#define GRID_MAX_POINTS 10000

typedef struct grid_point {
    settings s; /* with lists of its own */
    pim_message label;
    const point *run;
} grid_point;

typedef struct grid {
    const settings *user;
    dimension dimensions[GRID_MAX_DIMENSIONS];
    size_t dimension_count;
    field plotted[FIELD_COUNT];
    size_t plotted_count;
    grid_point *points;
    size_t point_count;
} grid;

/* Refuses whatever can be seen to be wrong without running. Free the grid even on failure. */
pim_error grid_open(grid *g, const settings *user, pim_message *why);
void grid_free(grid *g);

const dimension_value *grid_value(const grid *g, size_t point_position, size_t dimension_position);

/* A point's values from one dimension on, such as "alpha 0.6, range". */
pim_message grid_label(const grid *g, size_t point_position, size_t first_dimension);

/* As in CSV: throughput_mops, or host.wall_s. */
short_text field_full_name(field f);

#endif
