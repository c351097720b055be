/* The profile against closed formulas. module/kernel.c says what a cue asks for. */
#include <math.h>
#include <string.h>

#include "tests/sim/rig.h"

extern const pim_program profiled_program, profiled_by_four;

enum { TASKLETS = 16, DEPTH = 11, DMA_BYTES = 256, HELD_INSTRUCTIONS = 100 };

#define assert_near(value, wanted, share) assert_float_equal(value, wanted, (wanted) * (share))

static pim_machine *machine;

static int close_machine(void **state)
{
    (void)state;
    PIM_Close(machine);
    machine = NULL;
    return 0;
}

static pim_summary summary(void)
{
    pim_summary s;
    assert_ok(machine, PIM_Summary(machine, &s));
    return s;
}

static pim_summary profile(const pim_program *program, scene cue)
{
    PIM_Close(machine);
    machine = rig_open((pim_config){.profile_functions = true}, NULL, program);
    assert_ok(machine, rig_play(machine, cue));
    return summary();
}

static pim_line_cost line_at(size_t position)
{
    pim_line_cost line;
    assert_true(PIM_LineCost(machine, position, &line));
    return line;
}

static void a_loop_is_bound_by_the_pipeline(void **state)
{
    (void)state;
    pim_summary s = profile(&profiled_program, (scene){.a = 20000});
    assert_contains(s.bound, "the pipeline: only fewer");
    assert_near(s.pipeline_busy, 1, 0.01);
    assert_string_equal(line_at(0).function, "inlined");
    assert_contains(line_at(0).file, "kernel.c");
    assert_int_equal(line_at(0).instructions, TASKLETS * 20000);

    s = profile(&profiled_by_four, (scene){.a = 20000});
    assert_contains(s.bound, "too few running tasklets");
    assert_near(s.pipeline_busy, 4.0 / DEPTH, 0.01);
}

/* The engine never rests, so each DMA waits for those of all the others. */
static void transfers_are_bound_by_the_engine(void **state)
{
    (void)state;
    pim_summary s = profile(&profiled_program, (scene){.b = 500});
    double each = PIM_ProfileValue(machine, "dma_busy_cycles") +
                  DMA_BYTES * PIM_ProfileValue(machine, "dma_busy_cycles_per_byte");
    assert_contains(s.bound, "the DMA engine");
    assert_near(s.dma_busy * (double)s.total_cycles, TASKLETS * 500 * each, 0.001);
    assert_near(s.dma_wait_cycles, TASKLETS * 500 * TASKLETS * each, 0.03);
    assert_string_equal(line_at(0).function, "transfer");
    assert_int_equal(line_at(0).dma_bytes, TASKLETS * 500 * DMA_BYTES);
}

/* One tasklet works, and the other 15 spin as fast as it does. */
static void spinning_is_not_work(void **state)
{
    (void)state;
    pim_summary s = profile(&profiled_program, (scene){.name = 100});
    double useful = TASKLETS * 100 * HELD_INSTRUCTIONS;
    assert_contains(s.bound, "locks");
    assert_near((double)s.instructions, useful, 0.06);
    assert_near((double)s.spin_instructions, (TASKLETS - 1) * useful, 0.03);
    assert_near(s.lock_wait_cycles, (TASKLETS - 1.0) * (double)s.total_cycles, 0.03);
    assert_string_equal(line_at(0).function, "contend");
    assert_int_equal(line_at(0).spin_instructions, s.spin_instructions);
}

static void the_others_wait_for_a_late_tasklet(void **state)
{
    (void)state;
    pim_summary s = profile(&profiled_program, (scene){.c = 50000});
    assert_contains(s.bound, "uneven tasklets");
    assert_near(s.barrier_wait_cycles, (TASKLETS - 1.0) * 50000 * DEPTH, 0.01);
    assert_near((double)line_at(0).barrier_wait_cycles, s.barrier_wait_cycles, 0.001);
}

static void one_busy_module_of_four_is_an_imbalance_of_four(void **state)
{
    (void)state;
    machine =
        rig_open((pim_config){.modules = 4, .profile_functions = true}, NULL, &profiled_program);
    const scene busy = {.a = 50000}, idle = {0};
    assert_ok(machine, PIM_Scatter(machine, (const void *[]){&idle, &busy, &idle, &idle},
                                   (size_t[]){16, 16, 16, 16}, rig_address(machine, "cue")));
    assert_ok(machine, PIM_Launch(machine));
    assert_near(summary().imbalance, 4, 0.01);
    assert_contains(summary().bound, "imbalance");
}

/* With four tasklets each instruction takes 11 cycles, so the time spent running has a formula of
 * its own, and the parts can fail to add up. */
static void the_parts_add_up_to_the_launch(void **state)
{
    (void)state;
    uint64_t random = test_seed();
    for (int trial = 0; trial < 40; trial++) {
        uint64_t bits = random_next(&random);
        scene cue = {bits & 15, bits >> 8 & 4095, bits >> 24 & 63, bits >> 32 & 1023};
        const pim_program *program = trial % 2 ? &profiled_by_four : &profiled_program;
        pim_machine *plain = rig_open((pim_config){0}, NULL, program);
        pim_stats stats = rig_measure(plain, cue);
        PIM_Close(plain);
        pim_summary s = profile(program, cue);
        assert_int_equal(s.total_cycles, stats.pim_total_cycles);
        assert_int_equal(s.instructions + s.spin_instructions, stats.instructions);

        pim_line_cost line, all = {0};
        for (size_t i = 0; PIM_LineCost(machine, i, &line); i++) {
            all.instructions += line.instructions;
            all.dma_bytes += line.dma_bytes;
            all.cycles += line.cycles;
        }
        double whole = (trial % 2 ? 4.0 : TASKLETS) * (double)s.total_cycles;
        double waits = s.dma_wait_cycles + s.lock_wait_cycles + s.barrier_wait_cycles;
        assert_int_equal(all.instructions, s.instructions);
        assert_int_equal(all.dma_bytes, stats.dma_bytes);
        assert_near((double)all.cycles + s.stopped_cycles, whole, 0.002);
        /* The 13 instructions with which a tasklet enters a barrier are part of its wait. */
        double running = (double)s.instructions - (cue.c ? 4 * 13 : 0);
        if (trial % 2)
            assert_near(DEPTH * running + waits + s.stopped_cycles, whole, 0.005);
    }
}

static void a_summary_needs_a_profile_and_follows_a_reset(void **state)
{
    (void)state;
    machine = rig_open((pim_config){0}, NULL, &profiled_program);
    assert_fails(machine, PIM_Summary(machine, &(pim_summary){0}), PIM_ERROR_STATE,
                 "profile_functions");
    assert_int_equal(profile(&profiled_program, (scene){.a = 5}).launches, 1);
    assert_ok(machine, PIM_ResetStats(machine));
    assert_int_equal(summary().instructions, 0);
    assert_false(PIM_LineCost(machine, 0, &(pim_line_cost){0}));
}

#define TEST(name) cmocka_unit_test_teardown(name, close_machine)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_loop_is_bound_by_the_pipeline),
        TEST(transfers_are_bound_by_the_engine),
        TEST(spinning_is_not_work),
        TEST(the_others_wait_for_a_late_tasklet),
        TEST(one_busy_module_of_four_is_an_imbalance_of_four),
        TEST(the_parts_add_up_to_the_launch),
        TEST(a_summary_needs_a_profile_and_follows_a_reset),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
