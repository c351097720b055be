/* What the benchmarks of the indexes share. They print a miss, and exit only on an error. */
#ifndef TESTS_BENCH_BENCH_H
#define TESTS_BENCH_BENCH_H

#include "experiments/measure/experiment.h"

enum { BENCH_MODULES = 2048 };

void bench_require(pim_error error, const pim_message *why);

void bench_at_most(const char *figure, double value, double target);
void bench_at_least(const char *figure, double value, double target);

/* Sorts the values. */
double bench_median(double *values, size_t count);

/* One index, on which points are measured one after another. */
typedef struct bench_index {
    settings chosen;
    experiment e;
    uint64_t batch;
} bench_index;

/* `options` are those of `pimtree run`, split by single spaces. */
void bench_open(bench_index *bench, const char *options, ...) __attribute__((format(printf, 2, 3)));
void bench_close(bench_index *bench);
results bench_measure(bench_index *bench, operation_kind op, double alpha, adversary_kind adversary,
                      uint64_t batches);

#endif
