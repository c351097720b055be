/* What the benchmarks of the indexes share. They print a miss, and exit only on an error. */
#ifndef TESTS_BENCH_BENCH_H
#define TESTS_BENCH_BENCH_H

#include "experiments/measure/experiment.h"

enum { BENCH_MODULES = 2048, BENCH_BATCH = 1000000, BENCH_KEYS = 20000000 };

void bench_require(pim_error error, const pim_message *why);

void bench_at_most(const char *figure, double value, double target);
void bench_at_least(const char *figure, double value, double target);

/* One index, on which points are measured one after another. */
typedef struct bench_index {
    settings chosen;
    experiment e;
} bench_index;

void bench_open(bench_index *bench, const char *index, uint64_t keys);
void bench_close(bench_index *bench);
results bench_measure(bench_index *bench, operation_kind op, double alpha, adversary_kind adversary,
                      uint64_t batches);

#endif
