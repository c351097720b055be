/* A program means what it means on a DPU, however it is optimised, and checked or not. */
#include "tests/compiler/module/meaning.h"
#include "tests/sim/rig.h"

extern const pim_program meaning_plain, meaning_fast, meaning_small;

/* Often with equal or extreme words, where a comparison of two halves could go wrong. */
static uint64_t operand(uint64_t *random)
{
    static const uint32_t edges[] = {0, 1, 63, 255, 0x7fffffff, 0x80000000, 0xffffffff};
    uint64_t value = 0;
    for (int half = 0; half < 2; half++) {
        uint64_t drawn = random_next(random);
        value = value << 32 | (drawn % 3 ? edges[drawn / 3 % COUNT_OF(edges)] : drawn >> 32);
    }
    return value;
}

static void expressions_agree_with_the_host(pim_machine *machine, uint64_t *random)
{
    static const char *const texts[] = {
#define EXPRESSION(value) #value,
#include "tests/compiler/module/expressions.h"
#undef EXPRESSION
    };
    _Static_assert(COUNT_OF(texts) <= MOST_EXPRESSIONS, "there is room for each value");
    uint64_t operands[PAIRS][2], values[PAIRS][MOST_EXPRESSIONS], wanted[MOST_EXPRESSIONS];
    for (size_t i = 0; i < PAIRS; i++) {
        operands[i][0] = operand(random);
        operands[i][1] = i % 8 ? operand(random) : operands[i][0];
    }
    assert_ok(machine,
              PIM_Broadcast(machine, operands, sizeof operands, rig_address(machine, "operands")));
    rig_measure(machine, (scene){.name = EVALUATE});
    rig_read(machine, 0, rig_address(machine, "values"), values, sizeof values);
    for (size_t i = 0; i < PAIRS; i++) {
        evaluate(operands[i][0], operands[i][1], wanted);
        for (size_t j = 0; j < COUNT_OF(texts); j++)
            if (values[i][j] != wanted[j])
                fail_msg("%s is %#lx, not %#lx, for %#lx and %#lx", texts[j], values[i][j],
                         wanted[j], operands[i][0], operands[i][1]);
    }
}

static void check_program(const pim_program *program)
{
    uint64_t random = test_seed();
    pim_machine *machine = rig_open((pim_config){0}, "iram_instructions=65535", program);
    for (int round = 0; round < 20; round++)
        if (sizeof(long) == 8)
            expressions_agree_with_the_host(machine, &random);
    rig_measure(machine, (scene){POINT_INTO_MRAM, 0x18000, PIM_MRAM_BASE + 0x18000, 0});
    for (uint32_t from = 0; from < 18; from++)
        rig_measure(machine, (scene){COPY_BLOCKS, from, 0, 0});
    rig_measure(machine, (scene){USE_STACK_ARRAYS, 3, 0, 0});
    rig_measure(machine, (scene){.name = USE_STRINGS});
    rig_measure(machine, (scene){MISALIGN, 8, 0, 0});
    assert_fails(machine, rig_play(machine, (scene){MISALIGN, 4, 0, 0}), PIM_ERROR_FAULT,
                 "which is not a multiple of 8");
    PIM_Close(machine);
}

static void at_O0(void **state)
{
    (void)state;
    check_program(&meaning_plain);
}

static void at_O2(void **state)
{
    (void)state;
    check_program(&meaning_fast);
}

static void at_Oz_and_checked(void **state)
{
    (void)state;
    check_program(&meaning_small);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(at_O0), cmocka_unit_test(at_O2),
                                       cmocka_unit_test(at_Oz_and_checked)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
