/* The inside of a pim_simulator. */
#ifndef SIM_CORE_SIMULATOR_STATE_H
#define SIM_CORE_SIMULATOR_STATE_H

#include "sim/core/module.h"

#define MOST_WORKERS 1024

/* What one thread of the host needs to run modules, and what it has found in this launch. */
typedef struct pim_worker {
    pim_run run;
    pim_launch_cost cost;
    pim_error error;
    uint32_t failed_module;
    pim_message message;
} pim_worker;

struct pim_simulator {
    pim_simulator_options options;
    pim_profile profile;
    pim_chip chip;
    pim_module *modules;
    pim_executable *programs; /* the newest first */
    pim_page_pool pool;
    uint8_t *private_memory; /* for each module, its WRAM and its table of pages */
    size_t private_bytes;
    pim_worker *workers;
    uint8_t *spare_wram; /* for each of them */
    int worker_count;
    uint32_t told_lapses;
    struct pim_inspector *inspectors[MOST_WORKERS]; /* NULL until one is needed */
    struct pim_profiler *profiler;
};

#endif
