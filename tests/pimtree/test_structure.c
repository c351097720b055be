/* What sets PIM-tree apart from any correct index: its shape, its rounds and its balance. */
#include <stdlib.h>

#include <pimtree.h>

#include "tests/support/test.h"

typedef struct fixture {
    pim_machine *machine;
    pimtree *index;
    uint64_t *keys; /* those loaded, then as many again that are not */
    pimtree_answer *answers;
    size_t count;
} fixture;

static fixture load(uint32_t modules, pimtree_options options, size_t count)
{
    fixture f = {.keys = test_array(2 * count, sizeof *f.keys),
                 .answers = test_array(count, sizeof *f.answers),
                 .count = count};
    uint64_t seed = 1;
    for (size_t i = 0; i < 2 * count; i++)
        f.keys[i] = random_next(&seed);
    assert_int_equal(PIM_Open(&(pim_config){.modules = modules}, &f.machine, NULL), PIM_OK);
    assert_int_equal(pimtree_open(f.machine, &options, &f.index, NULL), PIM_OK);
    assert_int_equal(pimtree_insert(f.index, f.keys, f.keys, count), PIM_OK);
    assert_int_equal(PIM_ResetStats(f.machine), PIM_OK);
    return f;
}

static void unload(fixture *f)
{
    pimtree_close(f->index);
    PIM_Close(f->machine);
    free(f->keys);
    free(f->answers);
}

/* The statistics of the call whose outcome this is. */
static pim_stats cost(fixture *f, pim_error outcome)
{
    pim_stats stats;
    assert_int_equal(outcome, PIM_OK);
    assert_int_equal(PIM_Stats(f->machine, &stats), PIM_OK);
    assert_int_equal(PIM_ResetStats(f->machine), PIM_OK);
    return stats;
}

static pimtree_info describe(fixture *f)
{
    pimtree_info info;
    cost(f, pimtree_describe(f->index, &info));
    return info;
}

static void levels_follow_the_formulas(void **state)
{
    (void)state;
    const uint32_t cases[][4] = {/* P, B, L1, L2 */
                                 {1, 16, 1, 1},    {256, 16, 1, 1},  {257, 16, 1, 2},
                                 {2048, 16, 1, 2}, {4, 2, 1, 1},     {5, 2, 2, 1},
                                 {16, 2, 2, 2},    {17, 2, 3, 2},    {256, 4, 1, 3},
                                 {257, 4, 2, 3},   {16384, 2, 4, 10}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        fixture f = load(cases[i][0], (pimtree_options){.fanout = cases[i][1]}, 0);
        pimtree_info info = describe(&f);
        assert_int_equal(info.l1_levels, cases[i][2]);
        assert_int_equal(info.l2_levels, cases[i][3]);
        unload(&f);
    }
}

static void options_out_of_range_are_refused(void **state)
{
    (void)state;
    const pimtree_options wrong[] = {
        {.fanout = 1}, {.fanout = 65}, {.no_shadow = true, .lazy_shadow = true}};
    const char *causes[] = {"2 to 64", "2 to 64", "lazy"};
    fixture f = load(1, (pimtree_options){0}, 0);
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        pimtree *index;
        pim_message why;
        assert_int_equal(pimtree_open(f.machine, &wrong[i], &index, &why), PIM_ERROR_ARGUMENT);
        assert_null(index);
        assert_contains(why.text, causes[i]);
    }
    assert_int_equal(pimtree_delete(f.index, f.keys, PIMTREE_MAX_BATCH + 1), PIM_ERROR_ARGUMENT);
    assert_contains(pimtree_message(f.index).text, "250000000");
    assert_int_equal(pimtree_delete(f.index, NULL, 1), PIM_ERROR_ARGUMENT);
    unload(&f);
}

static void the_program_fits_both_chips_with_a_tenth_of_iram_to_spare(void **state)
{
    (void)state;
    const char *chips[] = {"v1A", "v1B"}, *less_iram = "iram_instructions=3571"; /* of 3968 */
    for (size_t i = 0; i < COUNT_OF(chips); i++) {
        pim_config config = {
            .modules = 1, .machine = chips[i], .overrides = &less_iram, .override_count = 1};
        pim_machine *machine;
        pimtree *index = NULL;
        pim_message why;
        if (PIM_Open(&config, &machine, &why) || pimtree_open(machine, NULL, &index, &why))
            fail_msg("%s", why.text);
        pimtree_close(index);
        PIM_Close(machine);
    }
}

/* At P = 64 and B = 4, as on the paper's machine, L1 has one level and L2 two. */
static void uniform_batches_take_the_stated_rounds(void **state)
{
    (void)state;
    enum { BATCH = 300 };
    for (int no_shadow = 0; no_shadow < 2; no_shadow++) {
        fixture f = load(
            64, (pimtree_options){.fanout = 4, .threshold = 16, .no_shadow = no_shadow}, 60000);
        const uint64_t *fresh = f.keys + f.count;
        uint64_t rights[BATCH];
        pimtree_scans scans;
        for (size_t i = 0; i < BATCH; i++)
            rights[i] = fresh[i] + 1000;
        assert_int_equal(cost(&f, pimtree_get(f.index, f.keys, BATCH, f.answers)).launches, 1);
        assert_int_equal(cost(&f, pimtree_update(f.index, f.keys, fresh, BATCH, NULL)).launches, 1);
        assert_int_equal(cost(&f, pimtree_predecessor(f.index, fresh, BATCH, f.answers)).launches,
                         4 + no_shadow);
        assert_int_equal(cost(&f, pimtree_insert(f.index, fresh, fresh, BATCH)).launches, 5);
        assert_int_equal(cost(&f, pimtree_scan(f.index, fresh, rights, BATCH, &scans)).launches,
                         4 + no_shadow);
        pim_stats deletion = cost(&f, pimtree_delete(f.index, fresh, BATCH));
        assert_true(deletion.launches == 5 && deletion.loads == 0);
        pimtree_info info = describe(&f);
        assert_true(no_shadow ? info.shadow_bytes == 0 : info.shadow_bytes > info.l2_bytes / 4);
        pimtree_scans_free(&scans);
        unload(&f);
    }
}

static double one_gap_against_uniform(uint32_t threshold)
{
    enum { BATCH = 20000 };
    fixture f = load(64, (pimtree_options){.fanout = 4, .threshold = threshold}, 60000);
    uint64_t *queries = f.keys + f.count;
    pim_stats uniform = cost(&f, pimtree_predecessor(f.index, queries, BATCH, f.answers));
    for (size_t i = 0; i < BATCH; i++)
        queries[i] = f.keys[0] + i;
    pim_stats skewed = cost(&f, pimtree_predecessor(f.index, queries, BATCH, f.answers));
    unload(&f);
    return (double)skewed.io_time_bytes / (double)uniform.io_time_bytes;
}

static void pulling_is_what_keeps_a_skewed_batch_balanced(void **state)
{
    (void)state;
    assert_true(one_gap_against_uniform(0) < 1);
    assert_true(one_gap_against_uniform(UINT32_MAX) > 10);
}

static void lazy_shadows_keep_fewer_than_p_log_p_nodes_unfinished(void **state)
{
    (void)state;
    fixture f = load(32, (pimtree_options){.fanout = 4, .lazy_shadow = true}, 30000);
    for (size_t first = 0; first < f.count; first += 6000) {
        const uint64_t *fresh = f.keys + f.count + first;
        cost(&f, pimtree_insert(f.index, fresh, fresh, 6000));
        cost(&f, pimtree_delete(f.index, f.keys + first, 6000));
        assert_in_range(describe(&f).unfinished_nodes, 1, 32 * 5 - 1);
        cost(&f, pimtree_check(f.index));
    }
    unload(&f);
}

static void lookups_cost_the_same_after_a_bulk_load_as_after_inserts(void **state)
{
    (void)state;
    enum { KEYS = 10000, BATCH = 500 };
    static uint64_t shuffled[KEYS], ascending[KEYS];
    static pimtree_answer answers[BATCH];
    for (uint64_t i = 0; i < KEYS; i++)
        ascending[i] = i, shuffled[i] = i * 6181 % KEYS;
    fixture f[2] = {load(1, (pimtree_options){0}, 0), load(1, (pimtree_options){0}, 0)};
    /* One batch would not do, as it is sorted. */
    for (size_t i = 0; i < KEYS; i += BATCH)
        cost(&f[0], pimtree_insert(f[0].index, shuffled + i, shuffled + i, BATCH));
    cost(&f[1], pimtree_load(f[1].index, ascending, ascending, KEYS, 0));
    uint64_t cycles[2] = {0};
    for (size_t i = 0; i < 2; i++) {
        for (const uint64_t *keys = shuffled; keys < shuffled + KEYS; keys += BATCH) {
            cycles[i] += cost(&f[i], pimtree_get(f[i].index, keys, BATCH, answers)).pim_time_cycles;
            cycles[i] +=
                cost(&f[i], pimtree_update(f[i].index, keys, keys, BATCH, NULL)).pim_time_cycles;
        }
        unload(&f[i]);
    }
    assert_in_range(cycles[1], cycles[0] * 97 / 100, cycles[0] * 103 / 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(levels_follow_the_formulas),
        cmocka_unit_test(options_out_of_range_are_refused),
        cmocka_unit_test(the_program_fits_both_chips_with_a_tenth_of_iram_to_spare),
        cmocka_unit_test(uniform_batches_take_the_stated_rounds),
        cmocka_unit_test(pulling_is_what_keeps_a_skewed_batch_balanced),
        cmocka_unit_test(lazy_shadows_keep_fewer_than_p_log_p_nodes_unfinished),
        cmocka_unit_test(lookups_cost_the_same_after_a_bulk_load_as_after_inserts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
