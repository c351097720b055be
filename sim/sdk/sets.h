/* What the opaque types of dpu.h are, and what its calls share.
 *
 *     allocation: | rank 0          | rank 1       | rank 2          |    one simulator
 *                 | dpu dpu ... dpu | dpu ... dpu  | dpu dpu ... dpu |    its modules, in order
 *
 * So every set is a span of one simulator's modules.
 */
#ifndef SIM_SDK_SETS_H
#define SIM_SDK_SETS_H

#include "sim/core/simulator.h"
#include "sim/machine/link.h"
#include "sim/sdk/errors.h"
#include "sim/sdk/report.h"

typedef struct sdk_allocation sdk_allocation;

struct dpu_t {
    struct dpu_rank_t *rank;
    uint64_t load; /* the number of the call that loaded its program; 0 if it has none */
};

struct dpu_rank_t {
    sdk_allocation *allocation;
    uint32_t id;
    pim_span span;
    sdk_clock ready;    /* when its last call ends */
    sdk_failure failed; /* of an asynchronous call */
};

struct sdk_allocation {
    sdk_allocation *next;
    pim_profile profile;
    pim_simulator *simulator;
    uint32_t rank_count, dpu_count;
    uint32_t most_blocks; /* of one DPU in dpu_push_sg_xfer; 0 if that is not enabled */
    uint64_t loads;
    struct dpu_rank_t *ranks, **rank_list;
    struct dpu_t *dpus;
    void **prepared; /* each DPU's buffer for the next push */
};

/* A set, taken apart. */
typedef struct sdk_members {
    sdk_allocation *allocation;
    pim_span span;
    struct dpu_rank_t **ranks;
    uint32_t rank_count;
} sdk_members;

dpu_error_t sdk_members_of(struct dpu_set_t set, sdk_members *members);

/* A piece of work for a set. It adds its modelled time to *took. */
typedef dpu_error_t sdk_job(const sdk_members *members, void *context, sdk_clock *took);

/* Runs the job as UPMEM's queues would, unless one of the ranks is in error. An asynchronous job
 * does not hold up the host's clock, and its error is kept for the calls that follow. */
dpu_error_t sdk_submit(struct dpu_set_t set, bool is_async, sdk_job *job, void *context);

/* The symbol in the program that all of the set has loaded. */
dpu_error_t sdk_find_symbol(struct dpu_set_t set, const char *name, struct dpu_symbol_t *symbol);

/* One copy between the set and `buffers`: one for each DPU, or one for all in a broadcast. */
dpu_error_t sdk_copy(const sdk_members *members, const pim_transfer *transfer, sdk_clock *took);

/* The checks that UPMEM's library makes before it queues a transfer, and its address. */
dpu_error_t sdk_check_range(struct dpu_symbol_t symbol, uint32_t offset, size_t length,
                            pim_address *address);

dpu_error_t sdk_kind_of(dpu_xfer_t direction, pim_event_kind *kind);

#endif
