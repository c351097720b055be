/* The statistics of a machine, on any backend. */
#ifndef SIM_MACHINE_METER_H
#define SIM_MACHINE_METER_H

#include "sim/backends/backend.h"
#include "sim/machine/profile.h"

typedef struct pim_meter {
    uint32_t modules;
    bool simulated;
    pim_stats totals;
    uint64_t *module_bytes, *module_cycles;
    uint64_t *round_bytes; /* of each module, in the round that is under way */
    uint64_t round_most_bytes;
    bool round_has_launched;
    pim_observer *observer;
    void *observer_context;
} pim_meter;

/* Returns false if there is no memory. */
bool pim_meter_init(pim_meter *meter, uint32_t modules, bool simulated);
void pim_meter_free(pim_meter *meter);
void pim_meter_reset(pim_meter *meter);

void pim_meter_load(pim_meter *meter, double duration_s);
void pim_meter_launch(pim_meter *meter, const pim_launch_cost *cost);
void pim_meter_transfer(pim_meter *meter, const pim_transfer *transfer, double duration_s);
void pim_meter_host(pim_meter *meter, const pim_host_cost *cost);

pim_stats pim_meter_read(const pim_meter *meter, const pim_profile *profile);

#endif
