/* A machine's constants. profile_keys.h declares each of them once. */
#ifndef SIM_MACHINE_PROFILE_H
#define SIM_MACHINE_PROFILE_H

#include <pim.h>

#include "sim/text/lines.h"

typedef struct pim_profile {
#define KEY(name, unit, least, most, step, meaning) double name;
#include "sim/machine/profile_keys.h"
#undef KEY
} pim_profile;

/* Resolves config->machine, then applies config->overrides. */
pim_error pim_profile_resolve(const pim_config *config, pim_profile *profile, pim_message *why);

/* Applies the lines of a profile file to `profile`. */
pim_error pim_profile_parse(pim_lines *lines, pim_profile *profile, pim_message *why);

/* The constant at `position`, or false past the last. */
bool pim_profile_entry(const pim_profile *profile, size_t position, pim_constant *constant);

#endif
