/* The timing model beside every published measurement that it was fitted to. */
#ifndef EXPERIMENTS_CALIBRATION_CALIBRATION_H
#define EXPERIMENTS_CALIBRATION_CALIBRATION_H

#include <pim.h>

#define CALIBRATION_MOST_ROWS 160

/* The texts are static. The rows of a group are consecutive, and so are those of a series. */
typedef struct calibration_row {
    const char *group;  /* "pipeline", "dma", "link" or "fixed" */
    const char *series; /* such as "int32" or "copy, 8 tasklets" */
    const char *source; /* who measured it */
    const char *x_unit, *unit;
    double x, measured, modelled;
} calibration_row;

typedef struct calibration {
    calibration_row rows[CALIBRATION_MOST_ROWS];
    size_t count;
} calibration;

/* Runs the kernels on the simulator, with the built-in profiles. Takes about a second. */
pim_error calibration_run(calibration *result, pim_message *why);

/* The mean and the largest of |modelled - measured| / measured. */
typedef struct calibration_error {
    double mean, worst;
    size_t count;
} calibration_error;

void calibration_error_add(calibration_error *error, double modelled, double measured);

calibration_error calibration_error_of(const calibration *result, const char *group);

#endif
