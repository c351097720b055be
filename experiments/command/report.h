/* A run's results as a table, as CSV or as JSON. */
#ifndef EXPERIMENTS_COMMAND_REPORT_H
#define EXPERIMENTS_COMMAND_REPORT_H

#include "experiments/measure/results.h"
#include "experiments/workload/settings.h"

#include <stdio.h>

#define REPORT_MAX_FUNCTIONS 512

typedef struct report {
    const settings *s;
    const pim_machine *machine;
    results measured;
    pim_function_cost functions[REPORT_MAX_FUNCTIONS]; /* with --profile-functions */
    size_t function_count;
} report;

/* In the format that the settings choose. CSV has no place for the functions. */
void report_print(const report *r, FILE *out);
void report_print_functions(const report *r, FILE *out);

/* The two lines of the CSV format. */
void report_print_csv_header(const report *r, FILE *out);
void report_print_csv_row(const report *r, FILE *out);

#endif
