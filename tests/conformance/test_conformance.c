/* Every index in the table passes the suite. */
#include "tests/conformance/conformance.h"
#include <pim_baselines.h>

static int run_index(const pimtree_kind *index, uint32_t modules, conformance_part parts,
                     uint64_t seed)
{
    trial_setting setting = {.name = index->name,
                             .config = {.modules = modules},
                             .options = {.kind = index},
                             .keys = index->program ? 1000 : 6000};
    return conformance_run(setting, parts, seed);
}

int main(void)
{
    uint64_t seed = test_seed();
    int failed = 0;
    const pimtree_kind *index;
    for (size_t i = 0; (index = baseline_at(i)); i++) {
        failed += run_index(index, 3, CONFORM_ALL, seed);
        if (index->program) {
            failed += run_index(index, 1, CONFORM_MEANING, seed);
            failed += run_index(index, 20, CONFORM_MEANING, seed);
        }
    }
    return failed != 0;
}
