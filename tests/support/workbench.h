/* A strict machine with a batch under way, for tests of the batch kit. */
#ifndef TESTS_SUPPORT_WORKBENCH_H
#define TESTS_SUPPORT_WORKBENCH_H

#include <pim_batch.h>

#include "tests/support/test.h"

typedef struct workbench {
    pim_machine *machine;
    batch_channel *channel;
    batch *b;
} workbench;

/* `setting` overrides one constant of the profile. It and `program` may be NULL. */
workbench workbench_open(uint32_t modules, const char *setting, const pim_program *program);
void workbench_close(workbench *w);

/* Ends the batch and begins another. Returns the statistics since the last call. */
pim_stats workbench_stats(workbench *w);

#endif
