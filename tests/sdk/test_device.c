/* The device headers' builtins and allocators. The programs check themselves. */
#include "tests/support/test.h"

#include <pim.h>

extern const pim_program sdk_built_ins, sdk_allocators;

static pim_address address_of(pim_machine *machine, const char *name)
{
    pim_symbol symbol;
    assert_int_equal(PIM_Symbol(machine, name, &symbol), PIM_OK);
    return symbol.address;
}

static uint32_t word_of(pim_machine *machine, const char *name)
{
    uint32_t word;
    assert_int_equal(
        PIM_Gather(machine, (void *[]){&word}, (size_t[]){sizeof word}, address_of(machine, name)),
        PIM_OK);
    return word;
}

static void run(pim_machine *machine, const pim_program *program, uint32_t a, uint32_t b)
{
    assert_int_equal(PIM_LoadEmbedded(machine, program), PIM_OK);
    assert_int_equal(PIM_Broadcast(machine, (uint32_t[]){a, b}, 8, address_of(machine, "operands")),
                     PIM_OK);
    if (PIM_Launch(machine) != PIM_OK || PIM_Wait(machine) != PIM_OK)
        fail_msg("%s", PIM_Message(machine));
    if (word_of(machine, "wrong_line") != 0)
        fail_msg("line %u is wrong for %#x and %#x", word_of(machine, "wrong_line"), a, b);
    assert_true(word_of(machine, "checks") >= 50);
}

static void builtins_agree_with_c_and_cost_one_instruction(void **state)
{
    (void)state;
    uint64_t seed = test_seed();
    uint32_t values[40] = {0,      1,          31,         32,         0x80,
                           0x8000, 0x7fffffff, 0x80000000, 0xff00ff00, 0xffffffff};
    for (size_t i = 10; i < COUNT_OF(values); i++)
        values[i] = (uint32_t)random_next(&seed);
    pim_machine *machine;
    assert_int_equal(PIM_Open(&(pim_config){.modules = 1}, &machine, NULL), PIM_OK);
    for (size_t i = 0; i < COUNT_OF(values); i++)
        for (size_t j = 0; j < COUNT_OF(values); j++)
            run(machine, &sdk_built_ins, values[i], values[j]);
    assert_int_equal(word_of(machine, "instructions"), 64);
    PIM_Close(machine);
}

static void allocators_never_give_a_block_out_twice(void **state)
{
    (void)state;
    uint64_t seed = test_seed();
    pim_machine *machine;
    assert_int_equal(
        PIM_Open(&(pim_config){.modules = 1, .strict = true, .seed = seed}, &machine, NULL),
        PIM_OK);
    for (int i = 0; i < 4; i++)
        run(machine, &sdk_allocators, (uint32_t)random_next(&seed), 0);
    PIM_Close(machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(builtins_agree_with_c_and_cost_one_instruction),
        cmocka_unit_test(allocators_never_give_a_block_out_twice),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
