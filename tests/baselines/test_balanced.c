/* Jump-Push and push-pull stay balanced under skew, and differ as the paper says. */
#include "baselines/kinds.h"
#include "tests/conformance/conformance.h"

enum { MODULES = 32, LEVELS = 5, KEYS = 20000, QUERIES = 8000 };

static uint64_t seed;

static void open_loaded(trial *t, const pimtree_kind *kind)
{
    trial_setting setting = {.config = {.modules = MODULES, .seed = seed},
                             .options = {.kind = kind, .seed = seed}};
    trial_open(t, &setting, NULL);
    trial_run_drawn(t, OP_INSERT, KEYS_UNIFORM, KEYS);
}

static pim_stats measure(trial *t, operation_kind kind, key_shape shape)
{
    trial_draw(t, kind, shape, QUERIES);
    return trial_measure(t, kind);
}

/* Pushing every query of a batch to one node would move 20 bytes for each, on each level. */
static void skew_costs_no_more_than_uniform_keys(void **state)
{
    trial t;
    open_loaded(&t, *state);
    const operation_kind kinds[] = {OP_GET, OP_PREDECESSOR, OP_INSERT};
    const key_shape skews[] = {KEYS_ONE_GAP, KEYS_FEW};
    for (size_t k = 0; k < COUNT_OF(kinds); k++) {
        uint64_t uniform_bytes = measure(&t, kinds[k], KEYS_UNIFORM).io_time_bytes;
        assert_true(uniform_bytes < (uint64_t)20 * QUERIES * LEVELS / 2);
        for (size_t s = 0; s < COUNT_OF(skews); s++)
            assert_true(measure(&t, kinds[k], skews[s]).io_time_bytes < 2 * uniform_bytes);
    }
    assert_true(measure(&t, OP_PREDECESSOR, KEYS_ONE_GAP).io_time_bytes <
                (uint64_t)20 * QUERIES * LEVELS / 2);
    trial_close(&t);
}

static void jump_push_pays_in_rounds(void **state)
{
    (void)state;
    trial jumping, pulling;
    open_loaded(&jumping, &baseline_jump_push);
    open_loaded(&pulling, &baseline_push_pull);
    uint64_t pull_rounds = measure(&pulling, OP_PREDECESSOR, KEYS_UNIFORM).launches;
    assert_in_range(pull_rounds, LEVELS + 2, 10 * LEVELS);
    assert_true(measure(&jumping, OP_PREDECESSOR, KEYS_UNIFORM).launches > 3 * pull_rounds);
    assert_int_equal(measure(&jumping, OP_GET, KEYS_INSERTED).launches, 1);
    assert_int_equal(measure(&jumping, OP_UPDATE, KEYS_INSERTED).launches, 1);
    trial_close(&jumping);
    trial_close(&pulling);
}

/* One key in P reaches the upper part, where it takes 4/3 cells in each of P modules. */
static void the_upper_part_takes_about_a_cell_for_each_key(void **state)
{
    (void)state;
    trial t;
    open_loaded(&t, &baseline_push_pull);
    pimtree_info info = trial_describe(&t);
    assert_int_equal(info.l2_levels, LEVELS);
    assert_in_range(info.replicated_bytes, 26 * KEYS, 38 * KEYS);
    assert_in_range(info.mram_bytes - info.replicated_bytes, 72 * KEYS, 77 * KEYS);
    trial_close(&t);
}

static void a_whole_scan_takes_far_fewer_rounds_than_keys(void **state)
{
    (void)state;
    trial t;
    open_loaded(&t, &baseline_push_pull);
    trial_add(&t, 0, UINT64_MAX);
    assert_true(trial_measure(&t, OP_SCAN).launches < KEYS / 20);
    trial_add(&t, 0, KEYS / 2);
    assert_true(trial_measure(&t, OP_SCAN_COUNT).launches < KEYS / 5);
    trial_close(&t);
}

int main(void)
{
    seed = test_seed();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(skew_costs_no_more_than_uniform_keys,
                                  (void *)&baseline_jump_push),
        cmocka_unit_test_prestate(skew_costs_no_more_than_uniform_keys,
                                  (void *)&baseline_push_pull),
        cmocka_unit_test(jump_push_pays_in_rounds),
        cmocka_unit_test(the_upper_part_takes_about_a_cell_for_each_key),
        cmocka_unit_test(a_whole_scan_takes_far_fewer_rounds_than_keys),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
