/* The files of programs. pimcc's is this header, then a shared object of the host. UPMEM's compiler
 * writes an ELF file. */
#ifndef SIM_MACHINE_PROGRAM_FILE_H
#define SIM_MACHINE_PROGRAM_FILE_H

#include <pim.h>

#include "sim/device/engine/pim_engine.h"
#include "sim/machine/profile.h"

#define PIM_PROGRAM_FILE_MAGIC "PIMPROG\n"

/* No program comes near this: its largest part is the initial MRAM. */
#define PIM_PROGRAM_FILE_MOST_BYTES ((size_t)1 << 30)

typedef struct pim_program_file_header {
    char magic[8];
    uint32_t version; /* PIM_ENGINE_VERSION */
    uint32_t code_bytes;
    uint64_t checksum; /* of the shared object, which the system's loader would trust blindly */
} pim_program_file_header;

pim_program_file_header pim_program_file_header_of(const void *code, size_t code_bytes);

/* Refuses what is neither a whole, undamaged program of this version nor an ELF file for a DPU.
 * Equal images get equal headers. That of an ELF file has version 0, and covers all of it. */
pim_error pim_program_file_check(const void *image, size_t image_bytes,
                                 pim_program_file_header *found, pim_message *why);

/* Refuses a program that is too large for the machine, with its size. */
pim_error pim_program_file_check_fit(const pim_needs *needs, const pim_profile *profile,
                                     pim_message *why);

/* Reads a whole file of up to PIM_PROGRAM_FILE_MOST_BYTES. The caller frees *bytes, even on
 * failure. */
pim_error pim_program_file_read(const char *path, uint8_t **bytes, size_t *size_bytes,
                                pim_message *why);

#endif
