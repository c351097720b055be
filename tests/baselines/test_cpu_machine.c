/* The model of the machine without PIM, against closed formulas. */
#include <math.h>
#include <pim_fail.h>
#include <pim_random.h>

#include "baselines/cpu/cpu_machine.h"
#include "tests/support/test.h"

/* Passes three times over `lines` lines of a cache that has a single set. */
static line_counts cycle_through(uint32_t lines, bool paired, bool written)
{
    line_cache cache;
    assert_true(line_cache_open(&cache, CACHE_WAYS, paired, NULL));
    for (uint32_t i = 0; i < 3 * lines; i++)
        line_cache_access(&cache, i % lines, written && i < lines);
    line_cache_close(&cache, NULL);
    return cache.counts;
}

static void a_set_holds_its_ways_and_no_more(void **state)
{
    (void)state;
    assert_int_equal(cycle_through(CACHE_WAYS, false, false).misses, CACHE_WAYS);
    assert_int_equal(cycle_through(CACHE_WAYS + 1, false, false).misses, 3 * (CACHE_WAYS + 1));
    assert_int_equal(cycle_through(1, true, false).misses, 2);
    assert_int_equal(cycle_through(2 * CACHE_WAYS, true, false).misses, 2 * CACHE_WAYS);
}

static void only_evicted_dirty_lines_are_written_back(void **state)
{
    (void)state;
    assert_int_equal(cycle_through(CACHE_WAYS, false, true).write_backs, 0);
    assert_int_equal(cycle_through(CACHE_WAYS + 1, false, false).write_backs, 0);
    assert_int_equal(cycle_through(CACHE_WAYS + 1, false, true).write_backs, CACHE_WAYS + 1);
    assert_int_equal(cycle_through(2 * CACHE_WAYS + 1, true, true).write_backs, 2 * CACHE_WAYS + 1);
}

/* Random accesses to four times the capacity hit one time in four, at any stride. */
static void the_capacity_sets_the_hit_rate(void **state)
{
    (void)state;
    const uint64_t lines = 10000, accesses = 400000;
    uint64_t random = test_seed();
    for (uint32_t stride = 1; stride <= 4; stride += 3) {
        line_cache cache;
        assert_true(line_cache_open(&cache, lines, false, NULL));
        for (size_t i = 0; i < accesses; i++)
            line_cache_access(&cache, stride * scale_below(random_next(&random), 4 * lines), false);
        assert_in_range(cache.counts.misses, accesses * 74 / 100, accesses * 77 / 100);
        line_cache_close(&cache, NULL);
    }
}

/* In nanoseconds. A miss takes the mean of a local one and a remote one. */
enum { LINE = 1, ATOMIC = 10, TRANSFER = 100, MISS = 2000, PAGE_BYTES = 4096 };

static cpu_machine machine_with(const char *override)
{
    const char *const overrides[] = {"cpu_clock_hz=1e9",
                                     "cpu_line_cycles=1",
                                     "cpu_atomic_cycles=10",
                                     "cpu_transfer_s=1e-7",
                                     "cpu_dram_latency_s=1e-6",
                                     "cpu_remote_latency_s=3e-6",
                                     "cpu_dram_bytes_per_s=1e15",
                                     "cpu_cores=4",
                                     override};
    pim_machine *profile;
    pim_config config = {
        .modules = 1, .overrides = overrides, .override_count = COUNT_OF(overrides)};
    assert_int_equal(PIM_Open(&config, &profile, NULL), PIM_OK);
    cpu_machine cpu;
    assert_true(cpu_machine_open(&cpu, profile, NULL));
    PIM_Close(profile);
    return cpu;
}

static void assert_cost(cpu_machine *cpu, long nanoseconds, uint64_t missed_lines)
{
    pim_host_cost cost = cpu_end_batch(cpu, 0);
    assert_int_equal(lround(cost.modelled_s * 1e9), nanoseconds);
    assert_int_equal(cost.dram_miss_bytes, missed_lines * LINE_BYTES);
}

static void read_word(cpu_machine *cpu, uint64_t address)
{
    cpu_touch(cpu, address, address + 8, false);
}

static void a_new_page_costs_a_walk_through_the_cache(void **state)
{
    (void)state;
    cpu_machine cpu = machine_with("cpu_adjacent_prefetch=0");
    read_word(&cpu, 0);
    assert_cost(&cpu, 3L * (LINE + MISS), 3);
    read_word(&cpu, 64);
    assert_cost(&cpu, LINE + MISS, 1);
    read_word(&cpu, 7L * PAGE_BYTES); /* its entry shares a line with the first page's */
    assert_cost(&cpu, 3 * LINE + MISS, 1);
    read_word(&cpu, 8L * PAGE_BYTES);
    assert_cost(&cpu, 3 * LINE + 2 * MISS, 2);
    cpu_touch(&cpu, 128, 320, false); /* three misses, which overlap */
    assert_cost(&cpu, 3 * LINE + MISS, 3);
    cpu_machine_close(&cpu, NULL);
}

static void the_tlb_holds_its_entries_and_no_more(void **state)
{
    (void)state;
    for (uint64_t pages = 16; pages <= 17; pages++) {
        cpu_machine cpu = machine_with("cpu_tlb_entries=16");
        for (uint64_t i = 0; i < 2 * pages; i++) {
            if (i == pages)
                cpu_end_batch(&cpu, 0);
            read_word(&cpu, i % pages * PAGE_BYTES);
        }
        assert_cost(&cpu, pages == 16 ? 16 * LINE : 17 * 3 * LINE, 0);
        cpu_machine_close(&cpu, NULL);
    }
}

static void a_miss_brings_the_other_line_of_its_pair(void **state)
{
    (void)state;
    cpu_machine cpu = machine_with("cpu_sockets=1");
    read_word(&cpu, 64);
    assert_cost(&cpu, 3L * (LINE + 1000), 6);
    read_word(&cpu, 0);
    assert_cost(&cpu, LINE, 0);
    read_word(&cpu, 128);
    assert_cost(&cpu, LINE + 1000, 2);
    cpu_machine_close(&cpu, NULL);
}

static void a_batch_lasts_until_its_slowest_core_ends(void **state)
{
    (void)state;
    cpu_machine cpu = machine_with("cpu_sockets=2");
    read_word(&cpu, 0);
    cpu_end_batch(&cpu, 0);
    for (long operations = 8; operations <= 9; operations++) {
        for (long i = 0; i < operations; i++) {
            cpu_next_operation(&cpu);
            read_word(&cpu, 0);
        }
        assert_cost(&cpu, (operations + 3) / 4 * LINE, 0);
    }
    cpu_machine_close(&cpu, NULL);
}

static void one_lock_makes_the_cores_take_turns(void **state)
{
    (void)state;
    cpu_machine cpu = machine_with("cpu_sockets=2");
    read_word(&cpu, 0);
    cpu_end_batch(&cpu, 0);
    for (int i = 0; i < 40; i++) {
        cpu_next_operation(&cpu);
        cpu_lock(&cpu, 0);
        cpu_unlock(&cpu, 0);
    }
    assert_cost(&cpu, 40 * (LINE + ATOMIC) + 39 * TRANSFER, 0);
    for (int i = 0; i < 4; i++) { /* one of the cores fetches it from the last writer */
        cpu_next_operation(&cpu);
        read_word(&cpu, 0);
    }
    assert_cost(&cpu, LINE + TRANSFER, 0);
    cpu_machine_close(&cpu, NULL);
}

static void the_bandwidth_bounds_the_time(void **state)
{
    (void)state;
    cpu_machine cpu = machine_with("cpu_dram_bytes_per_s=1e6");
    read_word(&cpu, 0);
    assert_int_equal(lround(cpu_end_batch(&cpu, 1000).modelled_s * 1e6), 1000 + 6 * LINE_BYTES);
    cpu_machine_close(&cpu, NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_set_holds_its_ways_and_no_more),
        cmocka_unit_test(only_evicted_dirty_lines_are_written_back),
        cmocka_unit_test(the_capacity_sets_the_hit_rate),
        cmocka_unit_test(a_new_page_costs_a_walk_through_the_cache),
        cmocka_unit_test(the_tlb_holds_its_entries_and_no_more),
        cmocka_unit_test(a_miss_brings_the_other_line_of_its_pair),
        cmocka_unit_test(a_batch_lasts_until_its_slowest_core_ends),
        cmocka_unit_test(one_lock_makes_the_cores_take_turns),
        cmocka_unit_test(the_bandwidth_bounds_the_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
