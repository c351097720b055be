/* The decoder, and what the interpreter counts on: it never checks a register's number. */
#include "tests/fuzz/fuzz.h"

#include "sim/dpu/program.h"

static bool is_sound(const dpu_instruction *op)
{
    bool on_pairs = op->operation >= DPU_MUL_STEP && op->operation <= DPU_SWAPD;
    bool accesses = op->operation >= DPU_LOAD && op->operation <= DPU_STORE_IMMEDIATE;
    bool of_pair = accesses && op->detail == 3;
    bool writes_pair = on_pairs || op->destination > DPU_TO_WORD || of_pair;
    bool reads_pair = on_pairs || (of_pair && op->operation == DPU_STORE);
    return op->operation <= DPU_TIME_CFG && op->condition <= DPU_SO && op->ra <= DPU_ID8 &&
           op->rb + reads_pair <= DPU_ID8 && op->rc + writes_pair < DPU_ZERO &&
           (op->operation >= DPU_LDMA || op->detail < (accesses ? 4 : 32));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size_bytes)
{
    for (size_t at = 0; at + DPU_INSTRUCTION_BYTES <= size_bytes; at += DPU_INSTRUCTION_BYTES) {
        dpu_instruction op = pim_dpu_decode_bytes(data + at);
        if (!is_sound(&op))
            abort();
    }
    return 0;
}
