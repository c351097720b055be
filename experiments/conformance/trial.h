/* An index on a machine of its own, in strict mode, with the oracle beside it. A wrong answer or a
 * broken invariant ends the case. Where the index leaves an operation out, its batches must be
 * refused, and are then passed over.
 *
 * CONFORMANCE_BACKEND and CONFORMANCE_SDK_PROFILE, if set, replace those fields of the machine. */
#ifndef EXPERIMENTS_CONFORMANCE_TRIAL_H
#define EXPERIMENTS_CONFORMANCE_TRIAL_H

#include "experiments/measure/oracle.h"
#include "experiments/measure/testbed.h"

#include <inttypes.h>
#include <string.h>

typedef enum trial_outcome { TRIAL_FAILED, TRIAL_SKIPPED } trial_outcome;

/* Whatever runs the cases defines this: `pimtree conform`, or the tests. */
_Noreturn void trial_end(trial_outcome outcome, const char *cause);

#define TRIAL_FAIL(...)                                                                            \
    do {                                                                                           \
        pim_message cause_;                                                                        \
        pim_explain(&cause_, __VA_ARGS__);                                                         \
        trial_end(TRIAL_FAILED, cause_.text);                                                      \
    } while (0)
#define EXPECT(condition) trial_expect(condition, #condition, __func__)
#define EXPECT_EQUAL(value, expected)                                                              \
    trial_expect_equal((uint64_t)(value), (uint64_t)(expected), #value, #expected)
#define EXPECT_CONTAINS(text, part) trial_expect_contains(text, part)

void trial_expect(bool holds, const char *condition, const char *function);
void trial_expect_equal(uint64_t value, uint64_t expected, const char *what, const char *wanted);
void trial_expect_contains(const char *text, const char *part);

typedef struct trial_setting {
    const char *name;
    pim_config config;
    pimtree_options options;
    size_t keys; /* about how many a case should hold; 1000 by default */
} trial_setting;

typedef struct trial {
    pim_machine *machine;
    const pimtree_kind *kind;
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

/* The same, as a piece of a bulk load. */
pim_error trial_attempt_load(trial *t, uint64_t more_keys);

/* The batch must succeed, and the invariants hold after it. */
void trial_run(trial *t, operation_kind kind);

/* trial_draw, then trial_run. */
void trial_run_drawn(trial *t, operation_kind kind, key_shape shape, size_t count);

/* Runs the batch, which must succeed, and returns what it alone cost. */
pim_stats trial_measure(trial *t, operation_kind kind);

/* ---- Checking ---- */

void trial_expect_ok(trial *t, pim_error error);
/* These two do nothing for an index that leaves them out. */
pimtree_info trial_describe(trial *t);
void trial_check(trial *t);

/* The invariants hold, and the index has the oracle's pairs and no others. */
void trial_compare(trial *t);

/* A batch of each kind of query, then trial_compare. */
void trial_probe(trial *t);

#endif
