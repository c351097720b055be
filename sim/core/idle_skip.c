/* Skipping the runs of an idle module.
 *
 * A run depends only on the module's state, which is its WRAM, heap and counter, and on the MRAM
 * that it reads. Suppose that one wrote no MRAM, printed nothing, and left the state exactly as it
 * found it. Until the host changes that state or those bytes of MRAM, every later run must do the
 * same, at the same cost. The proof takes a copy of WRAM, so it is tried only after several short
 * runs in a row have read the same bytes.
 */
#include <string.h>

#include "sim/core/module.h"

#define QUIET_RUNS_BEFORE_PROOF 3
#define SHORT_RUN_INSTRUCTIONS 2000

static bool input_is_unchanged(const pim_module *module)
{
    const pim_idle_skip *idle = &module->idle;
    uint8_t now[IDLE_MOST_READ_BYTES];
    pim_mram_read(&module->mram, idle->read_offset, now, idle->read_bytes);
    return memcmp(now, idle->read, idle->read_bytes) == 0;
}

static bool was_quiet(const pim_module *module, const pim_run *run)
{
    return run->watched && !module->faulted && module->log_bytes == 0 && !run->wrote_mram &&
           run->read_end - run->read_begin <= IDLE_MOST_READ_BYTES;
}

static void remember_input(pim_module *module, const pim_run *run)
{
    pim_idle_skip *idle = &module->idle;
    idle->quiet_runs++;
    idle->read_offset = run->read_begin;
    idle->read_bytes = run->read_end - run->read_begin;
    pim_mram_read(&module->mram, idle->read_offset, idle->read, idle->read_bytes);
}

static bool same_state(const pim_module *module, const pim_module *before,
                       const uint8_t *wram_before, const pim_chip *chip)
{
    return module->heap_offset == before->heap_offset && module->counting == before->counting &&
           module->counted == before->counted && module->other_count == before->other_count &&
           memcmp(module->wram, wram_before, pim_wram_and_slack_bytes(chip)) == 0;
}

static pim_error run_with_proof(pim_module *module, const pim_chip *chip, pim_run *run,
                                uint8_t *spare_wram)
{
    memcpy(spare_wram, module->wram, pim_wram_and_slack_bytes(chip));
    pim_module before = *module;
    pim_error error = pim_module_run(module, chip, run, true);
    module->idle.proven = was_quiet(module, run) && same_state(module, &before, spare_wram, chip);
    return error;
}

pim_error pim_module_run_unless_idle(pim_module *module, const pim_chip *chip, pim_run *run,
                                     uint8_t *spare_wram, bool *skipped)
{
    pim_idle_skip *idle = &module->idle;
    if (idle->quiet_runs > 0 && !input_is_unchanged(module))
        *idle = (pim_idle_skip){0};
    *skipped = idle->proven;
    if (*skipped)
        return PIM_OK;

    /* Strict runs are random, profiled ones add to the profile, and checked ones have more state.
     */
    bool watched = !chip->strict && !chip->profiling && !module->shadows &&
                   module->cost.instructions < SHORT_RUN_INSTRUCTIONS;
    pim_error error = idle->quiet_runs == QUIET_RUNS_BEFORE_PROOF
                          ? run_with_proof(module, chip, run, spare_wram)
                          : pim_module_run(module, chip, run, watched);
    if (was_quiet(module, run))
        remember_input(module, run);
    else
        *idle = (pim_idle_skip){0};
    return error;
}
