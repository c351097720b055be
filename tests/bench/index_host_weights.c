/* The microbenchmarks behind the profile's host_*_items: one loop for each kind of work, on one
 * core, with the sizes of a batch of 1M. Each prints beside the weight that the profile has. */
#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "tests/bench/bench.h"

enum { ITEMS = 1 << 20, CACHED_ITEMS = 2048, BUFFERS = 2048, REPEATS = 7, EMPTY_PASSES = 2000 };

/* What the weights are given in. Only their ratios matter to the model. */
#define ITEM_NS 4.0

/* Keeps the compiler from dropping a value, or from vectorising the loop that makes it. */
#define KEEP(value) __asm__ volatile("" : : "r"(value) : "memory")

typedef struct arrays {
    uint64_t keys[ITEMS], sorted[CACHED_ITEMS];
    uint32_t order[ITEMS];
    pimtree_answer answers[ITEMS];
    pimtree_pair pairs[2 * ITEMS];
    uint8_t other_data[64 << 20]; /* what the rest of a batch puts in the cache meanwhile */
} arrays;

static void step(arrays *a)
{
    for (size_t i = 0; i < ITEMS; i++)
        KEEP(a->order[i % CACHED_ITEMS] > 3 ? a->keys[i % CACHED_ITEMS] >> 3 : i);
}

static void sweep(arrays *a)
{
    for (size_t i = 0; i < ITEMS; i++)
        a->answers[i] = (pimtree_answer){a->keys[i], i, true};
}

static void scatter(arrays *a)
{
    for (size_t i = 0; i < ITEMS; i++)
        a->answers[a->order[i]] = (pimtree_answer){a->keys[i], i, true};
}

static void distribute(arrays *a)
{
    uint32_t next[BUFFERS];
    for (uint32_t buffer = 0; buffer < BUFFERS; buffer++)
        next[buffer] = buffer * (ITEMS / BUFFERS + 101);
    for (size_t i = 0; i < ITEMS; i++)
        a->pairs[next[a->keys[i] % BUFFERS]++] = (pimtree_pair){a->keys[i], i};
}

static void search(arrays *a)
{
    for (size_t i = 0; i < ITEMS; i++)
        KEEP(keys_below(a->sorted, CACHED_ITEMS, a->keys[i]));
}

static void branch(arrays *a)
{
    for (size_t i = 0; i < ITEMS; i++)
        if (a->keys[i] & 1)
            KEEP(i);
}

static void hash(arrays *a)
{
    for (size_t i = 0; i < ITEMS; i++)
        KEEP(scale_below(mix64(a->keys[i % CACHED_ITEMS]), BUFFERS));
}

static double item_ns(void (*loop)(arrays *a), arrays *a)
{
    double times_ns[REPEATS];
    for (int i = 0; i < REPEATS; i++) {
        memset(a->other_data, i, sizeof a->other_data);
        double began_s = omp_get_wtime();
        loop(a);
        times_ns[i] = (omp_get_wtime() - began_s) * 1e9 / ITEMS;
    }
    return bench_median(times_ns, REPEATS);
}

static double empty_pass_ns(void)
{
    static double times_ns[EMPTY_PASSES];
    for (int i = 0; i < EMPTY_PASSES; i++) {
        double began_s = omp_get_wtime();
        PARALLEL_PARTS (part, 2)
            KEEP(part);
        times_ns[i] = (omp_get_wtime() - began_s) * 1e9;
    }
    return bench_median(times_ns, EMPTY_PASSES);
}

/* A get of one key is a launch with one section, and little else. */
static double round_ns(bench_index *bench)
{
    omp_set_num_threads(1);
    bench_measure(bench, OP_GET, 0, ADVERSARY_NONE, 10);
    results r = bench_measure(bench, OP_GET, 0, ADVERSARY_NONE, 200);
    return r.of[FIELD_INDEX_CPU] * 1e9 / r.of[FIELD_BATCHES] / (2 * BENCH_MODULES);
}

static void print_weight(const bench_index *bench, const char *key, double ns)
{
    printf("  %-24s %9.3f ns %9.3f items; the profile has %g\n", key, ns, ns / ITEM_NS,
           PIM_ProfileValue(bench->e.bed.machine, key));
}

int main(void)
{
    static arrays a;
    for (size_t i = 0; i < ITEMS; i++) {
        a.keys[i] = mix64(i + 1);
        a.order[i] = (uint32_t)shuffled_position(i, ITEMS, 1);
        a.sorted[i % CACHED_ITEMS] = i % CACHED_ITEMS * (UINT64_MAX / CACHED_ITEMS);
    }
    bench_index bench;
    bench_open(&bench, "--quiet --index range --keys 1K --batch 1");
    printf("\nThe host's kinds of work: medians of %d, on one core. An item is %g ns.\n", REPEATS,
           ITEM_NS);
    /* Each loop is charged what the model would charge it: a step, its bytes, and its own kind. */
    double step_ns = item_ns(step, &a), byte_ns = (item_ns(sweep, &a) - step_ns) / 32;
    print_weight(&bench, "host_step_items", step_ns);
    print_weight(&bench, "host_byte_items", byte_ns);
    print_weight(&bench, "host_scatter_items", item_ns(scatter, &a) - step_ns - 36 * byte_ns);
    print_weight(&bench, "host_distribute_items", item_ns(distribute, &a) - step_ns - 24 * byte_ns);
    print_weight(&bench, "host_search_items",
                 (item_ns(search, &a) - step_ns - 8 * byte_ns) /
                     (double)search_steps(CACHED_ITEMS));
    print_weight(&bench, "host_branch_items", item_ns(branch, &a) - step_ns - 8 * byte_ns);
    print_weight(&bench, "host_hash_items", item_ns(hash, &a));
    print_weight(&bench, "host_pass_items", empty_pass_ns());
    print_weight(&bench, "host_round_items", round_ns(&bench));
    bench_close(&bench);
    return 0;
}
