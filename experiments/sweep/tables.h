/* A finished sweep as tables: sweep.csv, and the page around its picture. */
#ifndef EXPERIMENTS_SWEEP_TABLES_H
#define EXPERIMENTS_SWEEP_TABLES_H

#include "experiments/sweep/plot.h"

/* A row for each point: its varied values, its status, and then what `run --format csv` gives. */
pim_error sweep_write_csv(const grid *g, FILE *out, pim_message *why);

pim_error sweep_write_page(const grid *g, const plot *p, FILE *out, pim_message *why);

#endif
