/* Eager against lazy shadows as P grows. A fanout of 4 reaches, with few keys, the deep L2 that a
 * fanout of 16 has only on far larger machines. These figures are counted or modelled. */
#include "tests/bench/bench.h"

static const struct {
    unsigned fanout, modules, keys_each;
} machines[] = {{4, 64, 2500}, {4, 256, 2500}, {4, 1024, 2500}, {4, 2048, 2500}, {16, 2048, 10000}};

int main(void)
{
    printf("\nLazy shadows: 4 batches of 488 operations a module, no skew\n"
           "   B      P  shadows | insert: IO imbalance, PIM imbalance, link bytes, rounds, Mops"
           " | predecessor: rounds, Mops\n");
    for (size_t i = 0; i < sizeof machines / sizeof *machines; i++)
        for (int lazy = 0; lazy < 2; lazy++) {
            unsigned modules = machines[i].modules;
            bench_index bench;
            bench_open(&bench,
                       "--fanout %u --modules %u --keys %u --batch %u --to-scale --quiet %s",
                       machines[i].fanout, modules, machines[i].keys_each * modules, 488 * modules,
                       lazy ? "--lazy-shadow" : "");
            results insert = bench_measure(&bench, OP_INSERT, 0, ADVERSARY_NONE, 4);
            results query = bench_measure(&bench, OP_PREDECESSOR, 0, ADVERSARY_NONE, 4);
            printf("%4u %6u  %-7s | %20.2f %14.2f %11.0f %7.1f %5.2f | %19.1f %5.2f\n",
                   machines[i].fanout, modules, lazy ? "lazy" : "eager",
                   insert.of[FIELD_IO_IMBALANCE], insert.of[FIELD_PIM_IMBALANCE],
                   insert.of[FIELD_LINK_BYTES], insert.of[FIELD_ROUNDS_PER_BATCH],
                   insert.of[FIELD_THROUGHPUT], query.of[FIELD_ROUNDS_PER_BATCH],
                   query.of[FIELD_THROUGHPUT]);
            (void)fflush(stdout);
            bench_close(&bench);
        }
    return 0;
}
