/* Reads a 32-bit ELF file, for a DPU or for RV32. Any bytes at all may be given. */
#ifndef SIM_DEBUG_ELF_H
#define SIM_DEBUG_ELF_H

#include <pim.h>

typedef struct pim_elf_section {
    const char *name;
    uint32_t address, size_bytes;
    const uint8_t *data; /* NULL if it has none in the file */
    bool allocated;      /* it takes up memory in the program */
} pim_elf_section;

typedef struct pim_elf_symbol {
    const char *name;
    uint32_t address, size_bytes;
    uint16_t section; /* its index, which may be out of range */
    bool is_function, is_object;
} pim_elf_symbol;

/* Names and data point into the bytes that were read. */
typedef struct pim_elf {
    const uint8_t *bytes;
    size_t size_bytes;
    uint32_t entry_address;
    bool is_executable;
    pim_elf_section *sections;
    size_t section_count;
    pim_elf_symbol *symbols;
    size_t symbol_count;
} pim_elf;

/* Call pim_elf_free afterwards, even on failure. */
pim_error pim_elf_read(const uint8_t *bytes, size_t size_bytes, pim_elf *elf, pim_message *why);
void pim_elf_free(pim_elf *elf);

#define PIM_ELF_RV32 243
#define PIM_ELF_DPU 245

/* The machine of a 32-bit little-endian ELF file of any type, or 0 if the bytes start otherwise. */
uint32_t pim_elf_machine(const uint8_t *bytes, size_t size_bytes);

/* A section that is missing is empty. */
pim_elf_section pim_elf_section_named(const pim_elf *elf, const char *name);

/* NULL if there is none. */
const pim_elf_symbol *pim_elf_symbol_named(const pim_elf *elf, const char *name);

#endif
