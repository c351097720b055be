/* A twin is a profile whose modelled times are those measured on a machine. */
#ifndef EXPERIMENTS_CALIBRATION_TWIN_H
#define EXPERIMENTS_CALIBRATION_TWIN_H

#include <stdio.h>

#include "experiments/calibration/fit.h"

typedef struct twin {
    pim_profile profile;
    pim_profile fitted; /* 1 for each constant that comes from the samples, and else 0 */
    samples measured;
    uint32_t modules;
    bool simulated;
} twin;

/* Opens the machine several times, with 1 to config.modules modules. The constants that cannot be
 * measured are those of the config's profile; the others owe nothing to it. */
pim_error twin_make(pim_config config, bool quiet, twin *t, pim_message *why);

void twin_write_profile(const twin *t, FILE *out);

/* A table of how well the model fits each kind of sample. */
void twin_print_errors(const twin *t, FILE *out);

#endif
