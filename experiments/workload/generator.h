/* The paper's skewed workload, and the adversaries.
 *
 * The keys are cut into equal parts, weighted 1 / rank^alpha, with the ranks shuffled for every
 * batch. An operation picks a part, then a key in it: get, update and delete one of the keys
 * present, and the others any key. A sequence of draws is a pure function of the key set's seed,
 * at any thread count.
 *
 * With `key_alpha`, the set's keys themselves are weighted so, in one shuffled order for all
 * batches. An insert takes a fixed key in the gap after its own, and a delete may repeat.
 */
#ifndef EXPERIMENTS_WORKLOAD_GENERATOR_H
#define EXPERIMENTS_WORKLOAD_GENERATOR_H

#include "experiments/workload/key_set.h"

typedef enum adversary_kind {
    ADVERSARY_NONE,
    ADVERSARY_SAME_KEY,   /* one key for the whole batch */
    ADVERSARY_SAME_GAP,   /* distinct keys between two neighbours */
    ADVERSARY_SEQUENTIAL, /* one ascending run, which each batch continues */
    ADVERSARY_LOW_BITS    /* keys that differ only in their top 24 bits */
} adversary_kind;

/* "none" to "low-bits", or NULL past the last. */
const char *adversary_name(size_t kind);

/* What a batch should be like. */
typedef struct demand {
    operation_kind kind;
    size_t count;
    double alpha;
    adversary_kind adversary; /* instead of alpha */
    uint64_t scan_length;     /* the pairs that a scan is expected to return */
    double key_alpha;         /* instead of alpha */
    bool repeats_deletes;     /* draws them with replacement, as the paper did */
} demand;

typedef struct generator generator;

/* Copies *set. The paper has as many parts as modules. */
pim_error generator_open(const key_set *set, uint32_t parts, generator **opened, pim_message *why);
void generator_close(generator *g);

/* Fills *ops with the next batch. A key that one batch deletes is deleted by no later one, while
 * any others remain. */
pim_error generator_draw(generator *g, const demand *d, op_batch *ops, pim_message *why);

/* Two adversaries aim get, update and delete at keys that are not in the set. This fills *ops with
 * the inserts that put those of the draw `ahead` from now in place, or leaves it empty. */
pim_error generator_prepare(const generator *g, const demand *d, uint64_t ahead, op_batch *ops,
                            pim_message *why);

#endif
