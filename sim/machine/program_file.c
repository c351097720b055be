#include "sim/machine/program_file.h"

#include <pim_fail.h>
#include <pim_random.h>
#include <stdlib.h>
#include <string.h>

#include "sim/debug/elf.h"
#include "sim/text/file.h"

pim_program_file_header pim_program_file_header_of(const void *code, size_t code_bytes)
{
    pim_program_file_header header = {.version = PIM_ENGINE_VERSION,
                                      .code_bytes = (uint32_t)code_bytes};
    memcpy(header.magic, PIM_PROGRAM_FILE_MAGIC, sizeof header.magic);
    for (size_t offset = 0; offset < code_bytes; offset += sizeof(uint64_t)) {
        uint64_t word = 0;
        size_t left = code_bytes - offset;
        memcpy(&word, (const char *)code + offset, left < sizeof word ? left : sizeof word);
        header.checksum = mix64(header.checksum ^ word) + 1;
    }
    return header;
}

static pim_error check_elf(const void *image, size_t image_bytes, pim_program_file_header *found,
                           pim_message *why)
{
    if (pim_elf_machine(image, image_bytes) != PIM_ELF_DPU)
        return FAIL(why, PIM_ERROR_PROGRAM,
                    "not a PIM program but an ELF file that is cut short or for another processor: "
                    "the simulator runs the output of pimcc or of UPMEM's compiler");
    if (image_bytes > PIM_PROGRAM_FILE_MOST_BYTES)
        return FAIL(why, PIM_ERROR_PROGRAM, "not a PIM program: it is over 1 GiB");
    *found = pim_program_file_header_of(image, image_bytes);
    found->version = 0;
    return PIM_OK;
}

pim_error pim_program_file_check(const void *image, size_t image_bytes,
                                 pim_program_file_header *found, pim_message *why)
{
    pim_program_file_header header;
    if (image_bytes >= 4 && memcmp(image, "\177ELF", 4) == 0)
        return check_elf(image, image_bytes, found, why);
    if (image_bytes < sizeof header ||
        memcmp(image, PIM_PROGRAM_FILE_MAGIC, sizeof header.magic) != 0)
        return FAIL(why, PIM_ERROR_PROGRAM, "not a PIM program: make one from C with pimcc");
    memcpy(&header, image, sizeof header);
    if (header.version != PIM_ENGINE_VERSION)
        return FAIL(why, PIM_ERROR_PROGRAM,
                    "the PIM program has format %u, and this library reads %u: compile it again",
                    header.version, PIM_ENGINE_VERSION);
    if (header.code_bytes != image_bytes - sizeof header)
        return FAIL(why, PIM_ERROR_PROGRAM, "the PIM program has %zu bytes, but should have %zu",
                    image_bytes, header.code_bytes + sizeof header);
    const char *code = (const char *)image + sizeof header;
    if (header.checksum != pim_program_file_header_of(code, header.code_bytes).checksum)
        return FAIL(why, PIM_ERROR_PROGRAM, "the PIM program is damaged: its checksum is wrong");
    *found = header;
    return PIM_OK;
}

pim_error pim_program_file_check_fit(const pim_needs *needs, const pim_profile *profile,
                                     pim_message *why)
{
    const struct {
        uint32_t needed;
        double limit;
        const char *what;
    } resources[] = {
        {needs->iram_instructions, profile->iram_instructions, "instructions of IRAM"},
        {needs->wram_bytes, profile->wram_bytes, "bytes of WRAM for variables and stacks"},
        {needs->mram_bytes, profile->mram_bytes, "bytes of MRAM for variables and printf"},
        {needs->tasklets, profile->tasklets, "tasklets"},
        {needs->locks, profile->locks, "locks"},
    };
    for (size_t i = 0; i < COUNT_OF(resources); i++)
        if (resources[i].needed > resources[i].limit)
            return FAIL(why, PIM_ERROR_PROGRAM, "the program needs %u %s, and a module has %.0f",
                        resources[i].needed, resources[i].what, resources[i].limit);
    return PIM_OK;
}

static pim_error read_all(pim_file *file, uint8_t **bytes, size_t *size_bytes, pim_message *why)
{
    TRY(pim_file_refuse_packed(file, why));
    uint64_t size = pim_file_size(file);
    if (size > PIM_PROGRAM_FILE_MOST_BYTES)
        return FAIL(why, PIM_ERROR_PROGRAM, "%s: not a PIM program: %s", pim_file_name(file),
                    size == PIM_FILE_SIZE_UNKNOWN ? "it is no regular file" : "it is over 1 GiB");
    *bytes = malloc(size + 1);
    if (!*bytes)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "no memory to read %s", pim_file_name(file));
    for (pim_bytes next = {.count = 1}; next.count > 0 && *size_bytes < size;) {
        TRY(pim_file_peek(file, PIM_FILE_WINDOW_BYTES, &next, why));
        size_t count = next.count < size - *size_bytes ? next.count : size - *size_bytes;
        memcpy(*bytes + *size_bytes, next.data, count);
        *size_bytes += count;
        pim_file_skip(file, count);
    }
    return PIM_OK;
}

pim_error pim_program_file_read(const char *path, uint8_t **bytes, size_t *size_bytes,
                                pim_message *why)
{
    *bytes = NULL;
    *size_bytes = 0;
    pim_file *file;
    TRY(pim_file_open(path, &file, why));
    pim_error error = read_all(file, bytes, size_bytes, why);
    pim_file_close(file);
    return error;
}
