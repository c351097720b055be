/* What the opaque types of dpu.h are.
 *
 *     allocation: | rank 0          | rank 1       | rank 2          |    one simulator
 *                 | dpu dpu ... dpu | dpu ... dpu  | dpu dpu ... dpu |    its modules, in order
 *
 * A rank is a grid of 8 slices by its members. The same member of each slice makes a line of the
 * link. A rank's DPUs fill whole lines first, and are numbered slice by slice.
 */
#ifndef SIM_SDK_SETS_H
#define SIM_SDK_SETS_H

#include "sim/core/simulator.h"
#include "sim/sdk/choices.h"
#include "sim/sdk/include/dpu_management.h"
#include "sim/sdk/include/dpu_program.h"
#include "sim/sdk/include/dpu_runner.h"
#include "sim/sdk/report.h"

typedef struct sdk_allocation sdk_allocation;
typedef struct sdk_queue sdk_queue;

typedef struct sdk_program {
    struct dpu_program_t shown;
    struct sdk_program *older; /* in the allocation's list */
    const pim_executable *executable;
    uint64_t load; /* the number of the call that loaded it */
} sdk_program;

struct dpu_t {
    struct dpu_rank_t *rank;
    uint32_t slice, member, module;
    bool enabled;
    void *prepared[2]; /* its buffer for the host's next push, and for a callback's */

    /* Under sdk_lock. */
    sdk_program *program;
    uint32_t unfinished_launches;
    bool faulted;
};

struct dpu_rank_t {
    sdk_allocation *allocation;
    uint32_t id, members;
    pim_span span;
    struct dpu_t *grid; /* by slice, then member */
    sdk_queue *queue;
    pthread_mutex_t users_lock;
    struct _dpu_run_context_t run_context;
    sdk_moment ready; /* when its last call ends. Under sdk_lock. */
};

struct sdk_allocation {
    sdk_allocation *next;
    const pim_profile *profile;
    dpu_description_t description;
    bool strict;
    uint32_t rank_count, dpu_count;
    uint32_t most_blocks; /* of one DPU in dpu_push_sg_xfer; 0 if that is not enabled */
    struct dpu_rank_t *ranks, **rank_list;
    struct dpu_t **dpus; /* by module */
    sdk_program *programs;

    pthread_mutex_t simulator_lock; /* never taken by the holder of sdk_lock */
    pim_simulator *simulator;
    uint64_t *cycles; /* of each module, in its last launch */
};

/* The ranks of a set: a list that lives as long as *set. */
typedef struct sdk_ranks {
    struct dpu_rank_t **items;
    uint32_t count, dpu_count;
} sdk_ranks;

dpu_error_t sdk_ranks_of(const struct dpu_set_t *set, sdk_ranks *ranks);

/* A new description with one reference, or NULL if there is no memory. */
dpu_description_t sdk_describe(const sdk_choices *choices);

/* The symbol in the program that all of the set has loaded. */
dpu_error_t sdk_find_symbol(struct dpu_set_t set, const char *name, struct dpu_symbol_t *symbol);

/* For what UPMEM's library refuses but does no harm here: returns this thread's latest error in
 * strict mode, and otherwise makes it a warning. */
dpu_error_t sdk_lapse(const sdk_allocation *allocation, dpu_error_t error);

#endif
