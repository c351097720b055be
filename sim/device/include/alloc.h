/* The WRAM heap: all that the variables and the stacks leave. A launch does not reset it. */
#ifndef PIM_ALLOC_H
#define PIM_ALLOC_H

#include <attributes.h>
#include <buddy_alloc.h>
#include <fsb_allocator.h>
#include <stddef.h>

/* Memory aligned for DMA. A full heap is a fault. */
void *mem_alloc(size_t bytes);

/* Frees everything, and returns the start of the heap. */
void *mem_reset(void);

#endif
