#include "sim/core/executable.h"

#include <dlfcn.h>
#include <errno.h>
#include <pim_fail.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "sim/dpu/dpu.h"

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

/* Whether a debugger follows this process. */
static bool is_traced(void)
{
    static const char key[] = "TracerPid:";
    FILE *status = fopen("/proc/self/status", "re");
    if (!status)
        return false;
    bool traced = false;
    for (char line[64]; fgets(line, sizeof line, status);)
        traced |= strncmp(line, key, strlen(key)) == 0 && strtol(line + strlen(key), NULL, 10) != 0;
    (void)fclose(status);
    return traced;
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
    if (program->translation->debug_entries && is_traced()) {
        program->debugged = *program->translation;
        program->debugged.entries = program->debugged.debug_entries;
        program->translation = &program->debugged;
    }
    program->wram_base = PIM_GUEST_WRAM;
    TRY(pim_elf_read(program->translation->elf, program->translation->elf_bytes, &program->elf,
                     why));
    program->prints = pim_elf_symbol_named(&program->elf, "__pim_print");
    return PIM_OK;
}

static pim_error decode(pim_executable *program, const void *image, pim_message *why)
{
    const pim_profile *profile = program->profile;
    size_t image_bytes = program->header.code_bytes;
    program->image = malloc(image_bytes);
    program->dpu = calloc(1, sizeof *program->dpu);
    if (!program->image || !program->dpu)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "no memory for a program");
    memcpy(program->image, image, image_bytes);
    pim_dpu_limits limits = {(uint32_t)profile->iram_instructions, (uint32_t)profile->wram_bytes,
                             (uint32_t)profile->mram_bytes, (uint32_t)profile->tasklets};
    TRY(pim_elf_read(program->image, image_bytes, &program->elf, why));
    TRY(pim_dpu_load(&program->elf, &limits, program->dpu, why));
    pim_dpu_prepare(program->dpu);
    program->translation = &program->dpu->translation;
    program->prints = program->dpu->log_bytes > 0;
    return PIM_OK;
}

/* Of two that start together, the longer comes last, which is where a search ends. */
static int by_address(const void *left, const void *right)
{
    const pim_variable *a = left, *b = right;
    if (a->address != b->address)
        return a->address < b->address ? -1 : 1;
    if (a->size_bytes != b->size_bytes)
        return a->size_bytes < b->size_bytes ? -1 : 1;
    return strcmp(a->name, b->name);
}

/* pimcc's MRAM variables count from 0, and so do UPMEM's WRAM variables. */
static uint32_t core_address(const pim_executable *program, const pim_elf_symbol *symbol)
{
    const pim_elf *elf = &program->elf;
    if (symbol->address >= PIM_GUEST_MRAM)
        return symbol->address;
    if (symbol->section < elf->section_count &&
        strncmp(elf->sections[symbol->section].name, ".mram", 5) == 0)
        return PIM_GUEST_MRAM + symbol->address;
    return symbol->address + PIM_GUEST_WRAM - program->wram_base;
}

static pim_error list_variables(pim_executable *program, pim_message *why)
{
    const pim_elf *elf = &program->elf;
    program->variables = calloc(elf->symbol_count + 1, sizeof *program->variables);
    if (!program->variables)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "no memory for the program's variables");
    for (size_t i = 0; i < elf->symbol_count; i++) {
        const pim_elf_symbol *symbol = &elf->symbols[i];
        if (symbol->is_object && symbol->size_bytes > 0)
            program->variables[program->variable_count++] =
                (pim_variable){symbol->name, core_address(program, symbol), symbol->size_bytes};
    }
    qsort(program->variables, program->variable_count, sizeof *program->variables, by_address);
    return PIM_OK;
}

const pim_variable *pim_executable_variable_at(const pim_executable *program, uint32_t address)
{
    uint32_t low = 0, high = program->variable_count;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (program->variables[middle].address <= address)
            low = middle + 1;
        else
            high = middle;
    }
    const pim_variable *found = low > 0 ? &program->variables[low - 1] : NULL;
    return found && address - found->address < found->size_bytes ? found : NULL;
}

static pim_error set_up(pim_executable *program, const char *image, pim_message *why)
{
    TRY(program->header.version == 0 ? decode(program, image, why)
                                     : link_in(program, image + sizeof program->header, why));
    TRY(pim_program_file_check_fit(&program->translation->needs, program->profile, why));
    TRY(pim_debug_info_read(&program->elf, program->dpu ? DPU_INSTRUCTION_BYTES : 4,
                            program->translation->instruction_count, &program->debug, why));
    return list_variables(program, why);
}

pim_error pim_executable_open(const void *image, const pim_program_file_header *header,
                              const pim_profile *profile, pim_executable **program,
                              pim_message *why)
{
    pim_executable *opened = malloc(sizeof *opened);
    if (!opened)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "no memory for a program");
    *opened = (pim_executable){.header = *header, .profile = profile, .descriptor = -1};
    pim_error error = set_up(opened, image, why);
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
    if (program->dpu)
        pim_dpu_free(program->dpu);
    pim_debug_info_free(&program->debug);
    pim_elf_free(&program->elf);
    free(program->dpu);
    free(program->image);
    free(program->variables);
    free(program);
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
