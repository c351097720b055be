/* Linked into a test with --wrap, this sends each of its machines through the UPMEM backend and our
 * SDK layer, in strict mode and with uneven ranks. */
#include "tests/support/test.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "sim/machine/profile.h"

pim_error __real_PIM_Open(const pim_config *config, pim_machine **machine, pim_message *why);
pim_error __real_PIM_LoadEmbedded(pim_machine *machine, const pim_program *program);

/* The layer must be the machine that the test asked for. Small ranks give a small one several. */
static void write_profile(pim_profile profile, uint32_t modules, char *path)
{
    if (modules <= 64)
        profile.rank_modules = 8;
    FILE *out = fdopen(mkstemp(path), "w");
    assert_non_null(out);
    fputs("format = 1\n", out);
    pim_constant constant;
    for (size_t i = 0; pim_profile_entry(&profile, i, &constant); i++)
        fprintf(out, "%s = %.17g\n", constant.key, constant.value);
    assert_int_equal(fclose(out), 0);
}

pim_error __wrap_PIM_Open(const pim_config *config, pim_machine **machine, pim_message *why)
{
    pim_profile profile;
    if (!config || config->backend || pim_profile_resolve(config, &profile, NULL) != PIM_OK)
        return __real_PIM_Open(config, machine, why);
    test_path path = test_temporary_path();
    write_profile(profile, config->modules, path.text);
    setenv("PIMSIM_MACHINE", path.text, 1);
    setenv("PIMSIM_RANKS", "256", 1);
    setenv("PIMSIM_UNEVEN_RANKS", "1", 1);
    setenv("PIMSIM_STRICT", "1", 1);

    pim_config through = *config;
    through.backend = "upmem";
    through.sdk_profile = "backend=simulator";
    pim_error error = __real_PIM_Open(&through, machine, why);
    unsetenv("PIMSIM_MACHINE");
    unlink(path.text);
    return error;
}

/* On this layer, the output of "UPMEM's compiler" is pimcc's. */
pim_error __wrap_PIM_LoadEmbedded(pim_machine *machine, const pim_program *program)
{
    if (!program)
        return __real_PIM_LoadEmbedded(machine, NULL);
    pim_program both = {.upmem_image = program->image, .upmem_image_bytes = program->image_bytes};
    return __real_PIM_LoadEmbedded(machine, &both);
}
