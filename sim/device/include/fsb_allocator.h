/* Pools of blocks of one size, on the WRAM heap. Any tasklet may use one. */
#ifndef PIM_FSB_ALLOCATOR_H
#define PIM_FSB_ALLOCATOR_H

typedef void **fsb_allocator_t;

/* The size is rounded up for DMA. A full heap is a fault. */
fsb_allocator_t fsb_alloc(unsigned block_bytes, unsigned blocks);

/* NULL if all are in use. */
void *fsb_get(fsb_allocator_t pool);
void fsb_free(fsb_allocator_t pool, void *block);

#endif
