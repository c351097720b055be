/* What a backend gives the handle of pim.h.
 *
 * The handle checks arguments and the order of calls, works out padding, counts bytes, keeps the
 * statistics and runs a launch in the background. So every call here is synchronous, has valid
 * arguments, and overlaps no other, though it may come from another thread than the last.
 */
#ifndef SIM_BACKENDS_BACKEND_H
#define SIM_BACKENDS_BACKEND_H

#include <pim.h>

typedef struct pim_profile pim_profile;

/* One transfer to or from all modules. Its address and lengths are aligned, and inside the sizes
 * of the profile. A transfer whose longest length is 0 never reaches a backend. */
typedef struct pim_transfer {
    pim_event_kind kind; /* PIM_EVENT_BROADCAST, PIM_EVENT_SCATTER or PIM_EVENT_GATHER */
    pim_address address; /* a WRAM offset, or PIM_MRAM_BASE plus an MRAM offset */
    size_t longest_bytes;
    const size_t *lengths_bytes; /* of each module; NULL in a broadcast */
    void *const *buffers;        /* of each module; just one in a broadcast */
} pim_transfer;

/* What a launch cost. Hardware fills in only `duration_s`. */
typedef struct pim_launch_cost {
    double duration_s;
    uint64_t instructions;
    uint64_t dma_bytes;
    uint64_t slowest_cycles;
    uint64_t total_cycles;
    uint32_t skipped_modules; /* idle ones, whose cost was known without running them */
    uint64_t *module_cycles;  /* the caller's array, to which each module's cycles are added */
} pim_launch_cost;

/* Durations are modelled by the simulator, and measured on hardware. */
typedef struct pim_backend {
    const char *name;
    bool simulated;

    /* `profile` outlives the state. */
    pim_error (*open)(const pim_config *config, const pim_profile *profile, void **state,
                      pim_message *why);
    void (*close)(void *state);

    /* PIM_Load gives a file's bytes as both images. They are valid only during the call. */
    pim_error (*load)(void *state, const pim_program *program, double *duration_s,
                      pim_message *why);
    pim_error (*symbol)(void *state, const char *name, pim_symbol *symbol, pim_message *why);
    pim_error (*run)(void *state, pim_launch_cost *cost, pim_message *why);
    pim_error (*transfer)(void *state, const pim_transfer *transfer, double *duration_s,
                          pim_message *why);

    /* What a module printed in the last launch. The backend owns the text until its next call. */
    pim_error (*log)(void *state, uint32_t module, const char **text, pim_message *why);

    /* NULL on hardware. It returns NULL unless the machine is profiling. */
    struct pim_profiler *(*profiler)(void *state);
} pim_backend;

extern const pim_backend pim_simulated_backend;

/* Defined by upmem*.c, which is built with -DPIM_WITH_UPMEM when UPMEM_HOME is set. The handle
 * refers to it weakly, so a test may also link it in beside the library. */
extern const pim_backend pim_upmem_backend;

#endif
