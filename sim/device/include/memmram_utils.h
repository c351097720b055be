/* Rounding up for DMA. */
#ifndef PIM_MEMMRAM_UTILS_H
#define PIM_MEMMRAM_UTILS_H

#define DMA_ALIGNMENT 8
#define DMA_OFF_MASK (DMA_ALIGNMENT - 1)
#define MRAM_CACHE_SIZE 8

#define ALIGN_MASK(x, mask) (((x) + (mask)) & ~(mask))
#define ALIGN(x, a) ALIGN_MASK((x), (a)-1)
#define DMA_ALIGNED(x) ALIGN(x, DMA_ALIGNMENT)
#define MIN(a, b) ((a) < (b) ? (a) : (b))

#endif
