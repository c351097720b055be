#include "sim/compiler/elf.h"

#include <elf.h>
#include <stdlib.h>
#include <string.h>

#include "sim/support/error.h"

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

static pim_error read_symbols(const reader *r, const Elf32_Shdr *table, elf_file *elf)
{
    if (elf->symbols)
        return damaged(r, "it has two symbol tables");
    size_t count = table->sh_size / sizeof(Elf32_Sym);
    elf->symbols = calloc(count + 1, sizeof *elf->symbols);
    elf->undefined = calloc(count + 1, sizeof *elf->undefined);
    if (!elf->symbols || !elf->undefined)
        return FAIL(r->why, PIM_ERROR_HOST_MEMORY, "no memory for %zu symbols", count);
    for (size_t i = 0; i < count; i++) {
        Elf32_Sym raw;
        memcpy(&raw, r->bytes + table->sh_offset + i * sizeof raw, sizeof raw);
        elf_symbol symbol = {.address = raw.st_value,
                             .size_bytes = raw.st_size,
                             .section = raw.st_shndx,
                             .is_function = ELF32_ST_TYPE(raw.st_info) == STT_FUNC,
                             .is_object = ELF32_ST_TYPE(raw.st_info) == STT_OBJECT};
        TRY(string_at(r, table->sh_link, raw.st_name, &symbol.name));
        if (raw.st_shndx != SHN_UNDEF)
            elf->symbols[elf->symbol_count++] = symbol;
        else if (ELF32_ST_BIND(raw.st_info) == STB_GLOBAL)
            elf->undefined[elf->undefined_count++] = symbol.name;
    }
    return PIM_OK;
}

static pim_error read_section(const reader *r, size_t index, elf_file *elf)
{
    Elf32_Shdr raw;
    TRY(section_header(r, index, &raw));
    elf_section section = {.address = raw.sh_addr,
                           .size_bytes = raw.sh_size,
                           .data = raw.sh_type == SHT_NOBITS ? NULL : r->bytes + raw.sh_offset,
                           .allocated = raw.sh_flags & SHF_ALLOC};
    TRY(string_at(r, r->header.e_shstrndx, raw.sh_name, &section.name));
    elf->sections[elf->section_count++] = section;
    return raw.sh_type == SHT_SYMTAB ? read_symbols(r, &raw, elf) : PIM_OK;
}

bool elf_is_rv32(const uint8_t *bytes, size_t size_bytes)
{
    Elf32_Ehdr header;
    if (size_bytes < sizeof header)
        return false;
    memcpy(&header, bytes, sizeof header);
    return memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 && header.e_ident[EI_CLASS] == ELFCLASS32 &&
           header.e_ident[EI_DATA] == ELFDATA2LSB && header.e_machine == EM_RISCV;
}

pim_error elf_read(const uint8_t *bytes, size_t size_bytes, elf_file *elf, pim_message *why)
{
    *elf = (elf_file){.bytes = bytes, .size_bytes = size_bytes};
    if (!elf_is_rv32(bytes, size_bytes))
        return FAIL(why, PIM_ERROR_PROGRAM, "not an ELF file for 32-bit RISC-V");
    reader r = {.bytes = bytes, .size_bytes = size_bytes, .why = why};
    memcpy(&r.header, bytes, sizeof r.header);
    if (r.header.e_shentsize != sizeof(Elf32_Shdr) ||
        !holds(&r, r.header.e_shoff, (uint64_t)r.header.e_shnum * sizeof(Elf32_Shdr)))
        return damaged(&r, "its table of sections runs past its end");
    elf->entry_address = r.header.e_entry;
    elf->sections = calloc((size_t)r.header.e_shnum + 1, sizeof *elf->sections);
    if (!elf->sections)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "no memory for the sections");
    for (size_t i = 0; i < r.header.e_shnum; i++)
        TRY(read_section(&r, i, elf));
    return PIM_OK;
}

void elf_free(elf_file *elf)
{
    free(elf->sections);
    free(elf->symbols);
    free(elf->undefined);
    *elf = (elf_file){0};
}

elf_section elf_section_named(const elf_file *elf, const char *name)
{
    for (size_t i = 0; i < elf->section_count; i++)
        if (strcmp(elf->sections[i].name, name) == 0)
            return elf->sections[i];
    return (elf_section){.name = name};
}

const elf_symbol *elf_symbol_named(const elf_file *elf, const char *name)
{
    for (size_t i = 0; i < elf->symbol_count; i++)
        if (strcmp(elf->symbols[i].name, name) == 0)
            return &elf->symbols[i];
    return NULL;
}
