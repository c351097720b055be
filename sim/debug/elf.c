#include "sim/debug/elf.h"

#include <elf.h>
#include <pim_fail.h>
#include <stdlib.h>
#include <string.h>

typedef struct reader {
    const uint8_t *bytes;
    size_t size_bytes;
    Elf32_Ehdr header;
    pim_message *why;
} reader;

static pim_error damaged(const reader *r, const char *part)
{
    return FAIL(r->why, PIM_ERROR_PROGRAM, "the ELF file is damaged: %s", part);
}

static bool holds(const reader *r, uint64_t offset, uint64_t bytes)
{
    return offset + bytes <= r->size_bytes;
}

static pim_error section_header(const reader *r, size_t index, Elf32_Shdr *section)
{
    if (index >= r->header.e_shnum)
        return damaged(r, "it refers to a section that it lacks");
    memcpy(section, r->bytes + r->header.e_shoff + index * sizeof *section, sizeof *section);
    if (section->sh_type != SHT_NOBITS && !holds(r, section->sh_offset, section->sh_size))
        return damaged(r, "a section runs past its end");
    return PIM_OK;
}

static pim_error string_at(const reader *r, size_t table_index, uint32_t offset, const char **text)
{
    Elf32_Shdr table;
    TRY(section_header(r, table_index, &table));
    if (table.sh_type != SHT_STRTAB || offset >= table.sh_size ||
        r->bytes[(size_t)table.sh_offset + table.sh_size - 1] != '\0')
        return damaged(r, "a name lies outside its table");
    *text = (const char *)r->bytes + table.sh_offset + offset;
    return PIM_OK;
}

static pim_error read_symbols(const reader *r, const Elf32_Shdr *table, pim_elf *elf)
{
    if (elf->symbols)
        return damaged(r, "it has two symbol tables");
    size_t count = table->sh_size / sizeof(Elf32_Sym);
    elf->symbols = calloc(count + 1, sizeof *elf->symbols);
    if (!elf->symbols)
        return FAIL(r->why, PIM_ERROR_HOST_MEMORY, "no memory for %zu symbols", count);
    for (size_t i = 0; i < count; i++) {
        Elf32_Sym raw;
        memcpy(&raw, r->bytes + table->sh_offset + i * sizeof raw, sizeof raw);
        if (raw.st_shndx == SHN_UNDEF)
            continue;
        pim_elf_symbol symbol = {.address = raw.st_value,
                                 .size_bytes = raw.st_size,
                                 .section = raw.st_shndx,
                                 .is_function = ELF32_ST_TYPE(raw.st_info) == STT_FUNC,
                                 .is_object = ELF32_ST_TYPE(raw.st_info) == STT_OBJECT};
        TRY(string_at(r, table->sh_link, raw.st_name, &symbol.name));
        elf->symbols[elf->symbol_count++] = symbol;
    }
    return PIM_OK;
}

static pim_error read_section(const reader *r, size_t index, pim_elf *elf)
{
    Elf32_Shdr raw;
    TRY(section_header(r, index, &raw));
    pim_elf_section section = {.address = raw.sh_addr,
                               .size_bytes = raw.sh_size,
                               .data = raw.sh_type == SHT_NOBITS ? NULL : r->bytes + raw.sh_offset,
                               .allocated = raw.sh_flags & SHF_ALLOC};
    TRY(string_at(r, r->header.e_shstrndx, raw.sh_name, &section.name));
    elf->sections[elf->section_count++] = section;
    return raw.sh_type == SHT_SYMTAB ? read_symbols(r, &raw, elf) : PIM_OK;
}

uint32_t pim_elf_machine(const uint8_t *bytes, size_t size_bytes)
{
    Elf32_Ehdr header;
    if (size_bytes < sizeof header)
        return EM_NONE;
    memcpy(&header, bytes, sizeof header);
    bool readable = memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 &&
                    header.e_ident[EI_CLASS] == ELFCLASS32 &&
                    header.e_ident[EI_DATA] == ELFDATA2LSB;
    return readable ? header.e_machine : EM_NONE;
}

pim_error pim_elf_read(const uint8_t *bytes, size_t size_bytes, pim_elf *elf, pim_message *why)
{
    *elf = (pim_elf){.bytes = bytes, .size_bytes = size_bytes};
    if (pim_elf_machine(bytes, size_bytes) == EM_NONE)
        return FAIL(why, PIM_ERROR_PROGRAM, "not a 32-bit little-endian ELF file");
    reader r = {.bytes = bytes, .size_bytes = size_bytes, .why = why};
    memcpy(&r.header, bytes, sizeof r.header);
    if (r.header.e_shentsize != sizeof(Elf32_Shdr) ||
        !holds(&r, r.header.e_shoff, (uint64_t)r.header.e_shnum * sizeof(Elf32_Shdr)))
        return damaged(&r, "its table of sections runs past its end");
    elf->entry_address = r.header.e_entry;
    elf->is_executable = r.header.e_type == ET_EXEC;
    elf->sections = calloc((size_t)r.header.e_shnum + 1, sizeof *elf->sections);
    if (!elf->sections)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "no memory for the sections");
    for (size_t i = 0; i < r.header.e_shnum; i++)
        TRY(read_section(&r, i, elf));
    return PIM_OK;
}

void pim_elf_free(pim_elf *elf)
{
    free(elf->sections);
    free(elf->symbols);
    *elf = (pim_elf){0};
}

pim_elf_section pim_elf_section_named(const pim_elf *elf, const char *name)
{
    for (size_t i = 0; i < elf->section_count; i++)
        if (strcmp(elf->sections[i].name, name) == 0)
            return elf->sections[i];
    return (pim_elf_section){.name = name};
}

const pim_elf_symbol *pim_elf_symbol_named(const pim_elf *elf, const char *name)
{
    for (size_t i = 0; i < elf->symbol_count; i++)
        if (strcmp(elf->symbols[i].name, name) == 0)
            return &elf->symbols[i];
    return NULL;
}
