/* pimcc --size. */
#ifndef SIM_COMPILER_SIZE_H
#define SIM_COMPILER_SIZE_H

#include "sim/compiler/guest.h"
#include "sim/machine/profile.h"

/* Prints what the program takes of each resource, and the IRAM of each function. */
void print_size(const guest_program *program, const pim_profile *profile, FILE *out);

#endif
