/* PIM-tree with many keys: memory, link bytes, rounds, and time against a tenth of the keys. */
#include <inttypes.h>
#include <stdlib.h>

#include "tests/bench/bench.h"

enum { BATCHES = 5 };

typedef struct sample {
    results predecessor[2], insert[2]; /* at alpha 0 and 0.99 */
} sample;

static sample take_sample(bench_index *bench)
{
    sample s;
    for (int skewed = 0; skewed < 2; skewed++)
        s.predecessor[skewed] =
            bench_measure(bench, OP_PREDECESSOR, 0.99 * skewed, ADVERSARY_NONE, BATCHES);
    for (int skewed = 0; skewed < 2; skewed++)
        s.insert[skewed] = bench_measure(bench, OP_INSERT, 0.99 * skewed, ADVERSARY_NONE, BATCHES);
    return s;
}

static void print_run(const char *name, const results *r)
{
    printf("  %-24s %6.1f link bytes, %4.1f rounds, %5.1f modelled Mops\n", name,
           r->of[FIELD_LINK_BYTES], r->of[FIELD_ROUNDS_PER_BATCH], r->of[FIELD_THROUGHPUT]);
}

static void check_sample(const sample *s)
{
    const results *last = &s->insert[1];
    print_run("predecessor, alpha 0", &s->predecessor[0]);
    print_run("predecessor, alpha 0.99", &s->predecessor[1]);
    print_run("insert, alpha 0", &s->insert[0]);
    print_run("insert, alpha 0.99", last);
    printf("  set-up %.0f s; at the end %.0fM keys, %.1f MRAM bytes a key, peak memory %.2f GiB\n",
           last->of[FIELD_SETUP], last->of[FIELD_KEYS] / 1e6, last->of[FIELD_MRAM_BYTES],
           last->of[FIELD_PEAK_RSS] / (1 << 30));
    bench_at_most("peak resident bytes a key", last->of[FIELD_PEAK_RSS] / last->of[FIELD_KEYS], 44);
    printf("These targets are for 500M keys\n");
    bench_at_most("predecessor, alpha 0: link bytes", s->predecessor[0].of[FIELD_LINK_BYTES], 80);
    bench_at_most("predecessor, alpha 0.99: link bytes", s->predecessor[1].of[FIELD_LINK_BYTES],
                  100);
    bench_at_most("insert, alpha 0: link bytes", s->insert[0].of[FIELD_LINK_BYTES], 220);
    bench_at_most("insert, alpha 0.99: link bytes", last->of[FIELD_LINK_BYTES], 240);
    bench_at_most("insert: share of modelled time in program loads",
                  s->insert[0].of[FIELD_TIME_LOAD] / s->insert[0].of[FIELD_TIME_TOTAL], 0.1);
    bench_at_most("predecessor: rounds", s->predecessor[0].of[FIELD_ROUNDS_PER_BATCH], 4);
    bench_at_most("insert: rounds", s->insert[0].of[FIELD_ROUNDS_PER_BATCH], 9);
}

static double batch_ns(bench_index *bench, operation_kind op)
{
    results r = bench_measure(bench, op, 0, ADVERSARY_NONE, 1);
    return r.of[FIELD_WALL] * 1e9 / r.of[FIELD_OPERATIONS];
}

/* The two take turns, batch by batch, since a shared host's speed drifts from minute to minute.
 * Returns the time of an operation on the whole. */
static double race(bench_index *whole, bench_index *tenth, operation_kind op)
{
    double whole_ns[BATCHES], tenth_ns[BATCHES], ratios[BATCHES];
    for (size_t i = 0; i < BATCHES; i++) {
        tenth_ns[i] = batch_ns(tenth, op);
        whole_ns[i] = batch_ns(whole, op);
        ratios[i] = whole_ns[i] / tenth_ns[i];
    }
    double ratio = bench_median(ratios, BATCHES);
    printf("  %s: %.0f ns, and %.0f ns with a tenth of the keys; ratios from %.2f to %.2f\n",
           operation_name(op), bench_median(whole_ns, BATCHES), bench_median(tenth_ns, BATCHES),
           ratios[0], ratios[BATCHES - 1]);
    bench_at_most("time against a tenth of the keys", ratio, 1.5);
    return bench_median(whole_ns, BATCHES);
}

/* The second index adds to the process's peak memory, so that is taken before this. */
static void compare_with_a_tenth(bench_index *whole, uint64_t keys, double load_ns)
{
    bench_index tenth;
    bench_open(&tenth, "--keys %" PRIu64, keys / 10);
    race(whole, &tenth, OP_PREDECESSOR);
    double insert_ns = race(whole, &tenth, OP_INSERT);
    bench_at_most("time to load a key, against an insert", load_ns / insert_ns, 0.25);
    bench_close(&tenth);
}

static void check_rounds(bench_index *bench, const char *figure, operation_kind op, double most)
{
    bench_at_most(figure, bench_measure(bench, op, 0, ADVERSARY_NONE, 1).of[FIELD_ROUNDS_PER_BATCH],
                  most);
}

int main(int argc, char **argv)
{
    char *unit = NULL;
    uint64_t keys = argc == 2 ? strtoull(argv[1], &unit, 10) * 1000000 : 0;
    if (keys == 0 || unit[0] != 'M' || unit[1] != '\0') {
        (void)fprintf(stderr, "bench: give the keys in millions, such as 200M\n");
        return 2;
    }
    printf("\nScale: 2048 modules, %s keys, batches of 1M, %d batches a point\n", argv[1], BATCHES);
    bench_index bench;
    bench_open(&bench, "--keys %" PRIu64, keys);
    sample whole = take_sample(&bench);
    check_sample(&whole);
    compare_with_a_tenth(&bench, keys, whole.insert[1].of[FIELD_SETUP] * 1e9 / (double)keys);
    check_rounds(&bench, "get: rounds", OP_GET, 1);
    check_rounds(&bench, "update: rounds", OP_UPDATE, 1);
    check_rounds(&bench, "scan: rounds", OP_SCAN, 5);
    check_rounds(&bench, "delete: rounds", OP_DELETE, 9);
    bench_close(&bench);
    return 0;
}
