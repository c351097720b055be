/* The modelled time and DRAM traffic of a batch's work on the host.
 *
 * Work is counted by kind, and weighed in items. A pass takes its items divided among the cores,
 * plus the cost of starting them, unless one core alone would be faster. A round has some work for
 * each module that is not divided. DRAM traffic adds its own time.
 */
#ifndef SIM_BATCH_HOST_MODEL_H
#define SIM_BATCH_HOST_MODEL_H

#include <pim_pass.h>

#include "sim/batch/cache.h"

typedef struct host_constants {
    double cores, item_s, dram_bytes_per_s;
    double weights_items[WORK_KINDS], pass_items, round_items;
    uint64_t cache_bytes, miss_cache_bytes;
} host_constants;

host_constants host_constants_of(const pim_machine *machine);

/* What a batch has done since it last charged the machine, and the caches that it has filled. */
typedef struct host_account {
    host_cache cache, miss_cache;
    uint64_t foreign_bytes; /* swept so far, of memory that is not scratch */
    double elapsed_items;   /* the work of the busiest core */
    pim_host_cost cost;
} host_account;

host_account host_account_open(const host_constants *host);

/* Takes the cost so far out of the account. */
pim_host_cost host_account_settle(host_account *account, const host_constants *host);

/* Counts the work of a launch that does not depend on its tasks. */
void batch_count_launch(batch *b, size_t sections);

#endif
