/* The link's model against closed formulas. */
#include "tests/support/test.h"

#include <math.h>

#include "experiments/calibration/calibration.h"
#include "sim/machine/link.h"

#define assert_near(value, wanted) assert_true(fabs((value) / (wanted)-1) < 1e-9)

/* A full rank takes a second a byte, or two past the first 100. The bus is no limit. */
static const pim_profile plain = {.rank_modules = 64,
                                  .rank_threads = 4,
                                  .thread_rate_share = 0.5,
                                  .idle_lane_share = 0.5,
                                  .link_send_s = 1,
                                  .link_receive_s = 2,
                                  .link_cached_bytes = 100,
                                  .rank_send_bytes_per_s = 64,
                                  .rank_send_uncached_bytes_per_s = 32,
                                  .rank_receive_bytes_per_s = 64,
                                  .rank_receive_uncached_bytes_per_s = 32,
                                  .bus_send_bytes_per_s = 1e15,
                                  .bus_send_uncached_bytes_per_s = 1e15,
                                  .bus_receive_bytes_per_s = 1e15,
                                  .bus_receive_uncached_bytes_per_s = 1e15,
                                  .wram_transfer_s = 3,
                                  .wram_send_bytes_per_s = 8,
                                  .wram_receive_bytes_per_s = 4};

static void a_rank_has_a_ramp_and_a_cache(void **state)
{
    (void)state;
    pim_profile p = plain;
    assert_near(pim_link_transfer_s(&p, PIM_EVENT_SCATTER, 64, 100), 1 + 100);
    assert_near(pim_link_transfer_s(&p, PIM_EVENT_SCATTER, 64, 108), 1 + 100 + 2 * 8);
    assert_near(pim_link_transfer_s(&p, PIM_EVENT_BROADCAST, 64, 108), 1 + 108);
    p.rank_ramp_bytes = 100;
    assert_near(pim_link_transfer_s(&p, PIM_EVENT_SCATTER, 64, 100), 1 + 2 * 100);
}

static void part_of_a_rank_is_as_slow_as_its_busiest_thread(void **state)
{
    (void)state;
    const double receive_s[][2] = {{1, 25}, {8, 25}, {9, 50}, {32, 50}, {33, 62.5}, {57, 100}};
    for (size_t i = 0; i < COUNT_OF(receive_s); i++)
        assert_near(pim_link_transfer_s(&plain, PIM_EVENT_GATHER, (uint32_t)receive_s[i][0], 100),
                    2 + receive_s[i][1]);
    assert_near(pim_link_transfer_s(&plain, PIM_EVENT_SCATTER, 2, 100), 1 + 25 * (2 + 6 * 0.5) / 8);
}

static void ranks_queue_for_the_bus(void **state)
{
    (void)state;
    pim_profile p = plain;
    assert_near(pim_link_transfer_s(&p, PIM_EVENT_SCATTER, 2048, 100), 1 + 100);
    /* With 75 s by itself and 25 s on the bus, the other rank is there a quarter of the time. */
    p.bus_send_bytes_per_s = 256;
    assert_near(pim_link_transfer_s(&p, PIM_EVENT_SCATTER, 64, 100), 1 + 100);
    assert_near(pim_link_transfer_s(&p, PIM_EVENT_SCATTER, 128, 100), 1 + 100 + 25 / 4.0);
    assert_near(pim_link_transfer_s(&p, PIM_EVENT_SCATTER, 2048, 100), 1 + 32 * 25);
    p.bus_send_bytes_per_s = 32;
    assert_near(pim_link_transfer_s(&p, PIM_EVENT_SCATTER, 192, 100), 1 + 3 * 200);
}

static void more_modules_never_take_less_time(void **state)
{
    (void)state;
    const pim_event_kind kinds[] = {PIM_EVENT_SCATTER, PIM_EVENT_GATHER};
    const double rounding = 1 - 1e-12;
    pim_profile p;
    assert_int_equal(pim_profile_resolve(&(pim_config){0}, &p, NULL), PIM_OK);
    for (size_t bytes = 8; bytes < 4 << 20; bytes *= 8)
        for (uint32_t modules = 1; modules < 2560; modules++)
            for (size_t i = 0; i < COUNT_OF(kinds); i++)
                assert_true(pim_link_transfer_s(&p, kinds[i], modules, bytes) * rounding <=
                            pim_link_transfer_s(&p, kinds[i], modules + 1, bytes));
}

static double wram_s(pim_event_kind kind, uint32_t modules)
{
    return pim_link_copy_s(&plain, &(pim_transfer){.kind = kind, .longest_bytes = 10}, modules);
}

static void wram_goes_a_line_at_a_time(void **state)
{
    (void)state;
    assert_near(wram_s(PIM_EVENT_SCATTER, 8), 3 + 10);
    assert_near(wram_s(PIM_EVENT_SCATTER, 9), 3 + 20);
    assert_near(wram_s(PIM_EVENT_GATHER, 2048), 3 + 8 * 20);
    assert_near(wram_s(PIM_EVENT_BROADCAST, 2048), 3 + 10);
}

/* PrIM's VA sends its arguments and two vectors, and receives a third. Its timers are from
 * VIA-Research/uPIMulator. */
static void the_kaist_profile_is_near_its_machine(void **state)
{
    (void)state;
    static const struct {
        uint32_t modules, elements;
        double send_ms, receive_ms;
    } rows[] = {{1, 2097152, 29.99, 76.86}, {4, 524288, 1.617, 4.61},   {4, 4194304, 26.57, 42.28},
                {16, 524288, 1.908, 3.266}, {16, 4194304, 18.15, 20.6}, {64, 524288, 1.017, 1.555},
                {64, 4194304, 7.804, 10.14}};
    calibration_error error = {0};
    pim_profile p;
    assert_int_equal(pim_profile_resolve(&(pim_config){.machine = "kaist"}, &p, NULL), PIM_OK);
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        uint32_t modules = rows[i].modules;
        size_t bytes = sizeof(uint32_t) * rows[i].elements / modules;
        pim_transfer arguments = {PIM_EVENT_SCATTER, .longest_bytes = 12};
        double send_s = pim_link_copy_s(&p, &arguments, modules) +
                        2 * pim_link_transfer_s(&p, PIM_EVENT_SCATTER, modules, bytes);
        double receive_s = pim_link_transfer_s(&p, PIM_EVENT_GATHER, modules, bytes);
        calibration_error_add(&error, 1e3 * send_s, rows[i].send_ms);
        calibration_error_add(&error, 1e3 * receive_s, rows[i].receive_ms);
    }
    print_message("mean error %.1f%%, worst %.1f%%\n", 100 * error.mean, 100 * error.worst);
    assert_true(error.mean <= 0.25);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_rank_has_a_ramp_and_a_cache),
        cmocka_unit_test(part_of_a_rank_is_as_slow_as_its_busiest_thread),
        cmocka_unit_test(ranks_queue_for_the_bus),
        cmocka_unit_test(more_modules_never_take_less_time),
        cmocka_unit_test(wram_goes_a_line_at_a_time),
        cmocka_unit_test(the_kaist_profile_is_near_its_machine),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
