/* The same C, run natively and translated, gives the same results. */
#include <inttypes.h>

#include "tests/sim/module/operations.h"
#include "tests/sim/rig.h"

extern const pim_program operations_plain, operations_fast, operations_small;

static const uint64_t edges[] = {
    0,
    1,
    2,
    31,
    32,
    0x7fffffff,
    0x80000000,
    0xffffffff,
    0x7f800000,
    0x7fc00000,
    0xbf800000,
    0x100000000,
    INT64_MAX,
    1ull << 63,
    UINT64_MAX,
    UINT64_MAX - 1,
    0x7ffull << 52,
    0x3ffull << 52,
};

#define EDGE_TRIALS (COUNT_OF(edges) * COUNT_OF(edges))
#define TRIALS (EDGE_TRIALS + 1200)

/* Any bits, a short integer, or a float or double of moderate size. */
static uint64_t random_operand(uint64_t *seed)
{
    uint64_t bits = random_next(seed), choice = random_next(seed);
    int64_t shortened = (int64_t)bits >> (choice >> 8) % 64;
    number n = {bits};
    if (choice % 4 == 1)
        n.i64 = shortened;
    else if (choice % 4 == 2)
        n.f32 = (float)shortened / 3;
    else if (choice % 4 == 3)
        n.f64 = (double)shortened / 3;
    return n.u64;
}

static pim_machine *check_program(const pim_program *program, pim_config config)
{
    uint64_t seed = config.seed = test_seed();
    trial *trials = test_array(TRIALS, sizeof *trials);
    for (size_t i = 0; i < TRIALS; i++) {
        trials[i].a = i < EDGE_TRIALS ? edges[i % COUNT_OF(edges)] : random_operand(&seed);
        trials[i].b = i < EDGE_TRIALS ? edges[i / COUNT_OF(edges)] : random_operand(&seed);
    }
    pim_machine *machine = rig_open(config, "iram_instructions=65535", program);
    pim_address heap = rig_address(machine, PIM_MRAM_HEAP);
    assert_ok(machine, PIM_Broadcast(machine, trials, TRIALS * sizeof *trials, heap));
    assert_ok(machine, rig_play(machine, (scene){.a = TRIALS}));
    rig_read(machine, 0, heap, trials, TRIALS * sizeof *trials);
    for (const trial *t = trials; t < trials + TRIALS; t++)
        for (size_t j = 0; j < OPERATION_COUNT; j++)
            if (t->results[j] != operations[j].run(t->a, t->b))
                fail_msg("%s(%#" PRIx64 ", %#" PRIx64 ") is %#" PRIx64 ", and natively %#" PRIx64,
                         operations[j].name, t->a, t->b, t->results[j],
                         operations[j].run(t->a, t->b));
    free(trials);
    return machine;
}

/* Strict mode suspends tasklets at random loops and calls, and profiling at every call. Neither
 * may change a result or the count. */
static void agrees_however_it_is_run(void **state)
{
    const pim_config configs[] = {{0}, {.strict = true}, {.profile_functions = true}};
    uint64_t instructions[COUNT_OF(configs)];
    for (size_t i = 0; i < COUNT_OF(configs); i++) {
        pim_machine *machine = check_program(*state, configs[i]);
        instructions[i] = rig_stats(machine).instructions;
        assert_int_equal(instructions[i], instructions[0]);
        PIM_Close(machine);
    }
}

static bool ran(pim_machine *machine, const char *function)
{
    pim_function_cost cost;
    for (size_t i = 0; PIM_FunctionCost(machine, i, &cost); i++)
        if (strcmp(cost.name, function) == 0)
            return true;
    return false;
}

static void covers_every_arithmetic_helper(void **state)
{
    (void)state;
    static const char *const helpers[] = {
#define HELPER(name, iram_instructions, calls) #name,
#include "sim/device/engine/pim_helpers.h"
#undef HELPER
    };
    pim_machine *machine =
        check_program(&operations_small, (pim_config){.profile_functions = true});
    for (size_t i = 0; strcmp(helpers[i], "mem_alloc") != 0; i++)
        if (!ran(machine, helpers[i]))
            fail_msg("no operation calls %s", helpers[i]);
    PIM_Close(machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        {"agrees_at_O0", agrees_however_it_is_run, .initial_state = (void *)&operations_plain},
        {"agrees_at_O2", agrees_however_it_is_run, .initial_state = (void *)&operations_fast},
        {"agrees_at_Os", agrees_however_it_is_run, .initial_state = (void *)&operations_small},
        cmocka_unit_test(covers_every_arithmetic_helper),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
