/* The cache model against closed formulas, and the CPU indexes' costs through it. */
#include <math.h>

#include "baselines/cpu/line_cache.h"
#include "baselines/kinds.h"
#include "tests/conformance/trial.h"

/* Passes three times over `lines` lines of a cache that has a single set. */
static line_counts cycle_through(uint32_t lines, bool written)
{
    line_cache cache;
    assert_true(line_cache_open(&cache, (uint64_t)CACHE_WAYS * LINE_BYTES, NULL));
    for (uint32_t i = 0; i < 3 * lines; i++)
        line_cache_access(&cache, i % lines, written && i < lines);
    line_cache_close(&cache, NULL);
    return cache.counts;
}

static void a_set_holds_its_ways_and_no_more(void **state)
{
    (void)state;
    assert_int_equal(cycle_through(CACHE_WAYS, false).misses, CACHE_WAYS);
    assert_int_equal(cycle_through(CACHE_WAYS + 1, false).misses, 3 * (CACHE_WAYS + 1));
}

static void only_evicted_dirty_lines_are_written_back(void **state)
{
    (void)state;
    assert_int_equal(cycle_through(CACHE_WAYS, true).write_backs, 0);
    assert_int_equal(cycle_through(CACHE_WAYS + 1, false).write_backs, 0);
    assert_int_equal(cycle_through(CACHE_WAYS + 1, true).write_backs, CACHE_WAYS + 1);
}

/* Random accesses to four times the capacity hit one time in four, at any stride. */
static void the_capacity_sets_the_hit_rate(void **state)
{
    (void)state;
    const uint64_t lines = 10000, accesses = 400000;
    uint64_t random = test_seed();
    for (uint32_t stride = 1; stride <= 4; stride += 3) {
        line_cache cache;
        assert_true(line_cache_open(&cache, lines * LINE_BYTES, NULL));
        for (size_t i = 0; i < accesses; i++)
            line_cache_access(&cache, stride * scale_below(random_next(&random), 4 * lines), false);
        assert_in_range(cache.counts.misses, accesses * 74 / 100, accesses * 77 / 100);
        line_cache_close(&cache, NULL);
    }
}

enum { KEYS = 1 << 15, QUERIES = 10000, STREAMED_BYTES = 32 * QUERIES };

static void open_loaded(trial *t, const pimtree_kind *kind, const char *override)
{
    trial_setting setting = {.config = {.modules = 1, .seed = 1}, .options = {.kind = kind}};
    trial_open(t, &setting, override);
    for (int i = 0; i < 8; i++)
        trial_run_drawn(t, OP_INSERT, KEYS_UNIFORM, KEYS / 8);
}

static pim_stats search(const pimtree_kind *kind, const char *override, key_shape shape)
{
    trial t;
    open_loaded(&t, kind, override);
    trial_draw(&t, OP_PREDECESSOR, shape, QUERIES);
    pim_stats stats = trial_measure(&t, OP_PREDECESSOR);
    trial_close(&t);
    return stats;
}

static void a_tree_that_fits_the_cache_moves_only_the_batch(void **state)
{
    (void)state;
    assert_int_equal(search(&baseline_bst, NULL, KEYS_UNIFORM).dram_bytes, STREAMED_BYTES);
    pim_stats stats = search(&baseline_abtree, NULL, KEYS_UNIFORM);
    assert_int_equal(stats.dram_bytes, STREAMED_BYTES);
    assert_int_equal(stats.link_bytes + stats.launches, 0);
}

static void traffic_follows_the_depth_below_what_is_cached(void **state)
{
    (void)state;
    const char *small = "cpu_cache_bytes=65536";
    pim_stats binary = search(&baseline_bst, small, KEYS_UNIFORM);
    assert_in_range(binary.host_work_items, 15 * QUERIES, 16 * QUERIES);
    /* 1024 lines hold 10 levels at best, and about 8 under least-recently-used replacement. */
    assert_in_range(binary.dram_bytes - STREAMED_BYTES, 4 * 64 * QUERIES, 8 * 64 * QUERIES);
    assert_true(search(&baseline_abtree, small, KEYS_UNIFORM).dram_bytes < binary.dram_bytes);
    assert_true(search(&baseline_bst, small, KEYS_ONE_GAP).dram_bytes < STREAMED_BYTES + 64 * 64);
}

/* In sorted order, a batch this large would find nearly all of each path cached. */
static void an_insert_costs_more_than_its_search(void **state)
{
    (void)state;
    const pimtree_kind *kinds[] = {&baseline_abtree, &baseline_bst};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        trial t;
        open_loaded(&t, kinds[i], "cpu_cache_bytes=65536");
        trial_draw(&t, OP_GET, KEYS_UNIFORM, QUERIES);
        uint64_t search_bytes = trial_measure(&t, OP_GET).dram_bytes;
        trial_draw(&t, OP_INSERT, KEYS_UNIFORM, QUERIES);
        assert_true(trial_measure(&t, OP_INSERT).dram_bytes >
                    search_bytes + (uint64_t)64 * QUERIES);
        trial_close(&t);
    }
}

static void time_is_the_greater_of_the_cores_and_the_bandwidth(void **state)
{
    (void)state;
    trial t;
    open_loaded(&t, &baseline_bst, "cpu_cache_bytes=1024");
    trial_draw(&t, OP_GET, KEYS_UNIFORM, QUERIES);
    trial_measure(&t, OP_GET); /* so that no dirty line is left */
    trial_draw(&t, OP_GET, KEYS_UNIFORM, QUERIES);
    pim_stats stats = trial_measure(&t, OP_GET);
    double misses = (double)(stats.dram_bytes - STREAMED_BYTES) / 64;
    double core_s = misses * PIM_ProfileValue(t.machine, "cpu_dram_latency_s") +
                    (double)stats.host_work_items * PIM_ProfileValue(t.machine, "cpu_line_cycles") /
                        PIM_ProfileValue(t.machine, "cpu_clock_hz");
    assert_true(fabs(stats.time_cpu_s * PIM_ProfileValue(t.machine, "cpu_cores") / core_s - 1) <
                1e-9);
    trial_close(&t);

    stats = search(&baseline_bst, "cpu_dram_bytes_per_s=1e8", KEYS_UNIFORM);
    assert_true(fabs(stats.time_cpu_s * 1e8 / (double)stats.dram_bytes - 1) < 1e-9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_set_holds_its_ways_and_no_more),
        cmocka_unit_test(only_evicted_dirty_lines_are_written_back),
        cmocka_unit_test(the_capacity_sets_the_hit_rate),
        cmocka_unit_test(a_tree_that_fits_the_cache_moves_only_the_batch),
        cmocka_unit_test(traffic_follows_the_depth_below_what_is_cached),
        cmocka_unit_test(an_insert_costs_more_than_its_search),
        cmocka_unit_test(time_is_the_greater_of_the_cores_and_the_bandwidth),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
