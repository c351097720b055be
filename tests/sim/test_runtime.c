/* The device API, in strict mode. */
#include <string.h>

#include "tests/sim/rig.h"

extern const pim_program runtime_program;

enum { TASKLETS = PIM_DEFAULT_TASKLETS, SUM_OF_IDS = TASKLETS * (TASKLETS - 1) / 2 };

static int open_machine(void **state)
{
    *state = rig_open((pim_config){.strict = true, .seed = test_seed()}, NULL, &runtime_program);
    return 0;
}

static int close_machine(void **state)
{
    PIM_Close(*state);
    return 0;
}

static void locks_exclude(void **state)
{
    rig_measure(*state, (scene){ADD_UNDER_LOCKS, 20, 0, 0});
    for (uint32_t lock = 0; lock < 3; lock++)
        assert_int_equal(rig_result(*state, lock), 20 * TASKLETS);
    assert_true(rig_result(*state, 3) < (uint64_t)20 * TASKLETS); /* the one without a lock */
}

static void one_try_succeeds_in_each_launch(void **state)
{
    for (int launch = 0; launch < 2; launch++) {
        rig_measure(*state, (scene){.name = TRY_LOCK});
        uint64_t winners = 0;
        for (uint32_t id = 0; id < TASKLETS; id++)
            winners += rig_result(*state, id);
        assert_int_equal(winners, 1);
    }
}

static void barriers_keep_tasklets_in_step(void **state)
{
    rig_measure(*state, (scene){PASS_BARRIERS, 30, 0, 0});
    assert_int_equal(rig_result(*state, TASKLETS - 1), 30);
}

static void semaphores_lose_nothing(void **state)
{
    rig_measure(*state, (scene){PRODUCE_AND_CONSUME, 40, 0, 0});
    assert_int_equal(rig_result(*state, 0), TASKLETS / 2 * (40 * 41 / 2));
}

static void handshakes_pass_a_sum_along(void **state)
{
    rig_measure(*state, (scene){.name = SHAKE_HANDS});
    assert_int_equal(rig_result(*state, TASKLETS - 1), SUM_OF_IDS);
}

static void a_tasklet_that_polls_lets_others_run(void **state)
{
    rig_measure(*state, (scene){.name = POLL_FLAG});
    assert_int_equal(rig_result(*state, 0), TASKLETS);
}

static void a_reader_sees_every_byte(void **state)
{
    uint8_t bytes[4096];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)mix64(i);
    assert_ok(*state, PIM_Broadcast(*state, bytes, sizeof bytes, rig_address(*state, "bytes")));
    rig_measure(*state, (scene){.name = READ_IN_ORDER});
    for (uint32_t id = 0; id < TASKLETS; id++) {
        uint64_t sum = 0;
        for (uint32_t i = 0; i < (3000 - id) / 3 * 3; i++)
            sum += bytes[id + i];
        assert_int_equal(rig_result(*state, id), sum);
    }
}

static void unaligned_writes_spare_their_neighbours(void **state)
{
    pim_address place = rig_address(*state, "bytes");
    for (uint32_t length = 1; length <= 43; length += 3) {
        uint8_t bytes[1024];
        memset(bytes, 0xee, sizeof bytes);
        assert_ok(*state, PIM_Broadcast(*state, bytes, sizeof bytes, place));
        rig_measure(*state, (scene){WRITE_UNALIGNED, length, 0, 0});
        rig_read(*state, 0, place, bytes, sizeof bytes);
        for (uint32_t i = 0; i < sizeof bytes; i++)
            assert_int_equal(bytes[i], i < TASKLETS * length ? i / length : 0xee);
    }
}

static void atomic_updates_lose_nothing(void **state)
{
    uint8_t bytes[24] = {0};
    pim_address place = rig_address(*state, "bytes");
    assert_ok(*state, PIM_Broadcast(*state, bytes, sizeof bytes, place));
    rig_measure(*state, (scene){.name = UPDATE_ATOMICALLY});
    rig_read(*state, 0, place, bytes, sizeof bytes);
    assert_int_equal(bytes[4], SUM_OF_IDS);
    for (uint32_t id = 0; id < TASKLETS; id++)
        assert_int_equal(bytes[8 + id], id);
}

static void mram_variables_work_and_a_load_resets_them(void **state)
{
    rig_measure(*state, (scene){USE_MRAM_VARIABLES, 1, 0, 0});
    assert_int_equal(rig_result(*state, 0), 11 + 21 + 32 + 'x');
    assert_ok(*state, PIM_LoadEmbedded(*state, &runtime_program));
    rig_measure(*state, (scene){USE_MRAM_VARIABLES, 2, 0, 0});
    assert_int_equal(rig_result(*state, 0), 1 + 'x');
}

static uint64_t lowest_block(pim_machine *machine, uint32_t reset)
{
    rig_measure(machine, (scene){USE_HEAP, reset, 0, 0});
    uint64_t lowest = UINT64_MAX, sum = 0;
    for (uint32_t id = 0; id < TASKLETS; id++) {
        uint64_t block = rig_result(machine, id);
        lowest = block < lowest ? block : lowest;
        sum += block;
    }
    assert_int_equal(lowest % 8, 0);
    assert_int_equal(sum, TASKLETS * lowest + (uint64_t)24 * SUM_OF_IDS);
    return lowest;
}

static void only_a_reset_frees_the_heap(void **state)
{
    uint64_t start = lowest_block(*state, false);
    assert_int_equal(lowest_block(*state, false), start + (uint64_t)24 * TASKLETS);
    assert_int_equal(lowest_block(*state, true), start);
}

static void printf_writes_a_log_of_bounded_size(void **state)
{
    const char *text;
    rig_measure(*state, (scene){.name = PRINT_MUCH});
    assert_ok(*state, PIM_Log(*state, 0, &text));
    assert_int_equal(strlen(text), 4096);
    rig_measure(*state, (scene){.name = PRINT});
    assert_ok(*state, PIM_Log(*state, 0, &text));
    assert_string_equal(text, "-1     2|ff   |00042 c text te %\n"
                              "18446744073709551615 -7 10000000000 -8 1 4\n"
                              "0.333 2.5    7\n"
                              "line\n!");
    rig_measure(*state, (scene){.name = RACE});
    assert_ok(*state, PIM_Log(*state, 0, &text));
    assert_string_equal(text, "");
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, open_machine, close_machine)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(locks_exclude),
        TEST(one_try_succeeds_in_each_launch),
        TEST(barriers_keep_tasklets_in_step),
        TEST(semaphores_lose_nothing),
        TEST(handshakes_pass_a_sum_along),
        TEST(a_tasklet_that_polls_lets_others_run),
        TEST(a_reader_sees_every_byte),
        TEST(unaligned_writes_spare_their_neighbours),
        TEST(atomic_updates_lose_nothing),
        TEST(mram_variables_work_and_a_load_resets_them),
        TEST(only_a_reset_frees_the_heap),
        TEST(printf_writes_a_log_of_bounded_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
