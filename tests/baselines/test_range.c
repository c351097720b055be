/* What is particular to range partitioning: its cuts, its rounds, its bytes and its space. */
#include "baselines/kinds.h"
#include "tests/conformance/conformance.h"

static uint64_t seed;

static trial_setting range_on(uint32_t modules)
{
    return (trial_setting){.name = "range",
                           .config = {.modules = modules, .seed = seed},
                           .options = {.kind = &baseline_range, .seed = seed}};
}

static void each_point_operation_takes_one_round(void **state)
{
    (void)state;
    trial t;
    trial_setting setting = range_on(16);
    trial_open(&t, &setting, NULL);
    const operation_kind kinds[] = {OP_INSERT, OP_GET, OP_UPDATE, OP_PREDECESSOR, OP_DELETE};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        trial_draw(&t, kinds[i], KEYS_MIXED, 2000);
        assert_int_equal(trial_measure(&t, kinds[i]).launches, 1);
    }
    trial_close(&t);
}

static void a_predecessor_in_an_earlier_module_costs_no_round(void **state)
{
    (void)state;
    trial t;
    trial_setting setting = range_on(16);
    trial_open(&t, &setting, NULL);
    trial_add(&t, 7, 1);
    trial_add(&t, UINT64_MAX / 2 + 1000, 2);
    trial_run(&t, OP_INSERT);
    trial_draw(&t, OP_PREDECESSOR, KEYS_MIXED, 500);
    trial_add(&t, UINT64_MAX / 2 + 999, 0);
    trial_add(&t, UINT64_MAX, 0);
    assert_int_equal(trial_measure(&t, OP_PREDECESSOR).launches, 1);
    trial_close(&t);
}

/* 8 bytes out and 16 back for each query and for the module's greatest pair, and three headers. */
static void predecessor_traffic_follows_the_busiest_module(void **state)
{
    (void)state;
    const uint64_t modules = 16, queries = 1000, busiest_bytes = 24 * (queries + 1) + 24;
    trial t;
    trial_setting setting = range_on(modules);
    trial_open(&t, &setting, NULL);
    trial_run_drawn(&t, OP_INSERT, KEYS_UNIFORM, 1000);
    trial_draw(&t, OP_PREDECESSOR, KEYS_ONE_GAP, queries);
    pim_stats stats = trial_measure(&t, OP_PREDECESSOR);
    assert_int_equal(stats.io_time_bytes, busiest_bytes);
    assert_int_equal(stats.link_bytes, modules * busiest_bytes);
    trial_close(&t);
}

static void keys_go_where_the_cuts_say(void **state)
{
    (void)state;
    trial t;
    trial_setting setting = range_on(3);
    setting.options.cuts = (const uint64_t[]){100, 200};
    trial_open(&t, &setting, NULL);
    const uint64_t keys[] = {99, 100, 199, 200};
    const size_t owners[] = {0, 1, 1, 2};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        uint64_t bytes[3];
        trial_add(&t, keys[i], 0);
        trial_measure(&t, OP_GET);
        assert_int_equal(PIM_ModuleLoads(t.machine, bytes, NULL), PIM_OK);
        for (size_t m = 0; m < 3; m++)
            assert_true(m == owners[i] || bytes[m] < bytes[owners[i]]);
    }
    trial_close(&t);
}

static void cuts_that_descend_are_refused(void **state)
{
    (void)state;
    trial t;
    trial_setting setting = range_on(3);
    setting.options.cuts = (const uint64_t[]){200, 199};
    trial_open_machine(&t, &setting, NULL);
    pim_message why;
    assert_int_equal(pimtree_open(t.machine, &setting.options, &t.index, &why), PIM_ERROR_ARGUMENT);
    assert_contains(why.text, "cuts must ascend");
    trial_close(&t);
}

/* A pair cell, a third of an express cell and a bucket make 36 bytes. */
static void a_module_holds_its_share_of_500m_keys(void **state)
{
    (void)state;
    const size_t share = 500000000 / 2048;
    trial t;
    trial_setting setting = range_on(1);
    trial_open(&t, &setting, NULL);
    trial_run_drawn(&t, OP_INSERT, KEYS_UNIFORM, share);
    assert_in_range(trial_describe(&t).mram_bytes, 35 * share, 37 * share);
    trial_close(&t);
}

/* The local hash, which sets buckets and heights, must use all the bits of a key. */
static void structured_keys_cost_no_more_than_random_ones(void **state)
{
    (void)state;
    const key_shape shapes[] = {KEYS_UNIFORM, KEYS_LOWEST, KEYS_TOP_BITS};
    pim_stats gets[3], searches[3];
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        trial t;
        trial_setting setting = range_on(1);
        setting.keys = 20000;
        trial_open(&t, &setting, NULL);
        trial_run_drawn(&t, OP_INSERT, shapes[i], setting.keys);
        trial_draw(&t, OP_GET, KEYS_INSERTED, 2000);
        gets[i] = trial_measure(&t, OP_GET);
        trial_draw(&t, OP_PREDECESSOR, KEYS_INSERTED, 2000);
        searches[i] = trial_measure(&t, OP_PREDECESSOR);
        trial_close(&t);
        assert_true(gets[i].pim_time_cycles < gets[0].pim_time_cycles * 5 / 4);
        assert_true(searches[i].pim_time_cycles < searches[0].pim_time_cycles * 3 / 2);
    }
}

int main(void)
{
    seed = test_seed();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_point_operation_takes_one_round),
        cmocka_unit_test(a_predecessor_in_an_earlier_module_costs_no_round),
        cmocka_unit_test(predecessor_traffic_follows_the_busiest_module),
        cmocka_unit_test(keys_go_where_the_cuts_say),
        cmocka_unit_test(cuts_that_descend_are_refused),
        cmocka_unit_test(a_module_holds_its_share_of_500m_keys),
        cmocka_unit_test(structured_keys_cost_no_more_than_random_ones),
    };
    trial_setting odd_cuts = range_on(9);
    odd_cuts.name = "range with empty ranges";
    odd_cuts.options.cuts =
        (const uint64_t[]){0, 1, 300, 300, 301, UINT64_MAX / 3 + 500000, UINT64_MAX, UINT64_MAX};
    return cmocka_run_group_tests(tests, NULL, NULL) ||
           conformance_run(odd_cuts, CONFORM_MEANING, seed);
}
