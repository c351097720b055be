/* What is particular to the UPMEM backend. Its machines come from through_upmem.c. */
#include "tests/support/test.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/sdk/report.h"

enum { MODULES = 200 };

static pim_machine *machine;

static pim_address address_of(const char *name)
{
    pim_symbol symbol;
    assert_int_equal(PIM_Symbol(machine, name, &symbol), PIM_OK);
    return symbol.address;
}

static int open_machine(void **state)
{
    (void)state;
    return PIM_Open(&(pim_config){.modules = MODULES}, &machine, NULL) ||
           PIM_Load(machine, SUM_PROGRAM);
}

static int close_machine(void **state)
{
    (void)state;
    PIM_Close(machine);
    return 0;
}

static void it_demands_hardware_unless_the_profile_names_a_backend(void **state)
{
    (void)state;
    const char *const profiles[] = {NULL, "", "regionMode=perf", "nobackend=simulator"};
    pim_config config = {.modules = 1, .backend = "upmem"};
    pim_machine *other;
    pim_message why;
    for (size_t i = 0; i < COUNT_OF(profiles); i++) {
        config.sdk_profile = profiles[i];
        assert_int_equal(PIM_Open(&config, &other, &why), PIM_ERROR_BACKEND);
        assert_contains(why.text, "demands backend=hw");
    }
    config.sdk_profile = "regionMode=perf,backend=simulator";
    assert_int_equal(PIM_Open(&config, &other, &why), PIM_OK);
    PIM_Close(other);
}

static void the_environment_cannot_pass_a_simulator_off_as_hardware(void **state)
{
    (void)state;
    const char *const profiles[] = {NULL, "backend=hw", "backend=simulator,backend=hw"};
    pim_config config = {.modules = 1, .backend = "upmem"};
    pim_machine *other;
    pim_message why;
    setenv("UPMEM_PROFILE", "backend=simulator", 1);
    for (size_t i = 0; i < COUNT_OF(profiles); i++) {
        config.sdk_profile = profiles[i];
        assert_int_equal(PIM_Open(&config, &other, &why), PIM_ERROR_BACKEND);
        assert_contains(why.text, "UPMEM_PROFILE is \"backend=simulator\"");
    }
    config.sdk_profile = NULL;
    setenv("UPMEM_PROFILE", "regionMode=safe", 1);
    setenv("PIMSIM_AS_HARDWARE", "1", 1);
    assert_int_equal(PIM_Open(&config, &other, &why), PIM_OK);
    PIM_Close(other);
    unsetenv("PIMSIM_AS_HARDWARE");
    unsetenv("UPMEM_PROFILE");
}

/* Scatters and gathers buffers of these lengths. Returns what the gather moved on the link. */
static uint64_t round_trip(const size_t lengths_bytes[MODULES])
{
    const uint64_t canary = 0x5afe5afe5afe5afe;
    uint64_t seed = test_seed(), *sent[MODULES], *received[MODULES];
    for (size_t m = 0; m < MODULES; m++) {
        size_t words = lengths_bytes[m] / 8;
        sent[m] = words ? test_array(words, 8) : NULL;
        for (size_t i = 0; i < words; i++)
            sent[m][i] = random_next(&seed);
        received[m] = test_array(words + 1, 8);
        received[m][words] = canary;
    }
    pim_address heap = address_of(PIM_MRAM_HEAP);
    assert_int_equal(PIM_Scatter(machine, (const void *const *)sent, lengths_bytes, heap), PIM_OK);
    assert_int_equal(PIM_Load(machine, SUM_PROGRAM), PIM_OK);
    uint64_t before_bytes = sdk_totals()->link_bytes;
    assert_int_equal(PIM_Gather(machine, (void *const *)received, lengths_bytes, heap), PIM_OK);
    for (size_t m = 0; m < MODULES; m++) {
        assert_true(!sent[m] || memcmp(sent[m], received[m], lengths_bytes[m]) == 0);
        assert_int_equal(received[m][lengths_bytes[m] / 8], canary);
        free(sent[m]);
        free(received[m]);
    }
    return sdk_totals()->link_bytes - before_bytes;
}

static void padding_overruns_no_buffer(void **state)
{
    (void)state;
    size_t lengths_bytes[MODULES];
    for (size_t m = 0; m < MODULES; m++)
        lengths_bytes[m] = 8 * (m % 5);
    assert_int_equal(round_trip(lengths_bytes), MODULES * 32);

    pim_stats stats;
    assert_int_equal(PIM_Stats(machine, &stats), PIM_OK);
    assert_int_equal(stats.link_bytes, 2 * MODULES * 32);
    assert_true(!stats.simulated && stats.time_link_s > 0 && stats.time_load_s > 0);
}

static void a_skewed_gather_takes_its_long_buffers_first(void **state)
{
    (void)state;
    enum { LONG_BYTES = 400000 };
    size_t lengths_bytes[MODULES] = {LONG_BYTES, LONG_BYTES - 8};
    for (size_t m = 2; m < MODULES; m++)
        lengths_bytes[m] = 8 + 8 * (m % 2);
    assert_int_equal(round_trip(lengths_bytes), 2 * LONG_BYTES + MODULES * 16);
}

static void a_rank_with_nothing_to_move_is_skipped(void **state)
{
    (void)state;
    const size_t lengths_bytes[MODULES] = {[3] = 16};
    assert_in_range(round_trip(lengths_bytes), 56 * 16, 64 * 16);
}

static void a_fault_names_its_module_and_a_load_recovers(void **state)
{
    (void)state;
    const uint32_t two = 2, zero = 0;
    const void *sources[MODULES] = {[130] = &two};
    const size_t lengths_bytes[MODULES] = {[130] = sizeof two};
    assert_int_equal(PIM_Broadcast(machine, &two, sizeof two, address_of("count")), PIM_OK);
    assert_int_equal(PIM_Scatter(machine, sources, lengths_bytes, address_of("crashes")), PIM_OK);
    assert_int_equal(PIM_Launch(machine), PIM_OK);
    assert_int_equal(PIM_Wait(machine), PIM_ERROR_FAULT);
    assert_contains(PIM_Message(machine), "module 130 faulted");

    const char *log;
    assert_int_equal(PIM_Broadcast(machine, &zero, sizeof zero, address_of("crashes")), PIM_OK);
    assert_int_equal(PIM_Launch(machine), PIM_OK);
    assert_int_equal(PIM_Wait(machine), PIM_ERROR_STATE);
    assert_contains(PIM_Message(machine), "load the program again");
    assert_int_equal(PIM_Load(machine, SUM_PROGRAM), PIM_OK);
    assert_int_equal(PIM_Launch(machine), PIM_OK);
    assert_int_equal(PIM_Wait(machine), PIM_OK);
    assert_int_equal(PIM_Log(machine, 130, &log), PIM_OK);
    assert_string_equal(log, "launch 1\n");
}

#define ON_A_MACHINE(test) cmocka_unit_test_setup_teardown(test, open_machine, close_machine)

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_demands_hardware_unless_the_profile_names_a_backend),
        cmocka_unit_test(the_environment_cannot_pass_a_simulator_off_as_hardware),
        ON_A_MACHINE(padding_overruns_no_buffer),
        ON_A_MACHINE(a_skewed_gather_takes_its_long_buffers_first),
        ON_A_MACHINE(a_rank_with_nothing_to_move_is_skipped),
        ON_A_MACHINE(a_fault_names_its_module_and_a_load_recovers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
