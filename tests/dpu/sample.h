/* An executable with a little of everything that the loader looks for. */
#ifndef TESTS_DPU_SAMPLE_H
#define TESTS_DPU_SAMPLE_H

#include "tests/dpu/assembler.h"

static inline void emit_sample(assembly *a)
{
    *a = (assembly){.spare_wram_bytes = 512, .mram_bytes = 2048};
    asm_symbol(a, "main", TEXT, 0, 8);
    asm_symbol(a, "__sys_null_pointer", HOST_DATA, 0, 8);
    asm_symbol(a, "__sys_heap_pointer", HOST_DATA, 8, 4);
    asm_symbol(a, "__stdout_buffer_state", HOST_DATA, 16, 8);
    asm_symbol(a, "ids", HOST_DATA, 64, 16);
    asm_symbol(a, "__stdout_buffer", MRAM_DATA, 0, 1024);
    asm_symbol(a, "table", MRAM_DATA, 1024, 1024);
    asm_symbol(a, "__sys_stack_thread_0", ABSOLUTE, DATA_BYTES, 0);
    asm_symbol(a, "__sys_stack_thread_1", ABSOLUTE, DATA_BYTES + 256, 0);
    asm_symbol(a, "STACK_SIZE_TASKLET_0", ABSOLUTE, 256, 0);
    asm_symbol(a, "STACK_SIZE_TASKLET_1", ABSOLUTE, 256, 0);
    asm_emit_boot(a, 2);
    asm_emit(a, asm_long(DPU_ADD, 0, DPU_ID8, 64));
    asm_emit(a, asm_long(DPU_ADD, 1, DPU_ID8, 1024));
    asm_emit(a, asm_access(DPU_STORE_IMMEDIATE,
                           (transfer){.log2_bytes = 3, .value = 0x100, .with_id = true}));
    asm_emit(a, asm_dma(DPU_SDMA, 0, 1, 8));
    asm_emit(a, asm_nop());
    asm_emit_exit(a);
}

#endif
