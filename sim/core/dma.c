/* The rare cases of a DMA. scheduler.c has the common one, and the timing. */
#include "sim/core/module.h"

static const char *dma_name(const pim_tasklet *tasklet)
{
    return tasklet->step == PIM_REQUEST_READ ? "mram_read" : "mram_write";
}

static void check_alignment(pim_tasklet *tasklet, uint32_t *address, uint32_t shift,
                            const char *memory)
{
    if (*address % 8 != 0)
        pim_lapse_or_fault(tasklet, LAPSE_DMA_ADDRESS, pim_requester(tasklet),
                           "%s at %s address 0x%x, which is not a multiple of 8", dma_name(tasklet),
                           memory, *address - shift);
    *address &= ~7u;
}

void pim_dma_refuse(pim_tasklet *tasklet)
{
    const pim_chip *chip = tasklet->run->chip;
    uint32_t *wram = &tasklet->context.operands[0], *mram = wram + 1, *bytes = wram + 2;
    uint32_t wram_base = tasklet->run->module->program->wram_base;
    if (*bytes % 8 != 0 || *bytes - 1 >= DMA_MOST_BYTES)
        pim_lapse_or_fault(tasklet, LAPSE_DMA_LENGTH, pim_requester(tasklet),
                           "%s of %u bytes at MRAM address 0x%x: the length must be a multiple of "
                           "8 from 8 to %d",
                           dma_name(tasklet), *bytes, *mram, DMA_MOST_BYTES);
    /* The instruction has 8 bits for the number of words less one. */
    *bytes = (((*bytes / 8 - 1) & 0xff) + 1) * 8;
    check_alignment(tasklet, wram, PIM_GUEST_WRAM - wram_base, "WRAM");
    check_alignment(tasklet, mram, 0, "MRAM");
    if ((uint64_t)(*wram - PIM_GUEST_WRAM) + *bytes > chip->wram_bytes)
        pim_fault(tasklet, pim_requester(tasklet),
                  "%s of %u bytes at address 0x%x, outside the %u bytes of WRAM at 0x%x",
                  dma_name(tasklet), *bytes, *wram - PIM_GUEST_WRAM + wram_base, chip->wram_bytes,
                  wram_base);
    if ((uint64_t)(*mram & ~PIM_GUEST_MRAM) + *bytes > chip->mram_bytes)
        pim_fault(tasklet, pim_requester(tasklet),
                  "%s of %u bytes at address 0x%x, outside the %u bytes of MRAM at 0x%x",
                  dma_name(tasklet), *bytes, *mram, chip->mram_bytes, PIM_GUEST_MRAM);
}

void pim_dma_copy_scattered(pim_tasklet *tasklet)
{
    pim_run *run = tasklet->run;
    const uint32_t *operands = tasklet->context.operands;
    uint8_t *wram = run->wram + (operands[0] - PIM_GUEST_WRAM);
    uint32_t offset = operands[1] & ~PIM_GUEST_MRAM;
    if (tasklet->step == PIM_REQUEST_READ)
        pim_mram_read(&run->module->mram, offset, wram, operands[2]);
    else if (!pim_mram_write(&run->module->mram, offset, wram, operands[2]))
        pim_fault_host_memory(run, "MRAM");
}
