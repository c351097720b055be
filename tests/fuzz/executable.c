/* An executable from UPMEM's compiler: its sections, symbols, code and debugging information. */
#include "tests/fuzz/fuzz.h"

#include "sim/debug/debug_info.h"
#include "sim/dpu/program.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size_bytes)
{
    const pim_dpu_limits limits = {4096, 64 << 10, 64 << 20, 24};
    pim_message why = {""};
    pim_elf elf = {0};
    pim_dpu_program program = {0};
    pim_debug_info debug = {0};
    if (succeeded(pim_elf_read(data, size_bytes, &elf, &why), &why) &&
        succeeded(pim_dpu_load(&elf, &limits, &program, &why), &why))
        succeeded(pim_debug_info_read(&elf, DPU_INSTRUCTION_BYTES,
                                      program.translation.instruction_count, &debug, &why),
                  &why);
    pim_debug_info_free(&debug);
    pim_dpu_free(&program);
    pim_elf_free(&elf);
    return 0;
}
