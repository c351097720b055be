/* Writes drawn canvases to the output folder. */
#ifndef EXPERIMENTS_FIGURES_PUBLISH_H
#define EXPERIMENTS_FIGURES_PUBLISH_H

#include "experiments/figures/canvas.h"

#define NO_GNUPLOT                                                                                 \
    "gnuplot is not installed, so no pictures were drawn. Install it and run this again: the "     \
    "points are kept.\n"

/* Fails if NAME.csv, NAME.gp, NAME.svg or index.html would replace an input. */
pim_error publish_check(const char *folder, const char *name, pim_message *why);

/* Writes NAME.gp and NAME.svg. Without gnuplot, *has_picture is false and there is no NAME.svg. */
pim_error publish_picture(const chart *c, const char *folder, bool *has_picture, pim_message *why);

/* The same, and NAME.csv. */
pim_error publish_figure(const canvas *on, const char *folder, bool *has_picture, pim_message *why);

/* Writes index.html, which holds the claims and the folder's pictures. */
pim_error publish_page(const canvas *canvases, size_t count, const char *folder, pim_message *why);

#endif
