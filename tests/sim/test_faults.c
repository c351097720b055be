/* What hardware would reject or silently corrupt, on both sides of each limit. */
#include <stdio.h>

#include "tests/sim/rig.h"

extern const pim_program faults_program;

enum { WRAM = 0x10000, WRAM_END = 0x20000, FREE_WRAM = 0x18000 };
enum { MRAM = 0x08000000, MRAM_END = 0x0c000000 };

typedef struct verdict {
    scene cue;
    const char *message; /* NULL if it is no fault */
} verdict;

static void check_all(pim_config config, const char *setting, const verdict *verdicts, size_t count)
{
    pim_machine *machine = rig_open(config, setting, &faults_program);
    for (const verdict *v = verdicts; v < verdicts + count; v++) {
        pim_error error = rig_play(machine, v->cue);
        assert_fails(machine, error, v->message ? PIM_ERROR_FAULT : PIM_OK,
                     v->message ? v->message : "");
        if (v->message && v->cue.name != MISS_BARRIER)
            assert_contains(PIM_Message(machine), "module 0, tasklet 2, in ");
    }
    PIM_Close(machine);
}

static void dma(void **state)
{
    (void)state;
    const verdict verdicts[] = {
        {{READ_MRAM, MRAM, FREE_WRAM, 8}, NULL},
        {{READ_MRAM, MRAM, FREE_WRAM, 2048}, NULL},
        {{READ_MRAM, MRAM, FREE_WRAM, 2056}, "mram_read of 2056 bytes at MRAM address 0x8000000"},
        {{READ_MRAM, MRAM, FREE_WRAM, 0}, "a multiple of 8 from 8 to 2048"},
        {{WRITE_MRAM, MRAM, FREE_WRAM, 12}, "mram_write of 12 bytes"},
        {{READ_MRAM, MRAM + 4, FREE_WRAM, 8}, "MRAM address 0x8000004, which is not a multiple"},
        {{WRITE_MRAM, MRAM, FREE_WRAM + 4, 8}, "WRAM address 0x18004, which is not a multiple"},
        {{WRITE_MRAM, MRAM_END - 16, WRAM_END - 16, 16}, NULL},
        {{WRITE_MRAM, MRAM_END - 8, FREE_WRAM, 16},
         "0xbfffff8, outside the 67108864 bytes of MRAM"},
        {{READ_MRAM, UINT32_MAX - 7, FREE_WRAM, 16}, "outside the 67108864 bytes of MRAM"},
        {{READ_MRAM, MRAM, WRAM_END - 8, 16}, "0x1fff8, outside the 65536 bytes of WRAM"},
        {{READ_MRAM, MRAM, WRAM - 8, 16}, "outside the 65536 bytes of WRAM"},
        {{READ_MRAM, 16, FREE_WRAM, 8}, NULL}, /* on a DPU, MRAM starts at 0 */
    };
    check_all((pim_config){0}, NULL, verdicts, COUNT_OF(verdicts));
}

static void loads_and_stores(void **state)
{
    (void)state;
    const verdict verdicts[] = {
        {{LOAD_WORD, WRAM, 0, 0}, NULL},
        {{LOAD_WORD, 0, 0, 0}, "load at address 0x0, through a null pointer"},
        {{STORE_WORD, WRAM_END - 4, 0, 0}, NULL},
        {{STORE_WORD, WRAM_END, 0, 0}, "store of 4 bytes at address 0x20000, outside the 65536"},
        {{LOAD_WORD, FREE_WRAM + 2, 0, 0}, "0x18002, which is not a multiple of 4"},
        {{STORE_WORD, MRAM_END - 4, 0, 0}, NULL},
        {{LOAD_WORD, MRAM_END, 0, 0}, "outside the 67108864 bytes of MRAM"},
        {{STORE_WORD, MRAM + 1, 0, 0}, "not a multiple of 4"},
        {{STORE_WORD, 0x80000000, 0, 0}, "outside the 65536 bytes of WRAM"},
    };
    check_all((pim_config){0}, NULL, verdicts, COUNT_OF(verdicts));
}

static void limits_follow_the_profile(void **state)
{
    (void)state;
    const verdict verdicts[] = {
        {{LOAD_WORD, WRAM + 63488 - 4, 0, 0}, NULL},
        {{LOAD_WORD, WRAM + 63488, 0, 0}, "outside the 63488 bytes of WRAM"},
        {{WRITE_MRAM, MRAM + 262136, FREE_WRAM, 8}, NULL},
        {{WRITE_MRAM, MRAM + 262144, FREE_WRAM, 8}, "outside the 262144 bytes of MRAM"},
    };
    check_all((pim_config){.machine = "v1B"}, "mram_bytes=262144", verdicts, COUNT_OF(verdicts));
}

static void control(void **state)
{
    (void)state;
    const verdict verdicts[] = {
        {{USE_STACK, 900, 0, 0}, NULL},
        {{USE_STACK, 1024, 0, 0}, "stack overflow"},
        {{USE_STACK, 1 << 20, 0, 0}, "STACK_SIZE_DEFAULT is 1024"},
        {{DIVIDE_BY, 1, 0, 0}, NULL},
        {{DIVIDE_BY, 0, 0, 0}, "division by zero"},
        {{DIVIDE_BY, 0, 1, 0}, "division by zero"},
        {{CALL_ADDRESS, 0, 0, 0}, "went to 0x0, where no code starts"},
        {{CALL_ADDRESS, 0x80ffff00, 0, 0}, "where no code starts"},
        {{LOCK_ADDRESS, FREE_WRAM, 0, 0}, "0x18000 is not a lock"},
        {{LOCK_TWICE, 0, 0, 0},
         "deadlock: every unfinished tasklet waits (2 on a mutex, 'mutex', held by tasklet 2 "
         "itself"},
        {{MISS_BARRIER, 0, 0, 0},
         "(0 to 1 at a barrier, 'everyone', with 3 of 4 arrived, in main at"},
        {{LOOP_FOREVER, 0, 0, 0}, "still running after 1000000 cycles"},
        {{LOOP_FOREVER, 1, 0, 0}, "cycle_limit"},
        {{RECURSE_FOREVER, 0, 0, 0}, "stack overflow"},
        {{TRAP, 0, 0, 0}, "illegal instruction"},
        {{HALT, 0, 0, 0}, "halt was called"},
    };
    check_all((pim_config){0}, "cycle_limit=1M", verdicts, COUNT_OF(verdicts));
    check_all((pim_config){.strict = true, .profile_functions = true}, "cycle_limit=1M", verdicts,
              COUNT_OF(verdicts));
}

static void the_heap_ends_where_wram_does(void **state)
{
    (void)state;
    pim_machine *machine = rig_open((pim_config){0}, NULL, &faults_program);
    assert_ok(machine, rig_play(machine, (scene){.name = ALLOCATE}));
    uint32_t room = WRAM_END - (uint32_t)rig_result(machine, 0);
    assert_ok(machine, rig_play(machine, (scene){ALLOCATE, room, 0, 0}));
    assert_fails(machine, rig_play(machine, (scene){ALLOCATE, room + 1, 0, 0}), PIM_ERROR_FAULT,
                 "the WRAM heap is full");
    assert_fails(machine, rig_play(machine, (scene){ALLOCATE, UINT32_MAX, 0, 0}), PIM_ERROR_FAULT,
                 "mem_alloc(4294967295)");
    PIM_Close(machine);
}

static void a_fault_names_its_function_and_line(void **state)
{
    (void)state;
    pim_machine *machine = rig_open((pim_config){0}, NULL, &faults_program);
    assert_ok(machine, rig_play(machine, (scene){ASSERT_EQUAL, 1, 1, 0}));
    char wanted[100];
    (void)snprintf(wanted, sizeof wanted, "in assert_equal at faults.c:%d: assertion failed",
                   (int)rig_result(machine, 0));
    assert_fails(machine, rig_play(machine, (scene){ASSERT_EQUAL, 1, 2, 0}), PIM_ERROR_FAULT,
                 wanted);
    assert_fails(machine, rig_play(machine, (scene){READ_MRAM, 1, 1, 1}), PIM_ERROR_FAULT,
                 "in act at faults.c:");
    PIM_Close(machine);
}

static void the_first_module_at_fault_is_named(void **state)
{
    (void)state;
    enum { MODULES = 300 };
    pim_machine *machine = rig_open((pim_config){.modules = MODULES}, NULL, &faults_program);
    const uint32_t yes = 1;
    const void *sources[MODULES] = {[137] = &yes, [138] = &yes, [299] = &yes};
    const size_t lengths[MODULES] = {[137] = 4, [138] = 4, [299] = 4};
    assert_ok(machine, PIM_Scatter(machine, sources, lengths, rig_address(machine, "chosen")));
    assert_fails(machine, rig_play(machine, (scene){.name = FAIL_IF_CHOSEN}), PIM_ERROR_FAULT,
                 "module 137, tasklet 2");
    PIM_Close(machine);
}

static void count_warning(void *context, const char *text)
{
    assert_contains(text, "module 0, tasklet 2");
    ++*(int *)context;
}

static pim_error play_on(pim_simulator *simulator, pim_span all, scene cue)
{
    for (uint32_t module = 0; module < all.count; module++)
        rig_copy(simulator, PIM_EVENT_SCATTER, module, "cue", &cue, sizeof cue);
    return pim_simulator_run(simulator, all, &(pim_launch_cost){0}, NULL);
}

static void lenient_mode_warns_once_of_what_hardware_forgives(void **state)
{
    (void)state;
    int warnings = 0;
    pim_span all = {0, 8};
    pim_simulator_options options = {all.count, .warn = count_warning, .warn_context = &warnings};
    pim_simulator *simulator = rig_open_simulator(options, &faults_program);
    const scene forgiven[] = {{READ_MRAM, MRAM + 4, FREE_WRAM, 8},
                              {READ_MRAM, MRAM, FREE_WRAM, 12},
                              {LOAD_WORD, 8, 0, 0},
                              {LOCK_ADDRESS, 0, 0, 0},
                              {USE_STACK, 1100, 0, 0}};
    for (int i = 0; i < 2 * (int)COUNT_OF(forgiven); i++) {
        assert_int_equal(play_on(simulator, all, forgiven[i / 2]), PIM_OK);
        assert_int_equal(warnings, i / 2 + 1);
    }
    assert_int_equal(play_on(simulator, all, (scene){READ_MRAM, MRAM_END + 4, FREE_WRAM, 8}),
                     PIM_ERROR_FAULT);
    assert_true(pim_simulator_faulted(simulator, 7));
    pim_simulator_close(simulator);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dma),
        cmocka_unit_test(loads_and_stores),
        cmocka_unit_test(limits_follow_the_profile),
        cmocka_unit_test(control),
        cmocka_unit_test(the_heap_ends_where_wram_does),
        cmocka_unit_test(a_fault_names_its_function_and_line),
        cmocka_unit_test(the_first_module_at_fault_is_named),
        cmocka_unit_test(lenient_mode_warns_once_of_what_hardware_forgives),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
