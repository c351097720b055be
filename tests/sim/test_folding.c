/* Each rule of sim/compiler/fold.c applies where it should, and not where it should not. */
#include "tests/sim/rig.h"

extern const pim_program folding_program;

static void idioms_cost_what_they_do_on_a_dpu(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        uint64_t instructions;
    } idioms[] = {
#define IDIOM(name, instructions, code) {#name, instructions},
#include "tests/sim/module/idioms.h"
#undef IDIOM
    };
    pim_machine *machine = rig_open((pim_config){0}, NULL, &folding_program);
    uint64_t overhead = rig_measure(machine, (scene){0}).instructions;
    for (uint32_t i = 1; i < COUNT_OF(idioms); i++) {
        uint64_t counted = rig_measure(machine, (scene){.name = i}).instructions - overhead;
        if (counted != idioms[i].instructions)
            fail_msg("%s costs %d, not %d", idioms[i].name, (int)counted,
                     (int)idioms[i].instructions);
    }
    PIM_Close(machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(idioms_cost_what_they_do_on_a_dpu)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
