/* An executable from UPMEM's compiler, in the form in which the core runs any program.
 *
 * The core counts 4 bytes for an instruction and starts WRAM at PIM_GUEST_WRAM, as pimcc does. The
 * interpreter converts where it hands an address over.
 */
#ifndef SIM_DPU_PROGRAM_H
#define SIM_DPU_PROGRAM_H

#include "sim/debug/elf.h"
#include "sim/device/engine/pim_engine.h"
#include "sim/dpu/instruction.h"

#define DPU_INSTRUCTION_BYTES 8
#define DPU_NOWHERE UINT32_MAX

typedef struct pim_dpu_program {
    pim_translation translation; /* but for its entries, which the interpreter gives */
    dpu_instruction *code;       /* with an invalid one after the last */
    bool loads_code;             /* it has an ldmai, so `code` fills IRAM */
    bool has_stacks;

    /* What UPMEM's runtime has in WRAM, or DPU_NOWHERE. */
    uint32_t null_bytes; /* at address 0 */
    uint32_t heap_pointer, word_buffers, log_state;
    uint32_t log_offset, log_bytes; /* in MRAM; no bytes if there is no printf */

    char *wram, *mram;
    pim_variable *variables;
    pim_entry *entries;
} pim_dpu_program;

/* What a module has room for. */
typedef struct pim_dpu_limits {
    uint32_t iram_instructions, wram_bytes, mram_bytes, tasklets;
} pim_dpu_limits;

/* Any ELF file may be given, and must outlive the program. Call pim_dpu_free afterwards, even on
 * failure. */
pim_error pim_dpu_load(const pim_elf *elf, const pim_dpu_limits *limits, pim_dpu_program *program,
                       pim_message *why);
void pim_dpu_free(pim_dpu_program *program);

/* Decodes one instruction from its 8 bytes in a file or in MRAM. */
dpu_instruction pim_dpu_decode_bytes(const uint8_t *bytes);

#endif
