/* A stack of scratch memory that keeps its pages from one batch to the next. */
#ifndef SIM_BATCH_ARENA_H
#define SIM_BATCH_ARENA_H

#include <pim_batch.h>

typedef struct arena_slab arena_slab;

typedef struct arena {
    const pim_allocator *allocator;
    arena_slab *slabs; /* the newest first */
    size_t top;        /* bytes in use, as if the slabs were one */
    size_t peak;
} arena;

/* NULL if the allocator fails. The last *fresh_bytes of the array have never been used. */
void *arena_allocate(arena *a, size_t bytes, size_t *fresh_bytes);
void arena_rewind(arena *a, size_t top);
void arena_free(arena *a);

/* The place of `memory` in the stack, which unlike its address is the same in every run. */
bool arena_locate(const arena *a, const void *memory, size_t *offset);

#endif
