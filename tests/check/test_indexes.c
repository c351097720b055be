/* Every index that runs on modules passes the conformance suite under the checker. */
#include <pim_baselines.h>

#include "tests/conformance/conformance.h"

int main(void)
{
    uint64_t seed = test_seed();
    int failed = 0;
    const pimtree_kind *kind;
    for (size_t i = 0; (kind = baseline_at(i)); i++) {
        trial_setting setting = {.name = kind->name,
                                 .config = {.modules = 3, .check = true},
                                 .options = {.kind = kind},
                                 .keys = 1000};
        if (kind->program)
            failed += conformance_run(setting, CONFORM_ALL, seed);
    }
    return failed != 0;
}
