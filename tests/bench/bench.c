#include "tests/bench/bench.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "experiments/command/options.h"

void bench_require(pim_error error, const pim_message *why)
{
    if (error == PIM_OK)
        return;
    (void)fprintf(stderr, "bench: %s\n", why->text);
    exit(1);
}

static void print_row(const char *figure, double value, const char *bound, double target, bool met)
{
    printf("  %-58s %9.2f   %-8s %7.2f   %s\n", figure, value, bound, target,
           met ? "met" : "MISSED");
    (void)fflush(stdout);
}

void bench_at_most(const char *figure, double value, double target)
{
    print_row(figure, value, "at most", target, value <= target);
}

void bench_at_least(const char *figure, double value, double target)
{
    print_row(figure, value, "at least", target, value >= target);
}

static int compare_doubles(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double bench_median(double *values, size_t count)
{
    qsort(values, count, sizeof *values, compare_doubles);
    return values[count / 2];
}

void bench_open(bench_index *bench, const char *options, ...)
{
    char line[200], *words[20], *rest;
    int count = 0;
    va_list arguments;
    va_start(arguments, options);
    (void)vsnprintf(line, sizeof line, options, arguments);
    va_end(arguments);
    for (char *word = strtok_r(line, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
        words[count++] = word;
    pim_message why;
    bench_require(options_parse(COMMAND_RUN, count, words, &bench->chosen, &why), &why);
    bench_require(experiment_open(&bench->e, &bench->chosen, &why), &why);
    bench->batch = bench->chosen.batch;
}

void bench_close(bench_index *bench)
{
    experiment_close(&bench->e);
    options_free(&bench->chosen);
}

results bench_measure(bench_index *bench, operation_kind op, double alpha, adversary_kind adversary,
                      uint64_t batches)
{
    pim_message why;
    totals measured;
    results r;
    bench->chosen.op = op;
    bench->chosen.alpha = alpha;
    bench->chosen.adversary = adversary;
    bench->chosen.batches = batches;
    bench->chosen.batch = op_is_scan(op) ? bench->batch / 100 : bench->batch;
    bench->chosen.scan_batch = bench->batch / 100;
    bench_require(experiment_continue(&bench->e, &bench->chosen, &why), &why);
    bench_require(experiment_run(&bench->e, NULL, &measured, &why), &why);
    bench_require(experiment_conclude(&bench->e, &measured, &r, &why), &why);
    return r;
}
