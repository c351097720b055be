/* Pipelining against schedules worked out on paper. */
#include "tests/support/test.h"

#include "experiments/measure/timeline.h"

#include <math.h>

#define HOST(s)                                                                                    \
    {                                                                                              \
        PIM_EVENT_HOST, s, 0                                                                       \
    }
#define ROUND(link_s, launch_s)                                                                    \
    {PIM_EVENT_SCATTER, link_s, 8}, {PIM_EVENT_LAUNCH, launch_s, 0},                               \
    {                                                                                              \
        PIM_EVENT_GATHER, link_s, 8                                                                \
    }

/* `kinds` has a q for each query batch and a c for each change. All have the same events. */
static double saved_s(const char *kinds, const pim_event *events, size_t count)
{
    timeline t;
    timeline_open(&t, NULL);
    for (; *kinds; kinds++) {
        for (size_t i = 0; i < count; i++)
            timeline_record(&t, &events[i]);
        assert_int_equal(timeline_end_batch(&t, "batch", *kinds == 'q', NULL), PIM_OK);
    }
    return timeline_close(&t);
}

#define SAVED_S(kinds, events) saved_s(kinds, events, COUNT_OF(events))

static void the_shorter_of_host_work_and_launch_is_hidden(void **state)
{
    (void)state;
    const pim_event host_bound[] = {HOST(5), ROUND(1, 3)}, module_bound[] = {HOST(2), ROUND(1, 7)};
    assert_true(SAVED_S("qqqqqq", host_bound) == 5 * 3);
    assert_true(SAVED_S("qqqqqq", module_bound) == 5 * 2);
}

static void transfers_overlap_nothing(void **state)
{
    (void)state;
    const pim_event no_launch[] = {HOST(5), ROUND(4, 0)}, no_host[] = {ROUND(4, 3), ROUND(1, 2)};
    assert_true(SAVED_S("qqqq", no_launch) == 0);
    assert_true(SAVED_S("qqqq", no_host) == 0);
}

static void changes_and_lone_batches_run_alone(void **state)
{
    (void)state;
    const pim_event events[] = {HOST(5), ROUND(1, 3)};
    assert_true(SAVED_S("q", events) == 0);
    assert_true(SAVED_S("cccc", events) == 0);
    assert_true(SAVED_S("qcqcq", events) == 0);
    assert_true(SAVED_S("qqcqq", events) == 2 * 3);
}

static void no_more_is_saved_than_either_resource_spends(void **state)
{
    (void)state;
    uint64_t random = test_seed();
    for (int trial = 0; trial < 1000; trial++) {
        double s[6];
        for (size_t i = 0; i < COUNT_OF(s); i++)
            s[i] = (double)(1 + random_next(&random) % 20);
        const pim_event events[] = {HOST(s[0]), ROUND(s[1], s[2]), HOST(s[3]), ROUND(1, s[4]),
                                    HOST(s[5])};
        double saved = SAVED_S("qqqqq", events);
        assert_true(saved > 0 && saved <= 5 * fmin(s[0] + s[3] + s[5], s[2] + s[4]));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_shorter_of_host_work_and_launch_is_hidden),
        cmocka_unit_test(transfers_overlap_nothing),
        cmocka_unit_test(changes_and_lone_batches_run_alone),
        cmocka_unit_test(no_more_is_saved_than_either_resource_spends),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
