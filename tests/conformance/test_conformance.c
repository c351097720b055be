/* Every index in the table passes the suite. */
#include <pim_baselines.h>

#include "tests/conformance/conformance.h"

int main(void)
{
    uint64_t seed = test_seed();
    int failed = 0;
    const pimtree_kind *kind;
    for (size_t i = 0; (kind = baseline_at(i)); i++)
        for (size_t m = 0; m < conformance_machines(kind); m++) {
            trial_setting setting = {.name = kind->name, .options = {.kind = kind}};
            conformance_part parts = conformance_choose_machine(&setting, m);
            failed += conformance_run(setting, parts, seed);
        }
    return failed != 0;
}
