#include "tests/conformance/conformance.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct conformance_case {
    const char *name;
    void (*run)(const trial_setting *setting);
    conformance_part part;
} conformance_case;

static const conformance_case cases[] = {
    {"empty index", conform_empty_index, CONFORM_MEANING},
    {"extreme keys", conform_extreme_keys, CONFORM_MEANING},
    {"duplicates", conform_duplicates, CONFORM_MEANING},
    {"runs", conform_runs, CONFORM_MEANING},
    {"starting again", conform_starting_again, CONFORM_MEANING},
    {"scans", conform_scans, CONFORM_MEANING},
    {"mixed batches", conform_mixed_batches, CONFORM_MEANING},
    {"large batches", conform_large_batches, CONFORM_LIMITS},
    {"full modules", conform_full_modules, CONFORM_LIMITS},
    {"failing allocator", conform_failing_allocator, CONFORM_LIMITS},
    {"threads", conform_threads, CONFORM_LIMITS},
};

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
    planned_case plan[COUNT_OF(cases)];
    struct CMUnitTest tests[COUNT_OF(cases)];
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        if (!(cases[i].part & parts))
            continue;
        planned_case *planned = &plan[count];
        *planned = (planned_case){.of = &cases[i], .setting = &setting};
        snprintf(planned->name, sizeof planned->name, "%s, P = %u: %s", setting.name,
                 setting.config.modules, cases[i].name);
        tests[count++] = (struct CMUnitTest){
            .name = planned->name, .test_func = run_planned, .initial_state = planned};
    }
    return _cmocka_run_group_tests(setting.name, tests, count, NULL, NULL);
}
