/* Modelled times of all that crosses the link between the host and the modules. */
#ifndef SIM_MACHINE_LINK_H
#define SIM_MACHINE_LINK_H

#include "sim/machine/profile.h"

/* A broadcast, scatter or gather of `bytes` for each of `modules`. */
double pim_link_transfer_s(const pim_profile *profile, pim_event_kind kind, uint32_t modules,
                           size_t bytes);

/* The fixed cost of a launch. */
double pim_link_launch_s(const pim_profile *profile, uint32_t modules);

/* Loading a program. No measurement tells how this depends on its size. */
double pim_link_load_s(const pim_profile *profile, uint32_t modules);

#endif
