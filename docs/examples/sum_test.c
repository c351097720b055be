/* Tests the program in the file "sum" against a plain loop. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "sum.h"

#define MOST_WORDS 100000

/* Strict mode fills fresh memory and padding with garbage, and shuffles the tasklets. */
static int open_machine(void **state)
{
    pim_machine *machine;
    pim_config config = {.modules = SUM_MODULES, .strict = true, .seed = 1};
    pim_error error = PIM_Open(&config, &machine, NULL);
    *state = machine;
    return error != PIM_OK;
}

static int close_machine(void **state)
{
    PIM_Close(*state);
    return 0;
}

static void agrees_with_a_plain_loop(void **state)
{
    static uint64_t words[MOST_WORDS];
    pim_machine *machine = *state;
    if (PIM_Load(machine, "sum") != PIM_OK)
        fail_msg("%s", PIM_Message(machine));
    for (size_t count = 0; count <= MOST_WORDS; count = 3 * count + 1) {
        uint64_t expected = 0, sum = 0;
        for (size_t i = 0; i < count; i++) {
            words[i] = (count + i) * 0x9e3779b97f4a7c15u;
            expected += words[i];
        }
        if (sum_on_modules(machine, words, count, &sum) != PIM_OK)
            fail_msg("%s", PIM_Message(machine));
        assert_int_equal(sum, expected);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(agrees_with_a_plain_loop)};
    return cmocka_run_group_tests(tests, open_machine, close_machine);
}
