/* pimtree calibrate: measures a machine, and writes its profile. */
#include "experiments/calibration/twin.h"
#include "experiments/command/commands.h"
#include "experiments/measure/machine.h"
#include "experiments/system/files.h"

#include <pim_fail.h>
#include <stdlib.h>

/* The file is opened first, so that a wrong name costs no measurements. */
static pim_error calibrate(const settings *s, twin *t, pim_message *why)
{
    pim_config config = {.modules = (uint32_t)s->modules,
                         .backend = backend_name(s->backend),
                         .machine = s->machine,
                         .overrides = s->overrides.items,
                         .override_count = s->overrides.count,
                         .sdk_profile = s->sdk_profile};
    draft file;
    TRY(draft_open(&file, s->out, why));
    pim_error error = twin_make(config, s->quiet, t, why);
    if (error == PIM_OK)
        twin_write_profile(t, file.stream);
    TRY(draft_finish(&file, error, why));
    twin_print_errors(t, stdout);
    return PIM_OK;
}

pim_error command_calibrate(settings *s, pim_message *why)
{
    if (!s->out)
        return FAIL(why, PIM_ERROR_ARGUMENT, "calibrate needs --out FILE, for the profile");
    twin *t = malloc(sizeof *t);
    if (!t)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the samples");
    pim_error error = calibrate(s, t, why);
    free(t);
    return error;
}
