#include "experiments/conformance/cases.h"

#define NEEDS(operation) (1u << OP_##operation)

static const conformance_case cases[] = {
    {"empty index", conform_empty_index, CONFORM_MEANING, NEEDS(INSERT)},
    {"extreme keys", conform_extreme_keys, CONFORM_MEANING, NEEDS(INSERT)},
    {"duplicates", conform_duplicates, CONFORM_MEANING, NEEDS(INSERT)},
    {"runs", conform_runs, CONFORM_MEANING, NEEDS(INSERT)},
    {"starting again", conform_starting_again, CONFORM_MEANING, NEEDS(INSERT) | NEEDS(DELETE)},
    {"scans", conform_scans, CONFORM_MEANING, NEEDS(INSERT) | NEEDS(SCAN)},
    {"mixed batches", conform_mixed_batches, CONFORM_MEANING, NEEDS(INSERT)},
    {"bulk load", conform_bulk_load, CONFORM_MEANING, 0},
    {"load among changes", conform_load_among_changes, CONFORM_MEANING,
     NEEDS(INSERT) | NEEDS(DELETE) | NEEDS(PREDECESSOR)},
    {"large batches", conform_large_batches, CONFORM_LIMITS, NEEDS(INSERT)},
    {"full modules", conform_full_modules, CONFORM_LIMITS, NEEDS(INSERT)},
    {"loading full modules", conform_loading_full_modules, CONFORM_LIMITS, 0},
    {"failing allocator", conform_failing_allocator, CONFORM_LIMITS, NEEDS(INSERT)},
    {"threads", conform_threads, CONFORM_LIMITS,
     NEEDS(INSERT) | NEEDS(UPDATE) | NEEDS(DELETE) | NEEDS(GET)},
};

_Static_assert(COUNT_OF(cases) == CONFORMANCE_CASES, "the header counts them");

const conformance_case *conformance_case_at(size_t position)
{
    return position < COUNT_OF(cases) ? &cases[position] : NULL;
}

const char *conformance_lack(const conformance_case *of, const pimtree_kind *kind)
{
    for (operation_kind op = 0; op <= OP_SCAN_COUNT; op++)
        if (of->needs >> op & 1 && !testbed_implements(kind, op))
            return operation_name(op);
    return NULL;
}

size_t conformance_machines(const pimtree_kind *kind)
{
    return kind->program ? 3 : 1;
}

conformance_part conformance_choose_machine(trial_setting *setting, size_t number)
{
    setting->config.modules = (const uint32_t[]){3, 1, 20}[number];
    setting->keys = setting->options.kind->program ? 1000 : 6000;
    return number == 0 ? CONFORM_ALL : CONFORM_MEANING;
}
