/* The suite that every index passes. Each case opens an index of its own from the setting. */
#ifndef TESTS_CONFORMANCE_CONFORMANCE_H
#define TESTS_CONFORMANCE_CONFORMANCE_H

#include "tests/conformance/trial.h"

/* What the operations mean: meaning.c. */
void conform_empty_index(const trial_setting *setting);
void conform_extreme_keys(const trial_setting *setting);
void conform_duplicates(const trial_setting *setting);
void conform_runs(const trial_setting *setting);
void conform_starting_again(const trial_setting *setting);
void conform_scans(const trial_setting *setting);
void conform_mixed_batches(const trial_setting *setting);

/* What happens at the limits: limits.c. These use 3 modules at most. */
void conform_large_batches(const trial_setting *setting);
void conform_full_modules(const trial_setting *setting);
void conform_failing_allocator(const trial_setting *setting);

/* threads.c. */
void conform_threads(const trial_setting *setting);

typedef enum conformance_part {
    CONFORM_MEANING = 1,
    CONFORM_LIMITS = 2, /* and threads */
    CONFORM_ALL = 3
} conformance_part;

/* Runs those cases as a cmocka group, seeded by `seed`, and returns how many failed. A group whose
 * name does not contain CONFORMANCE_ONLY, if that is set, is left out. */
int conformance_run(trial_setting setting, conformance_part parts, uint64_t seed);

#endif
