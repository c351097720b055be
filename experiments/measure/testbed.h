/* A machine with one index on it and, with --verify, an oracle beside it. */
#ifndef EXPERIMENTS_MEASURE_TESTBED_H
#define EXPERIMENTS_MEASURE_TESTBED_H

#include "experiments/workload/settings.h"

#include <pimtree.h>

/* The keys in a piece of set-up. Loading them takes about the memory of KEY_SET_LOAD_BATCH inserts.
 */
#define TESTBED_LOAD_PIECE 2000000

typedef struct testbed {
    pim_machine *machine;
    pimtree *index;
    struct oracle *oracle;

    /* The answers to the last batch: of get and predecessor, or of the scans. */
    pimtree_answer *answers;
    size_t answer_capacity;
    pimtree_scans scans;

    double wall_s, cpu_s; /* spent in the index so far */

    const pimtree_kind *kind;
    uint64_t unchecked_operations; /* since the last look at the free memory */
} testbed;

/* An estimate of the host memory that a testbed takes, once it holds `keys` keys. */
double testbed_bytes(const settings *s, uint64_t keys);

/* Makes an empty index. Range partitioning cuts at the quantiles of `keys` if that is a stored
 * set, and evenly if it is generated or NULL. Close the testbed even on failure. */
pim_error testbed_open(testbed *t, const settings *s, const key_set *keys, pim_message *why);
void testbed_close(testbed *t);

pimtree_options testbed_options(const settings *s);
bool testbed_implements(const pimtree_kind *kind, operation_kind op);

/* Runs one batch. An answer that differs from the oracle's is PIM_ERROR_CORRUPT. */
pim_error testbed_apply(testbed *t, const op_batch *ops, pim_message *why);

/* The same for a piece of a bulk load, which `more_keys` follow. */
pim_error testbed_load(testbed *t, const op_batch *piece, uint64_t more_keys, pim_message *why);

/* The call of pimtree.h for the batch's kind, and nothing more. */
pim_error testbed_call(pimtree *index, const op_batch *ops, pimtree_answer *answers,
                       pimtree_scans *scans);

#endif
