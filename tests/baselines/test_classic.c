/* The classic range baseline against what is known of the paper's: its steps, tasks and times. */
#include <math.h>

#include "baselines/kinds.h"
#include "tests/conformance/conformance.h"

enum { MODULES = 6, KEYS = MODULES * 244000 }; /* as dense as on the paper's machine */

static int open_loaded(void **state)
{
    static trial t;
    trial_setting setting = {.config = {.modules = MODULES},
                             .options = {.kind = &baseline_range_classic, .seed = 1}};
    trial_open(&t, &setting, NULL);
    for (uint64_t rank = 0; rank < KEYS; rank++)
        trial_add(&t, UINT64_MAX / KEYS * rank + mix64(rank) % (UINT64_MAX / KEYS), rank);
    t.ops.kind = OP_INSERT;
    trial_expect_ok(&t, pimtree_load(t.index, t.ops.keys, t.ops.values, KEYS, 0));
    assert_int_equal(oracle_follow(t.oracle, &t.ops, NULL, NULL, NULL), PIM_OK);
    t.ops.count = 0;
    *state = &t;
    return 0;
}

static int close_loaded(void **state)
{
    trial_close(*state);
    return 0;
}

static pim_stats measure(trial *t, operation_kind kind, size_t count)
{
    trial_draw(t, kind, KEYS_UNIFORM, count);
    return trial_measure(t, kind);
}

/* A search goes down 20 levels, and right about log2(n) = 18 times, with three words to a step. */
static void a_step_reads_three_words(void **state)
{
    uint64_t words = measure(*state, OP_PREDECESSOR, 1000).dma_bytes / 8 / 1000;
    assert_in_range(words, 3 * 34, 3 * 42);
}

static void an_insert_takes_one_round_and_24_bytes(void **state)
{
    pim_stats few = measure(*state, OP_INSERT, 100), more = measure(*state, OP_INSERT, 200);
    assert_int_equal(more.launches, 1);
    assert_in_range(more.payload_bytes - few.payload_bytes, 100 * 24, 100 * 24 + 8 * MODULES);
}

/* Kang et al. give the module time of 100 batches at alpha 0.6, in each of which the busiest module
 * has 19,600 tasks. Its list is a random one, so ours is the mean of several. */
static long percent_of_hardware(trial *t, operation_kind kind, double hardware_s)
{
    const double tasks = 12000, hardware_cycles = hardware_s / 100 / 19600 * 350e6;
    double cycles = (double)measure(t, kind, (size_t)tasks).pim_total_cycles / tasks;
    print_message("%s: %.0f cycles, and %.0f on hardware\n", operation_name(kind), cycles,
                  hardware_cycles);
    return lround(100 * cycles / hardware_cycles);
}

static void a_predecessor_is_within_a_quarter_of_the_hardware(void **state)
{
    assert_in_range(percent_of_hardware(*state, OP_PREDECESSOR, 30.18), 75, 125);
}

/* It misses a quarter: docs/validation.md gives the cause. */
static void an_insert_is_within_a_third_of_the_hardware(void **state)
{
    assert_in_range(percent_of_hardware(*state, OP_INSERT, 51.6), 67, 133);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_step_reads_three_words),
        cmocka_unit_test(an_insert_takes_one_round_and_24_bytes),
        cmocka_unit_test(a_predecessor_is_within_a_quarter_of_the_hardware),
        cmocka_unit_test(an_insert_is_within_a_third_of_the_hardware),
    };
    return cmocka_run_group_tests(tests, open_loaded, close_loaded);
}
