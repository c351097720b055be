/* The textbook skip list of one module. */
#ifndef BASELINES_CLASSIC_MODULE_SKIP_LIST_H
#define BASELINES_CLASSIC_MODULE_SKIP_LIST_H

#include "baselines/classic/module/wire.h"
#include "baselines/module/hash_table.h"

extern classic_state list;

/* Each of these is one DMA of 8 bytes, as a read through a pointer to MRAM is. */
static inline uint64_t word_at(uint32_t at)
{
    __dma_aligned uint64_t word;
    heap_read(at, &word, sizeof word);
    return word;
}

static inline uint64_t key_of(uint32_t node)
{
    return word_at(node + offsetof(pair_cell, key));
}

static inline uint64_t value_of(uint32_t node)
{
    return word_at(node + offsetof(pair_cell, value));
}

static inline uint32_t link_address(uint32_t node, uint32_t level)
{
    return (uint32_t)word_at(node + offsetof(pair_cell, right)) + level * sizeof(tower_link);
}

static inline uint32_t right_of(uint32_t node, uint32_t level)
{
    return (uint32_t)word_at(link_address(node, level));
}

/* The last node whose key is at most `key`, or the head. On each level below `height`,
 * around[level] is set to the last such node there, and the one after it. */
uint32_t skip_list_search(uint64_t key, tower_link *around, uint32_t height);

/* Both pointers of a link share a word: while any tasklet sets one kind, none may set the other.
 * To the left of node 0 is the last node. */
void skip_list_set_right(uint32_t node, uint32_t level, uint32_t right);
void skip_list_set_left(uint32_t node, uint32_t level, uint32_t left);

/* Handlers. */
void skip_list_predecessor(const void *task, void *reply);
void skip_list_scan(const void *task, task_stream *stream);
void skip_list_insert(const task_list *tasks);
void skip_list_delete(const task_list *tasks);

#endif
