/* DMA between MRAM and WRAM. Both addresses are multiples of 8, and so is the length, from 8 to
 * 2048. The tasklet waits until the transfer ends. */
#ifndef PIM_MRAM_H
#define PIM_MRAM_H

#include <attributes.h>
#include <dpu_characteristics.h>
#include <pim_instructions.h>
#include <stddef.h>
#include <stdint.h>

extern __mram_ptr __dma_aligned uint8_t __sys_used_mram_end[];

/* The start of the MRAM that no variable uses. */
#define DPU_MRAM_HEAP_POINTER ((__mram_ptr void *)__sys_used_mram_end)

__intrinsic void mram_read(const __mram_ptr void *from, void *to, unsigned int bytes)
{
#ifdef __clang_analyzer__ /* which does not see that the instruction writes */
    extern void __pim_dma_fills(void *);
    __pim_dma_fills(to);
#endif
    PIM_DMA(PIM_REQUEST_READ, to, from, bytes);
}

__intrinsic void mram_write(const void *from, __mram_ptr void *to, unsigned int bytes)
{
    PIM_DMA(PIM_REQUEST_WRITE, from, to, bytes);
}

#define __builtin_dpu_ldma(wram, mram, bytes)                                                      \
    mram_read((const __mram_ptr void *)(mram), wram, bytes)
#define __builtin_dpu_sdma(wram, mram, bytes) mram_write(wram, (__mram_ptr void *)(mram), bytes)

#endif
