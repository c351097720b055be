/* malloc and free, in one part of the WRAM heap. A block is a power of 2 from 16 bytes up. */
#ifndef PIM_BUDDY_ALLOC_H
#define PIM_BUDDY_ALLOC_H

#include <stddef.h>

/* Takes `bytes`, a power of 2, and a 64th more from mem_alloc. Only the first call does anything.
 */
void buddy_init(size_t bytes);

/* Frees every block. */
void buddy_reset(void);

/* These set errno on failure: ENOMEM if there is no room, and EINVAL for a wrong argument. */
void *buddy_alloc(size_t bytes);
void buddy_free(void *block);
void *buddy_realloc(void *block, size_t bytes);

#endif
