/* The parallel primitives against serial loops, and their meters against formulas. */
#include <omp.h>
#include <pim_pass.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/workbench.h"

static const size_t sizes[] = {0, 1, 2, 16, 17, 1000, 16383, 16384, 16385, 70001};

enum { SHAPES = 8 };

static uint64_t shaped_key(int shape, size_t i, uint64_t *seed)
{
    uint64_t r = random_next(seed);
    uint64_t keys[SHAPES] = {r,
                             7,
                             i,
                             UINT64_MAX - i,
                             r << 40,
                             r >> r % 64,
                             r % 3 ? 1000 + r % 50000 : r,
                             r % 2 ? UINT64_MAX : 0};
    return keys[shape];
}

static void *scratch(workbench *w, size_t count, size_t item_bytes)
{
    void *array = batch_allocate(w->b, count, item_bytes);
    if (!array)
        abort();
    return array;
}

static void check_sort(workbench *w, int shape, size_t count, uint64_t *seed)
{
    uint64_t *keys = scratch(w, count, 8), *sorted = scratch(w, count, 8);
    uint32_t *order = scratch(w, count, 4);
    for (size_t i = 0; i < count; i++)
        keys[i] = shaped_key(shape, i, seed);
    assert_int_equal(batch_sort(w->b, keys, count, sorted, order), PIM_OK);
    /* Strictly ascending (key, position) pairs of the input are a stable permutation of it. */
    for (size_t i = 0; i < count; i++) {
        assert_true(order[i] < count && keys[order[i]] == sorted[i]);
        assert_true(i == 0 || sorted[i - 1] < sorted[i] ||
                    (sorted[i - 1] == sorted[i] && order[i - 1] < order[i]));
    }
}

static void sort_is_stable_for_every_shape_of_keys(void **state)
{
    (void)state;
    uint64_t seed = test_seed();
    workbench w = workbench_open(1, NULL, NULL);
    for (size_t size = 0; size < COUNT_OF(sizes); size++)
        for (int shape = 0; shape < SHAPES; shape++, batch_rewind(w.b, 0))
            check_sort(&w, shape, sizes[size], &seed);
    workbench_close(&w);
}

static void check_scans(workbench *w, const uint32_t *values, size_t count)
{
    uint32_t *sums = memcpy(scratch(w, count + 1, 4), values, count * 4), sum = 0;
    uint64_t *greatest = scratch(w, count, 8), most = 0;
    for (size_t i = 0; i < count; i++)
        greatest[i] = mix64(i + values[i]);
    assert_int_equal(batch_scan(w->b, sums, count), PIM_OK);
    batch_scan_max(w->b, greatest, count);
    for (size_t i = 0; i < count; sum += values[i++]) {
        most = mix64(i + values[i]) > most ? mix64(i + values[i]) : most;
        assert_true(sums[i] == sum && greatest[i] == most);
    }
    assert_int_equal(sums[count], sum);
}

static void check_pack_group_and_tally(workbench *w, const uint32_t *values, size_t count)
{
    bool *keep = scratch(w, count, 1);
    uint16_t *modules = scratch(w, count, 2);
    uint64_t totals[3], expected[3] = {0};
    batch_positions kept, groups;
    for (size_t i = 0; i < count; i++) {
        keep[i] = values[i] == 1;
        modules[i] = i % 4 == 3 ? BATCH_NOWHERE : (uint16_t)(i % 4);
    }
    assert_int_equal(batch_pack(w->b, keep, count, &kept), PIM_OK);
    assert_int_equal(batch_group(w->b, values, 4, count, &groups), PIM_OK);
    assert_int_equal(batch_tally(w->b, modules, values, count, totals), PIM_OK);
    size_t k = 0, g = 0;
    for (size_t i = 0; i < count; i++) {
        if (keep[i])
            assert_int_equal(kept.at[k++], i);
        if (i == 0 || values[i] != values[i - 1])
            assert_int_equal(groups.at[g++], i);
        if (i % 4 < 3)
            expected[i % 4] += values[i];
    }
    assert_true(kept.count == k && groups.count == g && groups.at[g] == count);
    assert_memory_equal(totals, expected, sizeof totals);
}

static void scan_pack_group_and_tally_equal_serial_loops(void **state)
{
    (void)state;
    uint64_t seed = test_seed();
    workbench w = workbench_open(3, NULL, NULL);
    for (size_t size = 0; size < COUNT_OF(sizes); size++) {
        uint32_t *values = scratch(&w, sizes[size], 4);
        for (size_t i = 0; i < sizes[size]; i++)
            values[i] = (uint32_t)(random_next(&seed) % 3);
        check_scans(&w, values, sizes[size]);
        check_pack_group_and_tally(&w, values, sizes[size]);
    }
    workbench_close(&w);
}

static void totals_and_sizes_past_their_limits_are_errors(void **state)
{
    (void)state;
    workbench w = workbench_open(1, NULL, NULL);
    uint32_t fits[3] = {INT32_MAX - 1, 1}, overflows[3] = {INT32_MAX, 1};
    assert_int_equal(batch_scan(w.b, fits, 2), PIM_OK);
    assert_int_equal(batch_scan(w.b, overflows, 2), PIM_ERROR_ARGUMENT);
    assert_contains(batch_why(w.b)->text, "2147483647");
    assert_null(batch_allocate(w.b, SIZE_MAX / 2, 4));
    assert_contains(batch_why(w.b)->text, "out of host memory");
    workbench_close(&w);
}

static uint64_t traffic_of_write_then_read(workbench *w, size_t bytes)
{
    uint8_t *array = scratch(w, bytes, 1);
    BATCH_COUNT(w->b, 0, WRITES(array, bytes));
    BATCH_COUNT(w->b, 0, READS(array, bytes));
    return workbench_stats(w).dram_bytes;
}

static void an_array_is_cached_only_if_it_fits(void **state)
{
    (void)state;
    const size_t cache = 1000000;
    workbench w = workbench_open(1, "host_cache_bytes=1000000", NULL);
    /* Scratch that fits is there from the batch before. Past that, a write fetches the line and
     * writes it back, and a sweep longer than the cache never hits. */
    assert_int_equal(traffic_of_write_then_read(&w, cache), 0);
    assert_int_equal(traffic_of_write_then_read(&w, cache * 9 / 8),
                     3 * (cache * 9 / 8) - 2 * cache);
    assert_int_equal(traffic_of_write_then_read(&w, 10 * cache), 28 * cache);
    uint8_t foreign[100];
    BATCH_COUNT(w.b, 7000, READS(foreign, 100), READS(foreign, 100));
    pim_stats stats = workbench_stats(&w);
    double expected_s = 7000 * PIM_ProfileValue(w.machine, "host_cycles_per_item") /
                            PIM_ProfileValue(w.machine, "host_cores") /
                            PIM_ProfileValue(w.machine, "host_clock_hz") +
                        200 / PIM_ProfileValue(w.machine, "host_dram_bytes_per_s");
    assert_true(stats.dram_bytes == 200 && stats.host_work_items == 7000);
    assert_float_equal(stats.time_cpu_s / expected_s, 1, 1e-6);
    workbench_close(&w);
}

static void misses_leave_out_write_backs_and_have_their_own_cache(void **state)
{
    (void)state;
    const size_t cache = 1000000, bytes = 800000;
    workbench w = workbench_open(1, "host_cache_bytes=1000000", NULL);
    uint8_t *array = scratch(&w, bytes, 1);
    BATCH_WORK(w.b, bytes, OUT(array));
    BATCH_WORK(w.b, bytes, IN(array));
    pim_stats stats = workbench_stats(&w);
    double share = PIM_ProfileValue(w.machine, "host_miss_cache_share");
    assert_int_equal(stats.dram_bytes, 0);
    assert_int_equal(stats.dram_miss_bytes, 2 * bytes - (size_t)(share * (double)cache));
    workbench_close(&w);
}

static double pass_items(workbench *w, size_t count)
{
    uint64_t *keys = scratch(w, count, sizeof *keys), *absent = NULL;
    BATCH_PASS (w->b, i, count, OUT(keys), IN(absent), HASHES(2), SEARCHES(1000))
        keys[i] = i;
    assert_int_equal(keys[count - 1], count - 1);
    return workbench_stats(w).time_cpu_s * PIM_ProfileValue(w->machine, "host_clock_hz") /
           PIM_ProfileValue(w->machine, "host_cycles_per_item");
}

static void a_pass_costs_its_kinds_of_work_on_one_core_or_all(void **state)
{
    (void)state;
    workbench w = workbench_open(1, "host_cores=8", NULL);
    double each = PIM_ProfileValue(w.machine, "host_step_items") +
                  8 * PIM_ProfileValue(w.machine, "host_byte_items") +
                  2 * PIM_ProfileValue(w.machine, "host_hash_items") +
                  10 * PIM_ProfileValue(w.machine, "host_search_items");
    double start = PIM_ProfileValue(w.machine, "host_pass_items");
    assert_float_equal(pass_items(&w, 3) / (3 * each), 1, 1e-6);
    assert_float_equal(pass_items(&w, 80000) / (10000 * each + start), 1, 1e-6);
    workbench_close(&w);
}

static void counts_do_not_depend_on_threads_or_history(void **state)
{
    (void)state;
    workbench w = workbench_open(1, "host_cache_bytes=1000000", NULL);
    pim_stats first = {0};
    for (int threads = 1; threads <= 3; threads++) {
        uint64_t seed = 5;
        omp_set_num_threads(threads);
        check_sort(&w, 6, 70001, &seed);
        pim_stats stats = workbench_stats(&w);
        first = threads == 1 ? stats : first;
        assert_true(stats.host_work_items > 70001 && stats.dram_bytes > 0);
        assert_int_equal(stats.host_work_items, first.host_work_items);
        assert_int_equal(stats.dram_bytes, first.dram_bytes);
    }
    workbench_close(&w);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sort_is_stable_for_every_shape_of_keys),
        cmocka_unit_test(scan_pack_group_and_tally_equal_serial_loops),
        cmocka_unit_test(totals_and_sizes_past_their_limits_are_errors),
        cmocka_unit_test(an_array_is_cached_only_if_it_fits),
        cmocka_unit_test(misses_leave_out_write_backs_and_have_their_own_cache),
        cmocka_unit_test(a_pass_costs_its_kinds_of_work_on_one_core_or_all),
        cmocka_unit_test(counts_do_not_depend_on_threads_or_history),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
