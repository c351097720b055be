/* Fits constants of a profile to samples. */
#ifndef EXPERIMENTS_CALIBRATION_FIT_H
#define EXPERIMENTS_CALIBRATION_FIT_H

#include "experiments/calibration/calibration.h"
#include "experiments/calibration/samples.h"
#include "sim/machine/profile.h"

#define FIT_MOST_CONSTANTS 16

/* A field of the profile, and the positive range in which to look for its value. */
typedef struct fit_constant {
    size_t offset;
    double least, most;
} fit_constant;

static inline double *fit_field(pim_profile *profile, size_t offset)
{
    return (double *)((char *)profile + offset);
}

/* Changes the constants so that the model comes closest to the samples of one kind. One that the
 * samples do not settle stays near the value that it had. */
void fit(pim_profile *profile, const fit_constant *constants, size_t count, const samples *measured,
         sample_kind kind);

/* How far the model is from the samples of one kind. */
calibration_error fit_error(const pim_profile *profile, const samples *measured, sample_kind kind);

#endif
