/* An array of simulated modules. The simulated backend and the SDK layer both stand on this.
 *
 * Every call is synchronous, and acts on a run of consecutive modules, each of which has its own
 * program. Calls on one simulator must not overlap. Time on the link is in link.h.
 */
#ifndef SIM_CORE_SIMULATOR_H
#define SIM_CORE_SIMULATOR_H

#include "sim/backends/backend.h"

typedef struct pim_simulator pim_simulator;

/* A loaded program. It belongs to the simulator, and lives as long. */
typedef struct pim_executable pim_executable;

typedef struct pim_span {
    uint32_t first, count;
} pim_span;

typedef struct pim_simulator_options {
    uint32_t modules;
    bool strict;
    uint64_t seed;
    bool profile_functions; /* PIMSIM_PROFILE and PIMSIM_TRACE in the environment also set this */
    bool check;             /* and PIMSIM_CHECK=1 this */
    /* If set, what hardware forgives is no fault: this is told once of each kind, on the thread
     * that called pim_simulator_run, and the program carries on as it would there. */
    void (*warn)(void *context, const char *text);
    void *warn_context;
} pim_simulator_options;

/* Copies the profile. */
pim_error pim_simulator_open(const pim_simulator_options *options, const pim_profile *profile,
                             pim_simulator **simulator, pim_message *why);
void pim_simulator_close(pim_simulator *simulator);

/* `image` is the output of pimcc or of UPMEM's compiler, and is not kept. */
pim_error pim_simulator_load(pim_simulator *simulator, pim_span span, const void *image,
                             size_t image_bytes, pim_message *why);

/* The program of a module, or NULL. Modules that loaded equal images give the same pointer. */
const pim_executable *pim_simulator_program(const pim_simulator *simulator, uint32_t module);

pim_error pim_executable_symbol(const pim_executable *program, const char *name, pim_symbol *symbol,
                                pim_message *why);

/* Runs every module of the span, each of which has a program, to its end or its fault. The error
 * is the first module's that has one. cost->module_cycles starts at span.first, or is NULL. */
pim_error pim_simulator_run(pim_simulator *simulator, pim_span span, pim_launch_cost *cost,
                            pim_message *why);

/* Whether the module's last run ended in a fault. */
bool pim_simulator_faulted(const pim_simulator *simulator, uint32_t module);

/* Checks the transfer's range and alignment, and copies. Its arrays start at span.first. With no
 * lengths, each module moves `longest_bytes`, and one whose buffer is NULL is left alone. */
pim_error pim_simulator_transfer(pim_simulator *simulator, pim_span span,
                                 const pim_transfer *transfer, pim_message *why);

/* What the module printed in its last run. Valid until its next. */
const char *pim_simulator_log(const pim_simulator *simulator, uint32_t module);

typedef enum pim_log_state {
    PIM_LOG_WHOLE,
    PIM_LOG_ABSENT, /* the program has no printf */
    PIM_LOG_OVERFLOWED
} pim_log_state;

pim_log_state pim_simulator_log_state(const pim_simulator *simulator, uint32_t module);

/* The costs of all runs since it was opened or reset, or NULL unless it is profiling. */
struct pim_profiler *pim_simulator_profiler(pim_simulator *simulator);

#endif
