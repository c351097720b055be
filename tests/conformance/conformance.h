/* The conformance suite as cmocka tests. */
#ifndef TESTS_CONFORMANCE_CONFORMANCE_H
#define TESTS_CONFORMANCE_CONFORMANCE_H

#include "experiments/conformance/cases.h"
#include "tests/support/test.h"

/* Runs those cases as a cmocka group, seeded by `seed`, and returns how many failed. A group whose
 * name does not contain CONFORMANCE_ONLY, if that is set, is left out. */
int conformance_run(trial_setting setting, conformance_part parts, uint64_t seed);

#endif
