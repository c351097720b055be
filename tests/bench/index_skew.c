/* Skew resistance: every operation, at every alpha and under every adversary, against its uniform
 * cost. These figures are counted or modelled, so they are the same on any host. */
#include <math.h>

#include "tests/bench/bench.h"

static const double alphas[] = {0, 0.2, 0.4, 0.6, 0.8, 0.99, 1.2};
static const operation_kind operations[] = {OP_GET,  OP_UPDATE, OP_PREDECESSOR,
                                            OP_SCAN, OP_INSERT, OP_DELETE};

enum {
    ALPHAS = sizeof alphas / sizeof *alphas,
    ADVERSARIES = 4,
    WORKLOADS = ALPHAS + ADVERSARIES,
    OPERATIONS = sizeof operations / sizeof *operations,
    BATCHES = 2
};

static results measure(bench_index *bench, operation_kind op, size_t workload)
{
    bool is_zipf = workload < ALPHAS;
    return bench_measure(bench, op, is_zipf ? alphas[workload] : 0,
                         is_zipf ? ADVERSARY_NONE : (adversary_kind)(workload - ALPHAS + 1),
                         BATCHES);
}

/* Prints a field against its uniform value, and returns the greatest of the first `counted`. */
static double print_ratios(const char *name, const results *row, field f, size_t counted)
{
    double greatest = 0;
    printf("  %-16s %9.0f", name, row[0].of[f]);
    for (size_t workload = 1; workload < WORKLOADS; workload++) {
        double ratio = row[workload].of[f] / row[0].of[f];
        printf(" %6.2f", ratio);
        greatest = workload < counted ? fmax(greatest, ratio) : greatest;
    }
    printf("\n");
    return greatest;
}

static double print_table(results table[OPERATIONS][WORKLOADS], field f)
{
    double greatest = 0;
    printf("%-18s %9s", result_fields[f].name, "uniform");
    for (size_t workload = 1; workload < ALPHAS; workload++)
        printf(" %6.2f", alphas[workload]);
    printf(" %6s %6s %6s %6s\n", "key", "gap", "seq", "bits");
    for (size_t op = 0; op < OPERATIONS; op++)
        greatest =
            fmax(greatest, print_ratios(operation_name(operations[op]), table[op], f, WORKLOADS));
    return greatest;
}

static void check_predecessor(const results *row)
{
    double imbalance = 0, growth = 0;
    for (size_t workload = 0; workload < ALPHAS; workload++) {
        imbalance = fmax(imbalance, row[workload].of[FIELD_IO_IMBALANCE]);
        growth = fmax(growth, row[workload].of[FIELD_IO_TIME] / row[0].of[FIELD_IO_TIME]);
    }
    bench_at_most("predecessor: greatest io_imbalance over alpha", imbalance, 3);
    bench_at_most("predecessor: greatest io_time_bytes against alpha 0", growth, 1.5);
}

static void check_range_baseline(void)
{
    const double alpha[] = {0, 0.99}, hardware_bytes[] = {28.03, 5784};
    bench_index bench;
    bench_open(&bench, "--index range --keys 20M --quiet");
    for (size_t i = 0; i < 2; i++) {
        results r = bench_measure(&bench, OP_PREDECESSOR, alpha[i], ADVERSARY_NONE, BATCHES);
        printf("Range partitioning, alpha %g: %.1f link bytes a predecessor; on hardware %.1f\n",
               alpha[i], r.of[FIELD_LINK_BYTES], hardware_bytes[i]);
        bench_at_most("difference in percent",
                      100 * fabs(r.of[FIELD_LINK_BYTES] / hardware_bytes[i] - 1), 10);
    }
    bench_close(&bench);
}

int main(void)
{
    static results table[OPERATIONS][WORKLOADS];
    printf("\nSkew: 2048 modules, 20M keys, batches of 1M (10K for scans); ratios to uniform\n");
    /* Changes alternate, so that the index keeps its size. Each adversary, which may plant keys of
     * its own, starts from a new index. */
    for (size_t workload = 0; workload < WORKLOADS;) {
        bench_index bench;
        size_t end = workload == 0 ? ALPHAS : workload + 1;
        bench_open(&bench, "--keys 20M --quiet");
        for (size_t changes = 0; changes < 2; changes++)
            for (size_t at = workload; at < end; at++)
                for (size_t op = 0; op < OPERATIONS; op++)
                    if (changes == (operations[op] == OP_INSERT || operations[op] == OP_DELETE))
                        table[op][at] = measure(&bench, operations[op], at);
        bench_close(&bench);
        workload = end;
    }
    bench_at_most("greatest ratio", print_table(table, FIELD_IO_TIME), 2);
    bench_at_most("greatest ratio", print_table(table, FIELD_PIM_TIME), 2);
    check_predecessor(table[2]);
    check_range_baseline();
    return 0;
}
