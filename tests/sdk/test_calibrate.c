/* Calibrating on the simulator recovers the profile that it was running. */
#include "tests/support/test.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "experiments/calibration/twin.h"
#include "sim/machine/link.h"

#define assert_within_5_percent(found, wanted) assert_close(found, wanted, #found)

static twin result;

static void assert_close(double found, double wanted, const char *what)
{
    if (!(fabs(found - wanted) <= 0.05 * wanted))
        fail_msg("%s is %g, not %g", what, found, wanted);
}

/* By way of the file that a user would get. */
static pim_profile calibrated(pim_config config)
{
    pim_message why;
    if (twin_make(config, true, &result, &why) != PIM_OK)
        fail_msg("%s", why.text);
    test_path path = test_temporary_path();
    FILE *out = fdopen(mkstemp(path.text), "w");
    assert_non_null(out);
    twin_write_profile(&result, out);
    assert_int_equal(fclose(out), 0);
    pim_profile profile;
    if (pim_profile_resolve(&(pim_config){.machine = path.text}, &profile, &why) != PIM_OK)
        fail_msg("%s", why.text);
    return profile;
}

static double dma_busy_cycles(const pim_profile *p, double bytes)
{
    return fmax(p->dma_busy_cycles + p->dma_busy_cycles_per_byte * bytes,
                p->dma_stream_cycles_per_byte * bytes);
}

/* At sizes that were not measured. */
static void assert_same_link(const pim_profile *found, const pim_profile *wanted, uint32_t modules)
{
    assert_within_5_percent(pim_link_launch_s(found, modules), pim_link_launch_s(wanted, modules));
    assert_within_5_percent(pim_link_load_s(found, modules), pim_link_load_s(wanted, modules));
    const pim_event_kind kinds[] = {PIM_EVENT_BROADCAST, PIM_EVENT_SCATTER, PIM_EVENT_GATHER};
    for (size_t bytes = 24; bytes < 16 << 20; bytes *= 3)
        for (size_t i = 0; i < 2 * COUNT_OF(kinds); i++) {
            pim_transfer t = {kinds[i / 2], i % 2 ? PIM_MRAM_BASE : 0, .longest_bytes = bytes};
            assert_within_5_percent(pim_link_copy_s(found, &t, modules),
                                    pim_link_copy_s(wanted, &t, modules));
        }
}

static void assert_recovered(pim_config config)
{
    pim_profile wanted, found = calibrated(config);
    assert_int_equal(pim_profile_resolve(&config, &wanted, NULL), PIM_OK);
    assert_within_5_percent(found.clock_hz, wanted.clock_hz);
    assert_true(found.pipeline_cycles == wanted.pipeline_cycles);
    assert_true(found.wram_bytes == wanted.wram_bytes);
    assert_within_5_percent(found.dma_latency_cycles, wanted.dma_latency_cycles);
    assert_within_5_percent(found.dma_latency_cycles_per_byte, wanted.dma_latency_cycles_per_byte);
    for (int bytes = 8; bytes <= 2048; bytes += 120)
        assert_within_5_percent(dma_busy_cycles(&found, bytes), dma_busy_cycles(&wanted, bytes));
    for (uint32_t modules = 1; modules <= config.modules; modules += 1 + modules / 2)
        assert_same_link(&found, &wanted, modules);
}

/* Each constant that can be measured is from a third to three times its usual value. */
static void a_changed_profile_is_recovered(void **state)
{
    (void)state;
    static const char *const prefixes[] = {"clock", "dma_",          "launch_s", "launch_rank",
                                           "load_", "link_",         "rank_r",   "rank_s",
                                           "bus_",  "wram_transfer", "wram_s",   "wram_r"};
    static char texts[64][80];
    const char *overrides[64] = {"pipeline_cycles=14", "launch_parallel_ranks=5",
                                 "thread_rate_share=0.35", "idle_lane_share=0.8"};
    size_t count = 4;
    uint64_t seed = test_seed();
    pim_profile usual;
    pim_constant c;
    assert_int_equal(pim_profile_resolve(&(pim_config){0}, &usual, NULL), PIM_OK);
    for (size_t i = 0; pim_profile_entry(&usual, i, &c); i++)
        for (size_t j = 0; j < COUNT_OF(prefixes); j++) {
            if (strncmp(c.key, prefixes[j], strlen(prefixes[j])) != 0)
                continue;
            double power = (double)scale_below(random_next(&seed), 201) / 100 - 1;
            (void)snprintf(texts[count], sizeof *texts, "%s=%g", c.key, c.value * pow(3, power));
            overrides[count] = texts[count];
            count++;
        }
    assert_recovered(
        (pim_config){.modules = 1024, .overrides = overrides, .override_count = count});
}

static void one_rank_leaves_the_bus_as_it_was_given(void **state)
{
    (void)state;
    assert_recovered((pim_config){.modules = 60, .machine = "direct"});
    assert_true(result.fitted.bus_send_bytes_per_s == 0 && result.fitted.link_send_s == 1);
    assert_true(result.profile.bus_send_bytes_per_s == 30e9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_changed_profile_is_recovered),
        cmocka_unit_test(one_rank_leaves_the_bus_as_it_was_given),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
