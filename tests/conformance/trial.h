/* An index on a machine of its own, in strict mode, with the oracle beside it. A wrong answer or a
 * broken invariant fails the running test.
 *
 * CONFORMANCE_BACKEND and CONFORMANCE_SDK_PROFILE, if set, replace those fields of the machine. */
#ifndef TESTS_CONFORMANCE_TRIAL_H
#define TESTS_CONFORMANCE_TRIAL_H

#include "experiments/measure/oracle.h"
#include "tests/support/test.h"

typedef struct trial_setting {
    const char *name;
    pim_config config;
    pimtree_options options;
    size_t keys; /* about how many a case should hold; 1000 by default */
} trial_setting;

typedef struct trial {
    pim_machine *machine;
    pimtree *index;
    oracle *oracle;
    size_t keys;
    uint64_t random;
    op_batch ops;      /* the batch being made */
    op_batch inserted; /* every key ever inserted */
} trial;

/* Opens all but the index. `override` is one more "key=value" for the profile, or NULL. */
void trial_open_machine(trial *t, const trial_setting *setting, const char *override);
void trial_open(trial *t, const trial_setting *setting, const char *override);
void trial_close(trial *t);

/* ---- Making a batch ---- */

typedef enum key_shape {
    KEYS_UNIFORM,
    KEYS_LOWEST,   /* a dense block from 0 */
    KEYS_HIGHEST,  /* and one up to 2^64 - 1 */
    KEYS_TOP_BITS, /* equal in their low 40 bits */
    KEYS_ONE_GAP,  /* close together, far from others */
    KEYS_FEW,      /* so, many duplicates */
    KEYS_INSERTED, /* at some time */
    KEYS_ADJACENT, /* next to one of those */
    KEYS_MIXED
} key_shape;

uint64_t trial_below(trial *t, uint64_t bound);
uint64_t trial_key(trial *t, key_shape shape);

/* `value` is also a scan's right end, or a scan-count's limit. */
void trial_add(trial *t, uint64_t key, uint64_t value);

/* Adds `count` operations of this kind, with random values, ends or limits. */
void trial_draw(trial *t, operation_kind kind, key_shape shape, size_t count);

/* ---- Running it. Each of these empties the batch. ---- */

/* If the index accepts the batch, the oracle follows it. Checks no invariant. */
pim_error trial_attempt(trial *t, operation_kind kind);

/* The batch must succeed, and the invariants hold after it. */
void trial_run(trial *t, operation_kind kind);

/* trial_draw, then trial_run. */
void trial_run_drawn(trial *t, operation_kind kind, key_shape shape, size_t count);

/* Runs the batch, which must succeed, and returns what it alone cost. */
pim_stats trial_measure(trial *t, operation_kind kind);

/* ---- Checking ---- */

void trial_expect_ok(trial *t, pim_error error);
pimtree_info trial_describe(trial *t);

/* The invariants hold, and the index has the oracle's pairs and no others. */
void trial_compare(trial *t);

/* A batch of each kind of query, then trial_compare. */
void trial_probe(trial *t);

#endif
