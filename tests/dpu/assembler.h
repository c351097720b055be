/* An assembler for a DPU, and a writer of executables laid out as UPMEM's linker does. */
#ifndef TESTS_DPU_ASSEMBLER_H
#define TESTS_DPU_ASSEMBLER_H

#include <pim.h>

#include "sim/dpu/instruction.h"

/* In place of rb. */
#define IMMEDIATE 255

/* The numbers of the conditions that tests of more than one operation use. */
enum { NEVER, ALWAYS, IF_Z, IF_NZ, SET_IF_XZ = 10, IF_LTU = 20, IF_GEU };

/* The operands of an operation up to DPU_SWAPD. rc is DPU_ZERO for no destination. */
typedef struct operands {
    unsigned rc, ra, rb;
    uint32_t immediate;
    unsigned condition; /* its number in the specification; past 32 a subtraction sets by it */
    uint32_t target;
    unsigned detail; /* as in dpu_instruction */
    bool to_pair;    /* an odd rc then extends the sign */
} operands;

/* The operands of a load or a store. `value` is a register, or with DPU_STORE_IMMEDIATE a number.
 */
typedef struct transfer {
    unsigned log2_bytes, value, ra;
    int32_t offset;
    bool big_endian, to_pair, with_id, bounded;
} transfer;

uint64_t asm_compute(dpu_operation operation, operands o);
uint64_t asm_access(dpu_operation operation, transfer t);

/* For DPU_ADD to DPU_RSUBC, DPU_XOR, DPU_AND and DPU_OR. */
uint64_t asm_long(dpu_operation operation, unsigned rc, unsigned ra, uint32_t immediate);
uint64_t asm_move(unsigned rc, uint32_t value);
uint64_t asm_dma(dpu_operation operation, unsigned wram, unsigned mram, uint32_t bytes);
uint64_t asm_call(unsigned rc, unsigned ra, uint32_t offset);
uint64_t asm_jump(uint32_t target);

/* From DPU_ACQUIRE to DPU_STOP, on the lock or the tasklet ra + `number`. */
uint64_t asm_control(dpu_operation operation, unsigned ra, uint32_t number, unsigned condition,
                     uint32_t target);
uint64_t asm_time(dpu_operation operation, unsigned rc, unsigned rb);
uint64_t asm_fault(uint32_t cause);
uint64_t asm_nop(void);

enum { MOST_WORDS = 4200, MOST_SYMBOLS = 64, DATA_BYTES = 8192 };

typedef enum section { ABSOLUTE, TEXT, HOST_DATA, MRAM_DATA } section;

/* Start from {0}. Its WRAM is `data` and then `spare_wram_bytes`. */
typedef struct assembly {
    uint64_t words[MOST_WORDS];
    uint32_t count;
    uint8_t data[DATA_BYTES];
    uint32_t spare_wram_bytes, mram_bytes;
    struct {
        char name[32];
        section section;
        uint32_t offset, size; /* of a function, in instructions */
    } symbols[MOST_SYMBOLS];
    uint32_t symbol_count;
    uint8_t image[MOST_WORDS * 8 + DATA_BYTES + 4096];
} assembly;

/* Returns the position of the instruction. */
uint32_t asm_emit(assembly *a, uint64_t word);

/* Points the jump of an earlier instruction, whose target was 0, at the next one. */
void asm_land(assembly *a, uint32_t position);

/* Each tasklet starts the next, as UPMEM's boot code does. */
void asm_emit_boot(assembly *a, uint32_t tasklets);
void asm_emit_exit(assembly *a);

void asm_symbol(assembly *a, const char *name, section in, uint32_t offset, uint32_t size);

/* The ELF file, which lies in the assembly. */
pim_program asm_link(assembly *a);

#endif
