/* One --vary NAME=A,B,...: an option of `run` or a key of the profile, and its values. */
#ifndef EXPERIMENTS_SWEEP_DIMENSION_H
#define EXPERIMENTS_SWEEP_DIMENSION_H

#include "experiments/command/options.h"

typedef struct dimension_value {
    const char *text; /* as given; true or false for a flag */
    char *override;   /* KEY=text, for a key of the profile */
    double number;    /* NaN unless the dimension is numeric */
} dimension_value;

typedef struct dimension {
    const char *name;
    const option *of; /* NULL for a key of the profile */
    const char *unit; /* of that key */
    dimension_value *values;
    size_t count;
    char *storage;
} dimension;

/* Checks the name and each value. Free the dimension even on failure. */
pim_error dimension_read(dimension *d, const char *text, const settings *user, pim_message *why);
void dimension_free(dimension *d);

/* Sets one of its values in settings whose lists are their own. They borrow it. */
pim_error dimension_apply(const dimension *d, const dimension_value *value, settings *s,
                          pim_message *why);

#endif
