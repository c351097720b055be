#include "tests/conformance/conformance.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void trial_end(trial_outcome outcome, const char *cause)
{
    if (outcome == TRIAL_SKIPPED)
        skip();
    fail_msg("%s", cause);
    abort();
}

typedef struct planned_case {
    const conformance_case *of;
    const trial_setting *setting;
    char name[160];
} planned_case;

static void run_planned(void **state)
{
    const planned_case *planned = *state;
    planned->of->run(planned->setting);
}

int conformance_run(trial_setting setting, conformance_part parts, uint64_t seed)
{
    const char *only = getenv("CONFORMANCE_ONLY");
    if (only && !strstr(setting.name, only))
        return 0;
    setting.config.seed = setting.options.seed = seed;
    planned_case plan[CONFORMANCE_CASES];
    struct CMUnitTest tests[CONFORMANCE_CASES];
    size_t count = 0;
    const conformance_case *of;
    for (size_t i = 0; (of = conformance_case_at(i)); i++) {
        if (!(of->part & parts))
            continue;
        planned_case *planned = &plan[count];
        *planned = (planned_case){.of = of, .setting = &setting};
        snprintf(planned->name, sizeof planned->name, "%s, P = %u: %s", setting.name,
                 setting.config.modules, of->name);
        tests[count++] = (struct CMUnitTest){
            .name = planned->name, .test_func = run_planned, .initial_state = planned};
    }
    return _cmocka_run_group_tests(setting.name, tests, count, NULL, NULL);
}
