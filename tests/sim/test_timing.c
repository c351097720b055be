/* Modelled times against closed formulas. */
#include <math.h>
#include <string.h>

#include "sim/machine/profile.h"
#include "tests/sim/rig.h"

extern const pim_program timing_program, timing_of_12;

#define assert_near(value, wanted, tolerance) assert_in_range_of(value, wanted, tolerance, __LINE__)

static void assert_in_range_of(double value, double wanted, double tolerance, int line)
{
    if (!(fabs(value - wanted) <= tolerance * wanted))
        fail_msg("line %d: %.9g is not within %g of %.9g", line, value, tolerance, wanted);
}

static int open_machine(void **state)
{
    *state = rig_open((pim_config){.profile_functions = true}, NULL, &timing_program);
    return 0;
}

static int close_machine(void **state)
{
    PIM_Close(*state);
    return 0;
}

typedef struct unit_cost {
    double cycles, instructions, dma_bytes;
} unit_cost;

/* For each unit of cue.b, without the start and the end of the launch. */
static unit_cost marginal(pim_machine *machine, scene cue)
{
    pim_stats once = rig_measure(machine, cue);
    double units = cue.b;
    cue.b *= 2;
    pim_stats twice = rig_measure(machine, cue);
    return (unit_cost){(double)(twice.pim_time_cycles - once.pim_time_cycles) / units,
                       (double)(twice.instructions - once.instructions) / units,
                       (double)(twice.dma_bytes - once.dma_bytes) / units};
}

static void a_tasklet_issues_every_11_cycles_until_the_pipeline_is_full(void **state)
{
    for (uint32_t tasklets = 1; tasklets <= 24; tasklets++) {
        unit_cost cost = marginal(*state, (scene){SPIN, tasklets, 50000, 0});
        assert_near(cost.cycles, fmax(11, tasklets), 1e-4);
        assert_near(cost.instructions, tasklets, 0);
    }
}

static void the_pipeline_depth_comes_from_the_profile(void **state)
{
    (void)state;
    pim_machine *machine = rig_open((pim_config){0}, "pipeline_cycles=4", &timing_program);
    assert_near(marginal(machine, (scene){SPIN, 3, 50000, 0}).cycles, 4, 1e-4);
    assert_near(marginal(machine, (scene){SPIN, 5, 50000, 0}).cycles, 5, 1e-4);
    PIM_Close(machine);
}

static void a_dma_blocks_for_its_latency_and_holds_the_engine_for_less(void **state)
{
    pim_profile p;
    assert_int_equal(pim_profile_resolve(&(pim_config){0}, &p, NULL), PIM_OK);
    for (uint32_t bytes = 8; bytes <= 2048; bytes *= 2) {
        double latency = p.dma_latency_cycles + bytes * p.dma_latency_cycles_per_byte;
        double busy = fmax(p.dma_busy_cycles + bytes * p.dma_busy_cycles_per_byte,
                           bytes * p.dma_stream_cycles_per_byte);
        for (uint32_t tasklets = 1; tasklets <= 16; tasklets *= 2) {
            unit_cost cost = marginal(*state, (scene){TRANSFER, tasklets, 1000, bytes});
            assert_near(cost.cycles, fmax(2 * 11 + latency, tasklets * busy), 1e-3);
            assert_near(cost.dma_bytes, tasklets * bytes, 0);
        }
    }
}

/* A program of 24 tasklets takes the scheduler's general way, and one of 12 its short cut. */
static void timing_dmas_ahead_gives_the_same_times(void **state)
{
    pim_machine *machine = rig_open((pim_config){0}, NULL, &timing_of_12);
    for (uint32_t tasklets = 2; tasklets <= 12; tasklets += 5) {
        const scene cues[] = {{SPIN, tasklets, 50000, 0},         {HOLD_MUTEX, tasklets, 20000, 0},
                              {TRANSFER, tasklets, 1000, 8},      {TRANSFER, tasklets, 1000, 2048},
                              {CHASE_POINTER, tasklets, 2000, 1}, {MIX, tasklets, 4000, 16},
                              {MIX, tasklets, 4000, 128},         {MIX, tasklets, 4000, 1024}};
        for (size_t i = 0; i < COUNT_OF(cues); i++)
            assert_near(marginal(machine, cues[i]).cycles, marginal(*state, cues[i]).cycles, 2e-3);
    }
    PIM_Close(machine);
}

/* The holder shares the pipeline with all who still wait. */
static void tasklets_that_spin_on_a_mutex_use_the_pipeline(void **state)
{
    for (uint32_t tasklets = 2; tasklets <= 24; tasklets += 11) {
        double cycles = 0;
        for (uint32_t left = 1; left <= tasklets; left++)
            cycles += fmax(11, left);
        unit_cost cost = marginal(*state, (scene){HOLD_MUTEX, tasklets, 20000, 0});
        assert_near(cost.cycles, cycles, 1e-4);
        assert_near(cost.instructions, tasklets * (tasklets + 1) / 2.0, 1e-4);
    }
}

static void tasklets_at_a_barrier_do_not(void **state)
{
    unit_cost cost = marginal(*state, (scene){MEET, 24, 20000, 0});
    assert_near(cost.cycles, 2 * 11, 1e-4);
    assert_near(cost.instructions, 2, 0);
}

static void an_access_through_an_mram_pointer_costs_dma(void **state)
{
    double latency = PIM_ProfileValue(*state, "dma_latency_cycles") +
                     8 * PIM_ProfileValue(*state, "dma_latency_cycles_per_byte");
    for (uint32_t stores = 0; stores <= 1; stores++) {
        unit_cost cost = marginal(*state, (scene){CHASE_POINTER, 1, 5000, stores});
        assert_near(cost.dma_bytes, 8 * (1 + stores), 0);
        assert_near(cost.cycles, 11 * cost.instructions + (1 + stores) * latency, 1e-3);
    }
}

static void the_counter_gives_modelled_cycles_or_instructions(void **state)
{
    enum { CYCLES = 1, INSTRUCTIONS, NOTHING };
    rig_measure(*state, (scene){COUNT, 1, 100000, CYCLES});
    assert_near((double)rig_result(*state, 0), 11 * 100000, 1e-3);
    assert_int_equal(rig_result(*state, SCENE_RESULTS - 1), 350000000);
    rig_measure(*state, (scene){COUNT, 16, 100000, INSTRUCTIONS});
    assert_near((double)rig_result(*state, 0), 16 * 100000, 1e-3);
    rig_measure(*state, (scene){COUNT, 1, 100000, NOTHING});
    assert_int_equal(rig_result(*state, 0), 0);
}

static void multiplying_and_dividing_cost_a_step_a_bit(void **state)
{
    uint64_t product = rig_measure(*state, (scene){MULTIPLY, 1, 1, UINT32_MAX}).instructions;
    uint64_t quotient = rig_measure(*state, (scene){DIVIDE, 1, 1, 1}).instructions;
    for (uint32_t bit = 1; bit < 32; bit++) {
        scene cue = {MULTIPLY, 1, UINT32_MAX, 1u << bit};
        assert_int_equal(rig_measure(*state, cue).instructions, product + bit);
        assert_int_equal(rig_measure(*state, (scene){DIVIDE, 1, 1u << bit, 1}).instructions,
                         quotient + bit);
    }
}

static void the_costs_of_functions_add_up(void **state)
{
    const scene cues[] = {{HOLD_MUTEX, 24, 500, 0},
                          {MEET, 24, 500, 0},
                          {CHASE_POINTER, 3, 500, 1},
                          {TRANSFER, 12, 1000, 64}};
    pim_function_cost cost;
    for (size_t i = 0; i < COUNT_OF(cues); i++) {
        pim_stats left = rig_measure(*state, cues[i]);
        for (size_t position = 0; PIM_FunctionCost(*state, position, &cost); position++) {
            left.instructions -= cost.instructions;
            left.dma_bytes -= cost.dma_bytes;
        }
        assert_int_equal(left.instructions, 0);
        assert_int_equal(left.dma_bytes, 0);
    }
    assert_true(PIM_FunctionCost(*state, 0, &cost));
    assert_string_equal(cost.name, "transfer");
    assert_int_equal(cost.dma_transfers, 12 * 1000);
    assert_near((double)cost.instructions, 2 * 12 * 1000, 1e-2);
}

static void a_launch_takes_its_cycles_and_a_fixed_cost(void **state)
{
    (void)state;
    const struct {
        const char *profile;
        uint32_t modules;
        double fixed_s;
    } cases[] = {{"v1A", 1, 180e-6}, {"v1A", 256, 180e-6}, {"direct", 257, 193.2e-6}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        pim_config config = {.modules = cases[i].modules, .machine = cases[i].profile};
        pim_machine *machine = rig_open(config, "clock_hz=100M", &timing_program);
        assert_near(rig_stats(machine).time_load_s, 32 * cases[i].fixed_s, 1e-9);
        pim_stats stats = rig_measure(machine, (scene){SPIN, 1, 1000, 0});
        assert_near(stats.time_pim_s, (double)stats.pim_time_cycles / 100e6 + cases[i].fixed_s,
                    1e-9);
        assert_int_equal(stats.pim_total_cycles, stats.pim_time_cycles * cases[i].modules);
        assert_near(stats.energy_cpu_j, 186 * stats.time_pim_s, 1e-9);
        assert_near(stats.energy_pim_j, 0.2e-9 * (double)stats.pim_total_cycles, 1e-9);
        PIM_Close(machine);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tasklet_issues_every_11_cycles_until_the_pipeline_is_full),
        cmocka_unit_test(the_pipeline_depth_comes_from_the_profile),
        cmocka_unit_test(a_dma_blocks_for_its_latency_and_holds_the_engine_for_less),
        cmocka_unit_test(timing_dmas_ahead_gives_the_same_times),
        cmocka_unit_test(tasklets_that_spin_on_a_mutex_use_the_pipeline),
        cmocka_unit_test(tasklets_at_a_barrier_do_not),
        cmocka_unit_test(an_access_through_an_mram_pointer_costs_dma),
        cmocka_unit_test(the_counter_gives_modelled_cycles_or_instructions),
        cmocka_unit_test(multiplying_and_dividing_cost_a_step_a_bit),
        cmocka_unit_test(the_costs_of_functions_add_up),
        cmocka_unit_test(a_launch_takes_its_cycles_and_a_fixed_cost),
    };
    return cmocka_run_group_tests(tests, open_machine, close_machine);
}
