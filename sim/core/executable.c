#include "sim/core/executable.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "sim/support/error.h"

static bool write_all(int descriptor, const char *bytes, size_t count)
{
    while (count > 0) {
        ssize_t written = write(descriptor, bytes, count);
        if (written < 0 && errno == EINTR)
            continue;
        if (written < 0)
            return false;
        bytes += written;
        count -= (size_t)written;
    }
    return true;
}

/* The system's loader knows a library by its path. Keeping the descriptor open keeps any other
 * program from getting the same one. */
static pim_error link_in(pim_executable *program, const char *code, pim_message *why)
{
    program->descriptor = memfd_create("pim program", MFD_CLOEXEC);
    if (program->descriptor < 0 ||
        !write_all(program->descriptor, code, program->header.code_bytes))
        return FAIL(why, PIM_ERROR_SYSTEM, "cannot hold the program in memory: %s",
                    strerror(errno));
    /* Not /proc/self, since a debugger opens this path too. */
    char process[32] = "", path[64];
    bool known = readlink("/proc/self", process, sizeof process - 1) > 0;
    (void)snprintf(path, sizeof path, "/proc/%s/fd/%d", known ? process : "self",
                   program->descriptor);
    program->library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    program->translation = program->library ? dlsym(program->library, "pim_translated") : NULL;
    if (!program->translation)
        return FAIL(why, PIM_ERROR_PROGRAM,
                    "this host cannot run the program (was it compiled on another kind?): %s",
                    dlerror());
    TRY(pim_program_file_check_fit(&program->translation->needs, program->profile, why));
    program->function_costs =
        calloc(program->translation->function_count, sizeof *program->function_costs);
    if (!program->function_costs)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "no memory for the program's functions");
    pim_executable_reset_costs(program);
    for (uint32_t i = 0; i < program->translation->function_count; i++)
        program->prints |= strcmp(program->translation->functions[i], "__pim_print") == 0;
    return PIM_OK;
}

pim_error pim_executable_open(const void *image, const pim_profile *profile,
                              pim_executable **program, pim_message *why)
{
    pim_executable *opened = calloc(1, sizeof *opened);
    if (!opened)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "no memory for a program");
    opened->profile = profile;
    memcpy(&opened->header, image, sizeof opened->header);
    pim_error error = link_in(opened, (const char *)image + sizeof opened->header, why);
    if (error == PIM_OK)
        *program = opened;
    else
        pim_executable_close(opened);
    return error;
}

void pim_executable_close(pim_executable *program)
{
    if (program->library)
        dlclose(program->library);
    if (program->descriptor >= 0)
        close(program->descriptor);
    free(program->function_costs);
    free(program);
}

void pim_executable_reset_costs(pim_executable *program)
{
    for (uint32_t i = 0; i < program->translation->function_count; i++)
        program->function_costs[i] =
            (pim_function_cost){.name = program->translation->functions[i]};
}

pim_error pim_executable_symbol(const pim_executable *program, const char *name, pim_symbol *symbol,
                                pim_message *why)
{
    const pim_translation *translation = program->translation;
    if (strcmp(name, PIM_MRAM_HEAP) == 0) {
        uint32_t used_bytes = translation->needs.mram_bytes;
        *symbol = (pim_symbol){PIM_MRAM_BASE + used_bytes,
                               (uint32_t)program->profile->mram_bytes - used_bytes};
        return PIM_OK;
    }
    for (uint32_t i = 0; i < translation->variable_count; i++) {
        const pim_variable *variable = &translation->variables[i];
        if (strcmp(variable->name, name) == 0) {
            *symbol = (pim_symbol){variable->address, variable->size_bytes};
            return PIM_OK;
        }
    }
    pim_explain(why, "the program has no __host or __mram variable '%s'; it has %s", name,
                PIM_MRAM_HEAP);
    for (uint32_t i = 0; why && i < translation->variable_count; i++)
        pim_explain(why, "%s, %s", why->text, translation->variables[i].name);
    return PIM_ERROR_ARGUMENT;
}
