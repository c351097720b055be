/* The kinds and sizes of a generated workload's batches: one operation, or one of the paper's five
 * YCSB-like mixes. A mix is queued by kind, and a queue runs when it is full or the mix ends. */
#ifndef EXPERIMENTS_WORKLOAD_SCHEDULE_H
#define EXPERIMENTS_WORKLOAD_SCHEDULE_H

#include "experiments/workload/settings.h"

typedef enum mix_kind { MIX_NONE, MIX_A, MIX_B, MIX_C, MIX_D, MIX_E } mix_kind;

/* "none", then "paper-a" to "paper-e", or NULL past the last. */
const char *mix_name(size_t kind);

typedef struct schedule {
    demand full[2]; /* a full batch of each of the two kinds */
    uint64_t total[2], done[2];
} schedule;

/* A mix has as many operations as make s->batches full batches, over both of its kinds. */
schedule schedule_of(const settings *s);

/* The next batch, whose count is 0 at the end. */
demand schedule_next(schedule *plan);

#endif
