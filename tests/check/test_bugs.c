/* Each kind of bug is found and named on the first run, and its correct twin passes. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/check/module/bugs.h"
#include "tests/sim/rig.h"

extern const pim_program bugs_program, bugs_checked, bugs_unoptimised;

#define NAME_SCENE(name) #name,
static const char *const names[] = {BUG_SCENES(NAME_SCENE)};

/* What each report says, besides the function and the file. */
static const char *const reports[BUG_SCENE_COUNT][2] = {
    [SCENE_count_under_mutex] = {"data race on offset 0 of 'counter'", "a write by tasklet"},
    [SCENE_count_under_two_mutexes] = {"data race on offset 0 of 'counter'", "tasklet 3"},
    [SCENE_publish_at_barrier] = {"data race on offset 0 of 'message'"},
    [SCENE_reuse_after_barrier] = {"data race on offset 0 of 'message'", "tasklet 3"},
    [SCENE_publish_by_semaphore] = {"data race on offset 0 of 'message'"},
    [SCENE_publish_by_handshake] = {"data race on offset 0 of 'message'"},
    [SCENE_publish_by_flag] = {"data race on"},
    [SCENE_count_roughly] = {"data race on offset 0 of 'unmarked'"},
    [SCENE_store_bytes] = {"data race on", "of 'bytes'"},
    [SCENE_store_to_mram_word] = {"of 'table' (128 bytes in MRAM)", "touches all 8"},
    [SCENE_dma_to_shared_buffer] = {"data race on offset 0 of 'large'", "(mram_read)"},
    [SCENE_dma_to_shared_mram] = {"data race on", "of 'table'"},
    [SCENE_load_past_global] = {"overrun: a load of 4 bytes at offset 64 of 'small'"},
    [SCENE_store_before_global] = {"overrun: a store of 4 bytes at offset -4 of 'large'"},
    [SCENE_store_past_local] = {"overrun: a store of 4 bytes at offset 40 of 'scratch'", "stack"},
    [SCENE_store_past_block] = {"overrun", "offset 40 of the heap block of 40 bytes"},
    [SCENE_store_past_mram_variable] = {"overrun", "offset 128 of 'table'"},
    [SCENE_dma_past_global] = {"overrun", "128 bytes at offset 0 of 'small' (64 bytes in WRAM)"},
    [SCENE_dma_past_local] = {"overrun", "72 bytes at offset 0 of 'cache'"},
    [SCENE_dma_past_block] = {"overrun", "72 bytes at offset 0 of the heap block of 64 bytes"},
    [SCENE_dma_past_mram_variable] = {"overrun", "136 bytes at offset 0 of 'table'"},
    [SCENE_memcpy_past_global] = {"overrun", "of 'small'"},
    [SCENE_use_after_reset] = {"use after mem_reset"},
    [SCENE_branch_on_fresh_mram] = {"a branch depends on uninitialised", "of 'table'"},
    [SCENE_branch_on_fresh_block] = {"a branch depends on uninitialised", "heap block of 8 bytes"},
    [SCENE_branch_on_fresh_local] = {"a branch depends on uninitialised", "of 'pair'"},
    [SCENE_address_from_fresh_mram] = {"an address depends on uninitialised", "of 'table'"},
    [SCENE_length_from_fresh_mram] = {"a DMA's length depends on uninitialised", "of 'table'"},
    [SCENE_branch_on_padding] = {"offset 8 of 'inbox'", "a scatter's padding"},
    [SCENE_branch_on_copy] = {"a branch depends on uninitialised"},
    [SCENE_branch_on_marked] = {"a branch depends on uninitialised"},
    [SCENE_unlock_unheld] = {"unlock of the mutex 'first'", "no tasklet holds it"},
    [SCENE_memcpy_outside_wram] = {"outside the 65536 bytes of WRAM", "memcpy"},
    [SCENE_unlock_anothers] = {"unlock of the mutex 'first'", "tasklet 0 holds it"},
    [SCENE_lock_in_two_orders] = {"'second', held by tasklet 1", "'first', held by tasklet 0"},
};

/* Module 0's second word is padding. */
static void fill_inboxes(pim_machine *machine)
{
    const uint64_t words[2] = {1, 2};
    assert_ok(machine, PIM_Scatter(machine, (const void *[]){words, words}, (size_t[]){8, 16},
                                   rig_address(machine, "inbox")));
}

static void judge(pim_config config, const pim_program *program, uint32_t name)
{
    config.modules = 2;
    for (uint32_t bug = 0; bug < 2; bug++) {
        pim_machine *machine = rig_open(config, NULL, program);
        fill_inboxes(machine);
        pim_error error = rig_play(machine, (scene){.name = name, .a = bug});
        if (bug && error == PIM_OK)
            fail_msg("the bug of %s was missed", names[name]);
        assert_fails(machine, error, bug ? PIM_ERROR_FAULT : PIM_OK, bug ? reports[name][0] : "");
        if (bug && reports[name][1])
            assert_contains(PIM_Message(machine), reports[name][1]);
        if (bug)
            assert_contains(PIM_Message(machine), " at bugs.c:");
        PIM_Close(machine);
    }
}

static void a_machine_that_checks_finds_each_bug(void **state)
{
    (void)state;
    for (uint32_t name = 0; name < BUG_SCENE_COUNT; name++)
        if (!strstr(names[name], "_local")) /* only --check says where those are */
            judge((pim_config){.check = true}, &bugs_program, name);
}

static void a_program_built_to_be_checked_is_checked_anywhere(void **state)
{
    (void)state;
    for (uint32_t name = 0; name < BUG_SCENE_COUNT; name++)
        for (int optimised = 0; optimised < 2; optimised++)
            judge((pim_config){0}, optimised ? &bugs_checked : &bugs_unoptimised, name);
}

static void the_schedule_does_not_matter(void **state)
{
    (void)state;
    uint64_t random = test_seed();
    for (uint32_t trial = 0; trial < 8 * SCENE_load_past_global; trial++)
        judge((pim_config){.check = true, .strict = true, .seed = random_next(&random)},
              &bugs_program, trial / 8);
}

static void the_environment_turns_it_on(void **state)
{
    (void)state;
    setenv("PIMSIM_CHECK", "1", 1);
    judge((pim_config){0}, &bugs_program, SCENE_count_under_mutex);
    unsetenv("PIMSIM_CHECK");
    pim_machine *machine = rig_open((pim_config){0}, NULL, &bugs_program);
    assert_ok(machine, rig_play(machine, (scene){.name = SCENE_count_under_mutex, .a = 1}));
    PIM_Close(machine);
}

/* As "function at bugs.c:line", for the first line that holds `text`. */
static const char *place_of(const char *function, const char *text)
{
    static char place[100];
    char line[200];
    int number = 1;
    FILE *source = fopen("tests/check/module/bugs.c", "r");
    assert_non_null(source);
    while (fgets(line, sizeof line, source) && !strstr(line, text))
        number++;
    (void)fclose(source);
    (void)snprintf(place, sizeof place, "%s at bugs.c:%d", function, number);
    return place;
}

static void a_report_gives_the_line_and_the_callers_of_each_access(void **state)
{
    (void)state;
    pim_machine *machine = rig_open((pim_config){.check = true}, NULL, &bugs_program);
    assert_fails(machine, rig_play(machine, (scene){.name = SCENE_count_under_mutex, .a = 1}),
                 PIM_ERROR_FAULT, "; nothing orders it");
    char *first = strdup(PIM_Message(machine)), *second = strstr(first, "; nothing orders it");
    *second++ = '\0';
    for (int i = 0; i < 2; i++) {
        assert_contains(i ? second : first, place_of("in count_under_mutex", "counter++"));
        assert_contains(i ? second : first, place_of("from main", "scenes[cue.name]"));
    }
    free(first);
    PIM_Close(machine);
}

static void any_fault_has_a_backtrace(void **state)
{
    (void)state;
    pim_machine *machine = rig_open((pim_config){0}, NULL, &bugs_program);
    assert_fails(machine, rig_play(machine, (scene){.name = SCENE_memcpy_outside_wram, .a = 1}),
                 PIM_ERROR_FAULT, place_of("from memcpy_outside_wram", "0x30000"));
    PIM_Close(machine);
}

static void a_launch_comes_after_all_of_the_last(void **state)
{
    (void)state;
    pim_machine *machine = rig_open((pim_config){.check = true}, NULL, &bugs_program);
    assert_ok(machine, rig_play(machine, (scene){.name = SCENE_reuse_after_barrier}));
    assert_ok(machine, rig_play(machine, (scene){.name = SCENE_publish_at_barrier}));
    /* What one launch wrote counts as written in the next. */
    assert_ok(machine, rig_play(machine, (scene){.name = SCENE_branch_on_fresh_mram}));
    assert_ok(machine, rig_play(machine, (scene){.name = SCENE_branch_on_fresh_mram, .a = 1}));
    PIM_Close(machine);
}

static void the_host_stays_within_a_symbol(void **state)
{
    (void)state;
    uint64_t words[17] = {0};
    void *buffers[] = {words};
    pim_machine *machine = rig_open((pim_config){.check = true}, NULL, &bugs_program);
    pim_address small = rig_address(machine, "small"), table = rig_address(machine, "table");
    assert_ok(machine, PIM_Broadcast(machine, words, 64, small));
    assert_fails(machine, PIM_Broadcast(machine, words, 68, small), PIM_ERROR_FAULT,
                 "writes 68 bytes at offset 0 of 'small', which has 64");
    assert_ok(machine, PIM_Gather(machine, buffers, (size_t[]){120}, table + 8));
    assert_fails(machine, PIM_Gather(machine, buffers, (size_t[]){128}, table + 8), PIM_ERROR_FAULT,
                 "at offset 8 of 'table'");
    PIM_Close(machine);
}

static void checking_changes_no_count(void **state)
{
    (void)state;
    for (uint32_t name = 0; name < BUG_SCENE_COUNT; name++) {
        pim_stats stats[2];
        for (int checked = 0; checked < 2; checked++) {
            pim_machine *machine =
                rig_open((pim_config){.modules = 2, .check = checked}, NULL, &bugs_program);
            fill_inboxes(machine);
            stats[checked] = rig_measure(machine, (scene){.name = name});
            PIM_Close(machine);
        }
        assert_int_equal(stats[0].instructions, stats[1].instructions);
        assert_int_equal(stats[0].pim_time_cycles, stats[1].pim_time_cycles);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_machine_that_checks_finds_each_bug),
        cmocka_unit_test(a_program_built_to_be_checked_is_checked_anywhere),
        cmocka_unit_test(the_schedule_does_not_matter),
        cmocka_unit_test(the_environment_turns_it_on),
        cmocka_unit_test(a_report_gives_the_line_and_the_callers_of_each_access),
        cmocka_unit_test(any_fault_has_a_backtrace),
        cmocka_unit_test(a_launch_comes_after_all_of_the_last),
        cmocka_unit_test(the_host_stays_within_a_symbol),
        cmocka_unit_test(checking_changes_no_count),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
