/* The allocator of blocks, and each tasklet's own state. */
#ifndef PIMTREE_MODULE_POOL_H
#define PIMTREE_MODULE_POOL_H

#include <pim_tasks.h>
#include <stddef.h>

#include "pimtree/module/wire.h"

typedef struct __attribute__((aligned(512))) worker {
    block in, out;
    uint32_t overflow[BLOCK_WORDS + 8]; /* of `out`, while it is being filled */
    block extra;
    uint32_t entry_words; /* of the set at hand */
    uint32_t use;         /* the block_use that allocations count toward */
    uint32_t spare; /* a free block. A chain that shrinks frees one just before it needs one */
    uint32_t blocks[USES], keys; /* this tasklet's share of the counts; one alone may wrap */
} worker;

extern worker workers[NR_TASKLETS];

static inline void block_read(uint32_t at, block *to)
{
    heap_read(at, to, BLOCK_BYTES);
}

static inline void block_write(const block *from, uint32_t at)
{
    heap_write(from, at, BLOCK_BYTES);
}

static inline uint32_t *block_end(block *b)
{
    return b->words + b->header.used_words;
}

void header_write(uint32_t at, uint32_t next, uint32_t used_words, uint32_t inner);

extern uint32_t pool_begin;

static inline uint32_t pool_address(uint32_t number)
{
    return pool_begin + number * BLOCK_BYTES;
}

void pool_format(const format_task *task);

/* The host has made sure that there is a block for each call. */
uint32_t pool_take(worker *w);
void pool_give(worker *w, uint32_t at);

/* Splitting a node or a bucket only saves time, so it is left undone when memory is short. */
bool pool_allows_optional(uint32_t blocks);

/* Takes up to `blocks` optional blocks from the top, below those taken before. Returns how many. */
uint32_t pool_take_from_top(uint32_t blocks);

/* A reservation changes nothing until it is committed, so a failed batch has nothing to undo. */
uint32_t pool_reserve(void);
void pool_commit(uint32_t optional_blocks);

void pool_status(module_status *status);
void pool_inspect(pool_inspection *inspection);

#endif
