/* The model of the host against the measured time of the indexes' own host code, on one core. The
 * two differ by a factor, since the model is fitted to another machine. Work that is miscounted
 * shows as a factor that differs between operations. */
#include <math.h>
#include <omp.h>

#include "tests/bench/bench.h"

static const char *const indexes[] = {"pimtree", "range"};
static const operation_kind ops[] = {OP_GET, OP_PREDECESSOR, OP_SCAN, OP_INSERT, OP_DELETE};
static const double alphas[] = {0, 0.6, 1.2};

enum { REPEATS = 4, INDEXES = COUNT_OF(indexes), OPS = COUNT_OF(ops), ALPHAS = COUNT_OF(alphas) };

typedef struct timing {
    double modelled_ns, measured_ns;
} timing;

/* Keeps the fastest batch, since other load only adds to a measured time. */
static void measure(bench_index *bench, operation_kind op, double alpha, timing *best)
{
    results r = bench_measure(bench, op, alpha, ADVERSARY_NONE, 1);
    double per_ns = 1e9 / r.of[FIELD_OPERATIONS];
    timing now = {r.of[FIELD_TIME_CPU] * per_ns, r.of[FIELD_INDEX_CPU] * per_ns};
    if (best->measured_ns == 0 || now.measured_ns < best->measured_ns)
        *best = now;
}

static void report(timing best[INDEXES][OPS][ALPHAS])
{
    double least = INFINITY, most = 0;
    for (size_t i = 0; i < INDEXES; i++)
        for (size_t o = 0; o < OPS; o++) {
            printf("  %-8s %-12s", indexes[i], operation_name(ops[o]));
            for (const timing *t = best[i][o]; t < best[i][o] + ALPHAS; t++) {
                double ratio = t->modelled_ns / t->measured_ns;
                printf("   %5.0f /%5.1f = %4.1f", t->modelled_ns, t->measured_ns, ratio);
                least = fmin(least, ratio);
                most = fmax(most, ratio);
            }
            putchar('\n');
        }
    bench_at_most("greatest ratio over the least", most / least, 1.6);
}

int main(void)
{
    printf("\nThe host: modelled / measured ns an operation, at alpha 0, 0.6 and 1.2; 20M keys\n");
    bench_index benches[INDEXES];
    timing best[INDEXES][OPS][ALPHAS] = {0};
    for (size_t i = 0; i < INDEXES; i++) {
        bench_open(&benches[i], "--quiet --index %s --keys 20M --set host_cores=1", indexes[i]);
        bench_measure(&benches[i], OP_GET, 0, ADVERSARY_NONE, 1); /* loads, on all threads */
    }
    omp_set_num_threads(1);
    /* The points take turns, since a shared host's speed drifts. */
    for (int repeat = 0; repeat < REPEATS; repeat++)
        for (size_t o = 0; o < OPS; o++)
            for (size_t a = 0; a < ALPHAS; a++)
                for (size_t i = 0; i < INDEXES; i++)
                    measure(&benches[i], ops[o], alphas[a], &best[i][o][a]);
    report(best);
    for (size_t i = 0; i < INDEXES; i++)
        bench_close(&benches[i]);
    return 0;
}
