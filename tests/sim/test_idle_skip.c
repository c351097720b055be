/* Skipping an idle module changes nothing. The oracle is a profiled run, which never skips. */
#include "tests/sim/rig.h"

extern const pim_program idle_program;

enum { SKIPPING, ORACLE };

/* Returns whether the first simulator skipped the run. */
static bool launch_both(pim_simulator *simulators[2])
{
    pim_launch_cost costs[2] = {{0}};
    uint64_t memory[2][3];
    for (int i = 0; i < 2; i++) {
        assert_int_equal(pim_simulator_run(simulators[i], (pim_span){0, 1}, &costs[i], NULL),
                         PIM_OK);
        rig_copy(simulators[i], PIM_EVENT_GATHER, 0, "results", memory[i], 16);
        rig_copy(simulators[i], PIM_EVENT_GATHER, 0, "input", memory[i] + 2, 8);
    }
    assert_memory_equal(memory[SKIPPING], memory[ORACLE], sizeof memory[0]);
    assert_int_equal(costs[SKIPPING].instructions, costs[ORACLE].instructions);
    assert_int_equal(costs[SKIPPING].slowest_cycles, costs[ORACLE].slowest_cycles);
    assert_int_equal(costs[SKIPPING].dma_bytes, costs[ORACLE].dma_bytes);
    assert_string_equal(pim_simulator_log(simulators[SKIPPING], 0),
                        pim_simulator_log(simulators[ORACLE], 0));
    assert_int_equal(costs[ORACLE].skipped_modules, 0);
    return costs[SKIPPING].skipped_modules > 0;
}

/* Does one of the things that a host can do between launches, or more often nothing. */
static void disturb(pim_simulator *simulator, uint64_t seed, scene *cue)
{
    uint64_t choice = random_next(&seed) % 40, input = random_next(&seed) % 3;
    if (choice < 3) {
        *cue = (scene){.name = (uint32_t)(random_next(&seed) % IDLE_SCENES), .a = choice == 0};
        rig_copy(simulator, PIM_EVENT_SCATTER, 0, "cue", cue, sizeof *cue);
    } else if (choice < 6) {
        rig_copy(simulator, PIM_EVENT_SCATTER, 0, "input", &input, sizeof input);
    } else if (choice == 6) {
        *cue = (scene){0};
        assert_int_equal(pim_simulator_load(simulator, (pim_span){0, 1}, idle_program.image,
                                            idle_program.image_bytes, NULL),
                         PIM_OK);
    }
}

static void only_runs_that_change_nothing_are_skipped(void **state)
{
    (void)state;
    pim_simulator *simulators[] = {
        rig_open_simulator((pim_simulator_options){.modules = 1}, &idle_program),
        rig_open_simulator((pim_simulator_options){.modules = 1, .profile_functions = true},
                           &idle_program)};
    uint64_t seed = test_seed(), skips[IDLE_SCENES] = {0};
    scene cue = {0};
    for (int launch = 0; launch < 20000; launch++) {
        uint64_t disturbance = random_next(&seed);
        for (int i = 0; i < 2; i++)
            disturb(simulators[i], disturbance, &cue);
        bool skipped = launch_both(simulators);
        skips[cue.name] += skipped && !cue.a;
    }
    for (uint32_t name = 0; name < IDLE_SCENES; name++)
        assert_int_equal(skips[name] > 0, name == ECHO || name == ECHO_BY_POINTER);
    for (int i = 0; i < 2; i++)
        pim_simulator_close(simulators[i]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(only_runs_that_change_nothing_are_skipped)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
