/* Where each instruction of a program came from: its line, its function, and the functions into
 * which that was inlined. It is read from the symbols and from DWARF 2 to 4. It only improves
 * messages and profiles, so whatever is missing, damaged or of another version is passed over. */
#ifndef SIM_DEBUG_DEBUG_INFO_H
#define SIM_DEBUG_DEBUG_INFO_H

#include "sim/debug/elf.h"

/* Its path is the three parts in order, from the last one that is absolute. */
typedef struct pim_source_file {
    const char *build_folder, *folder, *name;
} pim_source_file;

/* File 0 and line 0 are unknown. */
typedef struct pim_place {
    uint32_t scope, file, line;
} pim_place;

/* A function, or one inlined copy of one. Scope 0 holds the code that is in no function. */
typedef struct pim_scope {
    const char *name;
    uint32_t begin;   /* the position of its first instruction */
    pim_place caller; /* of an inlined copy, whose scope is an earlier one; otherwise all 0 */
    bool is_inlined;
} pim_scope;

/* A variable on the stack of a function, at an offset from its frame's base. */
typedef struct pim_local {
    const char *name;
    uint32_t function; /* a scope that is not inlined */
    int32_t offset;
    uint32_t size_bytes;
} pim_local;

/* Names point into the ELF file's bytes. */
typedef struct pim_debug_info {
    uint32_t instruction_bytes, instruction_count;
    pim_place *places; /* of each instruction */
    pim_scope *scopes;
    pim_source_file *files;
    pim_local *locals;
    uint32_t scope_count, file_count, local_count;
} pim_debug_info;

/* The code starts at PIM_GUEST_IRAM. Call pim_debug_info_free afterwards, even on failure. */
pim_error pim_debug_info_read(const pim_elf *elf, uint32_t instruction_bytes,
                              uint32_t instruction_count, pim_debug_info *info, pim_message *why);
void pim_debug_info_free(pim_debug_info *info);

/* The scope of the function whose own code holds the instruction. */
uint32_t pim_debug_function_of(const pim_debug_info *info, uint32_t position);

/* Writes a file's whole path, or as much of it as fits. */
void pim_debug_path(const pim_debug_info *info, uint32_t file, char *path, size_t size_bytes);

#endif
