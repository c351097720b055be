/* Plain C costs what it does on a DPU, in instructions and in stack. */
#include "tests/compiler/module/costs.h"
#include "tests/sim/rig.h"

extern const pim_program costs_program;

static int open_machine(void **state)
{
    *state = rig_open((pim_config){0}, NULL, &costs_program);
    return 0;
}

static int close_machine(void **state)
{
    PIM_Close(*state);
    return 0;
}

static void statements_take_a_dpus_instructions(void **state)
{
    static const struct {
        const char *name;
        uint64_t least, most;
    } statements[] = {
#define STATEMENT(name, least, most, ...) {#name, least, most},
#include "tests/compiler/module/statements.h"
#undef STATEMENT
    };
    uint64_t overhead = rig_measure(*state, (scene){0}).instructions;
    size_t wrong = 0;
    for (uint32_t i = 1; i < COUNT_OF(statements); i++) {
        uint64_t counted = rig_measure(*state, (scene){.name = i}).instructions - overhead;
        if (counted < statements[i].least || counted > statements[i].most) {
            print_error("%s costs %d\n", statements[i].name, (int)counted);
            wrong++;
        }
    }
    assert_int_equal(wrong, 0);
}

/* s9770652/pim-memcpy measured 188 cycles for each 8 bytes. */
static void memcpy_in_mram_moves_8_bytes_a_dma(void **state)
{
    pim_stats half = rig_measure(*state, (scene){COPY_MRAM, 4096, 0, 0});
    pim_stats whole = rig_measure(*state, (scene){COPY_MRAM, 8192, 0, 0});
    assert_int_equal(whole.dma_bytes - half.dma_bytes, 2 * 4096);
    assert_in_range((whole.pim_time_cycles - half.pim_time_cycles) / 512, 188 * 9 / 10,
                    188 * 11 / 10);
}

static uint64_t added_instructions(void *machine, uint32_t name, uint32_t a, uint32_t more)
{
    return rig_measure(machine, (scene){name, a + more, 16, 0}).instructions -
           rig_measure(machine, (scene){name, a, 16, 0}).instructions;
}

/* UPMEM's routine takes 6. */
static void memcpy_from_mram_has_a_short_loop(void **state)
{
    assert_in_range(added_instructions(*state, COPY_TO_WRAM, 8, 8), 5, 7);
}

/* The transfer, the next address, perhaps a counter, and the branch. */
static void a_loop_packs_an_unchanging_dma_length_once(void **state)
{
    assert_in_range(added_instructions(*state, READ_BLOCKS, 1, 100), 300, 400);
}

/* Two loads, the sum and the store; two pointers; and a counter that wraps, as below. */
static void a_loop_over_arrays_keeps_its_counter(void **state)
{
    assert_int_equal(added_instructions(*state, ADD_BLOCKS, 2, 100), 1000);
}

/* The store; then a copy of the counter, the sum, its carry and the branch. */
static void a_counter_that_wraps_is_tested_by_its_carry(void **state)
{
    assert_int_equal(added_instructions(*state, COUNT_UP_TO_ZERO, 1, 100), 500);
}

static void frames_are_no_larger_than_a_dpus(void **state)
{
    rig_measure(*state, (scene){KEEP_A_VALUE, 2, 0, 0});
    assert_in_range(rig_result(*state, 1) - rig_result(*state, 0), 8, 16);
    rig_measure(*state, (scene){KEEP_NOTHING, 2, 0, 0});
    assert_int_equal(rig_result(*state, 1) - rig_result(*state, 0), 8);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(statements_take_a_dpus_instructions),
        cmocka_unit_test(memcpy_in_mram_moves_8_bytes_a_dma),
        cmocka_unit_test(memcpy_from_mram_has_a_short_loop),
        cmocka_unit_test(a_loop_packs_an_unchanging_dma_length_once),
        cmocka_unit_test(a_loop_over_arrays_keeps_its_counter),
        cmocka_unit_test(a_counter_that_wraps_is_tested_by_its_carry),
        cmocka_unit_test(frames_are_no_larger_than_a_dpus)};
    return cmocka_run_group_tests(tests, open_machine, close_machine);
}
