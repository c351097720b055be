/* The model stays close to the published measurements. */
#include "experiments/calibration/calibration.h"
#include "tests/support/test.h"

static void errors_are_within_their_bounds(void **state)
{
    (void)state;
    static calibration result;
    pim_message why;
    if (calibration_run(&result, &why) != PIM_OK)
        fail_msg("%s", why.text);
    assert_int_equal(result.count, 4 * 5 + 4 * 9 + 4 * 11 + 3 * 13 + 3);
    const struct {
        const char *group;
        double mean, worst;
    } bounds[] = {
        {"pipeline", 0.1, 0.25}, {"dma", 0.1, 0.25}, {"link", 0.1, 0.4}, {"fixed", 0.1, 0.25}};
    for (size_t i = 0; i < COUNT_OF(bounds); i++) {
        calibration_error error = calibration_error_of(&result, bounds[i].group);
        print_message("%-8s mean error %4.1f%%, worst %4.1f%%\n", bounds[i].group, 100 * error.mean,
                      100 * error.worst);
        assert_true(error.mean > 0 && error.mean <= bounds[i].mean);
        assert_true(error.worst <= bounds[i].worst);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(errors_are_within_their_bounds)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
