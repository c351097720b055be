/* The bulk load against inserts: its own time, and what operations cost on the index afterwards. */
#include <math.h>

#include "experiments/system/process.h"
#include "tests/bench/bench.h"

#define OPTIONS "--quiet --keys 20M"

enum { BATCHES = 3 };

/* Returns the CPU time of a key. It does the set-up that the experiment would. */
static double fill_ns(bench_index *bench, bool in_bulk)
{
    experiment *e = &bench->e;
    const key_set *keys = workload_keys(e->work);
    pim_message why;
    double began_s = process_cpu_s();
    for (; e->loaded_keys < keys->count; e->loaded_keys += e->ops.count) {
        size_t most = in_bulk ? TESTBED_LOAD_PIECE : bench->batch;
        bench_require(
            (in_bulk ? key_set_piece : key_set_load)(keys, e->loaded_keys, most, &e->ops, &why),
            &why);
        uint64_t more_keys = keys->count - e->loaded_keys - e->ops.count;
        bench_require(in_bulk ? testbed_load(&e->bed, &e->ops, more_keys, &why)
                              : testbed_apply(&e->bed, &e->ops, &why),
                      &why);
    }
    return (process_cpu_s() - began_s) * 1e9 / (double)keys->count;
}

static double change_percent(const results *loaded, const results *inserted, field f)
{
    return 100 * (loaded->of[f] / inserted->of[f] - 1);
}

int main(void)
{
    static const operation_kind ops[] = {OP_GET, OP_PREDECESSOR, OP_SCAN, OP_INSERT, OP_DELETE};
    static const field costs[] = {FIELD_TIME_TOTAL, FIELD_PIM_TIME, FIELD_LINK_BYTES};
    printf("\nBulk load: %s; CPU time on all threads\n", OPTIONS);
    bench_index loaded, inserted;
    bench_open(&loaded, OPTIONS);
    bench_open(&inserted, OPTIONS);
    double load_ns = fill_ns(&loaded, true), insert_ns = fill_ns(&inserted, false), worst = 0;
    printf("  a key takes %.0f ns to load, and %.0f ns to insert\n", load_ns, insert_ns);
    bench_at_most("time to load a key, against inserting it", load_ns / insert_ns, 0.25);
    for (size_t o = 0; o < COUNT_OF(ops); o++) {
        results after_load = bench_measure(&loaded, ops[o], 0, ADVERSARY_NONE, BATCHES);
        results after_inserts = bench_measure(&inserted, ops[o], 0, ADVERSARY_NONE, BATCHES);
        printf("  %-12s", operation_name(ops[o]));
        for (size_t c = 0; c < COUNT_OF(costs); c++) {
            double percent = change_percent(&after_load, &after_inserts, costs[c]);
            printf("  %s %+.1f%%", result_fields[costs[c]].name, percent);
            worst = fmax(worst, fabs(percent));
        }
        putchar('\n');
    }
    bench_at_most("greatest change in an operation's cost, %", worst, 5);
    bench_close(&loaded);
    bench_close(&inserted);
    return 0;
}
