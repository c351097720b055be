#include "sim/compiler/guest_elf.h"

#include <elf.h>
#include <pim_fail.h>
#include <string.h>

#include "sim/compiler/guest.h"
#include "sim/compiler/stamp.h"

bool guest_is_mram_section(const pim_elf *elf, uint32_t section)
{
    return section < elf->section_count &&
           strncmp(elf->sections[section].name, ".mram", strlen(".mram")) == 0;
}

/* Copies row `index` of a table, if it has one. */
static bool read_row(pim_elf_section table, size_t index, void *row, size_t row_bytes)
{
    if (!table.data || index >= table.size_bytes / row_bytes)
        return false;
    memcpy(row, table.data + index * row_bytes, row_bytes);
    return true;
}

static const char *string_at(pim_elf_section table, size_t offset)
{
    bool ends = table.data && offset < table.size_bytes &&
                memchr(table.data + offset, '\0', table.size_bytes - offset);
    return ends ? (const char *)table.data + offset : NULL;
}

bool guest_lacks_any(const pim_elf *elf, bool (*takes)(const void *context, const char *name),
                     const void *context)
{
    pim_elf_section symbols = pim_elf_section_named(elf, ".symtab");
    pim_elf_section names = pim_elf_section_named(elf, ".strtab");
    Elf32_Sym symbol;
    for (size_t i = 0; read_row(symbols, i, &symbol, sizeof symbol); i++) {
        const char *name = string_at(names, symbol.st_name);
        if (name && symbol.st_shndx == SHN_UNDEF && ELF32_ST_BIND(symbol.st_info) == STB_GLOBAL &&
            takes(context, name))
            return true;
    }
    return false;
}

/* The linker lists each object's local symbols after the name of its source. */
pim_error guest_read_stamps(const pim_elf *elf, uint32_t *stamps, pim_message *why)
{
    pim_elf_section symbols = pim_elf_section_named(elf, ".symtab");
    pim_elf_section names = pim_elf_section_named(elf, ".strtab");
    const char *unstamped = NULL;
    Elf32_Sym symbol;
    for (size_t i = 0; read_row(symbols, i, &symbol, sizeof symbol); i++) {
        const char *name = string_at(names, symbol.st_name);
        if (ELF32_ST_TYPE(symbol.st_info) == STT_FILE) {
            if (unstamped)
                break;
            unstamped = name;
        } else if (name && strcmp(name, STAMP_SYMBOL) == 0 &&
                   (symbol.st_value | STAMP_FLAGS) == (STAMP_VERSION | STAMP_FLAGS)) {
            *stamps |= symbol.st_value;
            unstamped = NULL;
        }
    }
    if (unstamped)
        return FAIL(why, PIM_ERROR_PROGRAM,
                    "the object of %s is not from this version of pimcc: compile it again",
                    unstamped);
    return PIM_OK;
}

static guest_op *op_at(guest_program *program, uint32_t address)
{
    uint32_t position = (address - PIM_GUEST_IRAM) / 4;
    return position < program->op_count ? &program->ops[position] : NULL;
}

/* The address of a variable starts as a `lui`, whose relocation says which variable it is. */
static void find_globals(guest_program *program)
{
    pim_elf_section relocations = pim_elf_section_named(program->elf, ".rela.text");
    pim_elf_section symbols = pim_elf_section_named(program->elf, ".symtab");
    Elf32_Rela relocation;
    for (size_t i = 0; read_row(relocations, i, &relocation, sizeof relocation); i++) {
        guest_op *op = op_at(program, relocation.r_offset);
        Elf32_Sym symbol;
        if (!op || op->kind != OP_CONSTANT || ELF32_R_TYPE(relocation.r_info) != R_RISCV_HI20 ||
            !read_row(symbols, ELF32_R_SYM(relocation.r_info), &symbol, sizeof symbol))
            continue;
        op->is_address = true;
        if (ELF32_ST_TYPE(symbol.st_info) == STT_OBJECT && symbol.st_size > 0)
            op->global =
                symbol.st_value +
                (guest_is_mram_section(program->elf, symbol.st_shndx) ? PIM_GUEST_MRAM : 0);
    }
}

/* lower/stack.c writes the address of each mark, and its variable's size and name. */
static void find_locals(guest_program *program)
{
    pim_elf_section marks = pim_elf_section_named(program->elf, ".pim_variables");
    uint32_t words[2];
    const char *name;
    for (size_t at = 0; (name = string_at(marks, at + sizeof words));
         at += sizeof words + strlen(name) + 1) {
        memcpy(words, marks.data + at, sizeof words);
        guest_op *op = op_at(program, words[0]);
        if (computes(op, PIM_OP_variable)) {
            op->local_bytes = words[1];
            op->local_name = *name ? name : "(unnamed)";
        }
    }
}

void guest_find_variables(guest_program *program)
{
    find_globals(program);
    find_locals(program);
}

size_t guest_strip(const pim_elf *elf, uint8_t *copy)
{
    Elf32_Ehdr header;
    memcpy(&header, elf->bytes, sizeof header);
    const uint8_t *old_table = elf->bytes + header.e_shoff;
    size_t size_bytes = sizeof header + header.e_shnum * sizeof(Elf32_Shdr);
    header.e_shoff = sizeof header;
    header.e_phoff = header.e_phnum = 0;
    memcpy(copy, &header, sizeof header);
    for (size_t i = 0; i < header.e_shnum; i++) {
        Elf32_Shdr section;
        memcpy(&section, old_table + i * sizeof section, sizeof section);
        if (section.sh_type == SHT_RELA || (section.sh_flags & SHF_ALLOC))
            section.sh_type = SHT_NOBITS;
        size_t kept_bytes = section.sh_type == SHT_NOBITS ? 0 : section.sh_size;
        if (kept_bytes > 0)
            memcpy(copy + size_bytes, elf->bytes + section.sh_offset, kept_bytes);
        section.sh_offset = (uint32_t)size_bytes;
        size_bytes += kept_bytes;
        memcpy(copy + sizeof header + i * sizeof section, &section, sizeof section);
    }
    return size_bytes;
}
