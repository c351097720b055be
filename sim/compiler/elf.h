/* Reads the RV32 executable that the linker wrote. Any bytes at all may be given. */
#ifndef SIM_COMPILER_ELF_H
#define SIM_COMPILER_ELF_H

#include <pim.h>

typedef struct elf_section {
    const char *name;
    uint32_t address, size_bytes;
    const uint8_t *data; /* NULL if it has none in the file */
    bool allocated;      /* it takes up memory in the program */
} elf_section;

typedef struct elf_symbol {
    const char *name;
    uint32_t address, size_bytes;
    bool is_function, is_object;
    uint32_t section; /* its index */
} elf_symbol;

/* Names and data point into the bytes that were read. */
typedef struct elf_file {
    const uint8_t *bytes;
    size_t size_bytes;
    uint32_t entry_address;
    elf_section *sections;
    size_t section_count;
    elf_symbol *symbols;
    size_t symbol_count;
    const char **undefined; /* the names that it uses and lacks */
    size_t undefined_count;
} elf_file;

/* Call elf_free afterwards, even on failure. */
pim_error elf_read(const uint8_t *bytes, size_t size_bytes, elf_file *elf, pim_message *why);
void elf_free(elf_file *elf);

/* Whether the bytes start as a 32-bit RISC-V file of any type does. */
bool elf_is_rv32(const uint8_t *bytes, size_t size_bytes);

/* A section that is missing is empty. */
elf_section elf_section_named(const elf_file *elf, const char *name);

/* NULL if there is none. */
const elf_symbol *elf_symbol_named(const elf_file *elf, const char *name);

#endif
