/* Modelled times of all that crosses the link between the host and the modules. */
#ifndef SIM_MACHINE_LINK_H
#define SIM_MACHINE_LINK_H

#include "sim/backends/backend.h"
#include "sim/machine/profile.h"

/* A 64-byte line of the host carries bytes for this many modules, whether or not all take part. */
#define PIM_LINE_MODULES 8

/* One rank's part in a transfer. */
typedef struct pim_link_traffic {
    pim_event_kind kind;
    bool in_wram;
    size_t bytes;            /* for each module */
    uint32_t modules, lines; /* of this rank, that take part */
} pim_link_traffic;

/* Its time while `bus_lines` lines of all ranks, its own among them, are on the bus. */
double pim_link_traffic_s(const pim_profile *profile, pim_link_traffic traffic, uint32_t bus_lines);

/* A transfer to or from all of `modules`, which fill their ranks in turn. */
double pim_link_copy_s(const pim_profile *profile, const pim_transfer *transfer, uint32_t modules);

/* The same, of `bytes` in the MRAM of each. */
double pim_link_transfer_s(const pim_profile *profile, pim_event_kind kind, uint32_t modules,
                           size_t bytes);

/* The fixed cost of a launch. */
double pim_link_launch_s(const pim_profile *profile, uint32_t modules);

/* Loading a program. No measurement tells how this depends on its size. */
double pim_link_load_s(const pim_profile *profile, uint32_t modules);

#endif
