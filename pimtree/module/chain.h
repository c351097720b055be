/* Chains: ascending entries in linked blocks (layout.h). */
#ifndef PIMTREE_MODULE_CHAIN_H
#define PIMTREE_MODULE_CHAIN_H

#include "pimtree/module/pool.h"

/* Most comparisons are settled by the high words, without loading the low ones. */
static inline bool entry_is_above(const uint32_t *entry, uint64_t key)
{
    uint32_t high = (uint32_t)(key >> 32);
    return entry[1] != high ? entry[1] > high : entry[0] > (uint32_t)key;
}

static inline bool entry_is_below(const uint32_t *entry, uint64_t key)
{
    uint32_t high = (uint32_t)(key >> 32);
    return entry[1] != high ? entry[1] < high : entry[0] < (uint32_t)key;
}

static inline uint32_t *block_end(block *b)
{
    return b->words + b->header.used_words;
}

/* The first entry above `key`, from `entry` on. There must be one in the block. */
static inline uint32_t *first_above(uint32_t *entry, uint32_t entry_words, uint64_t key)
{
    uint32_t high = (uint32_t)(key >> 32);
    while (entry[1] < high)
        entry += entry_words;
    while (entry[1] == high && entry[0] <= (uint32_t)key)
        entry += entry_words;
    return entry;
}

/* With a chain's first block in w->in, reads on to the block that holds the first entry which is
 * not below `key`, or to the last block. Returns the address of that block, given the first's. */
static inline uint32_t chain_seek(worker *w, uint32_t at, uint32_t entry_words, uint64_t key)
{
    const uint32_t *last = w->in.words + BLOCK_WORDS - entry_words;
    while (w->in.header.next && entry_is_below(last, key))
        block_read(at = w->in.header.next, &w->in);
    return at;
}

/* Ascending entries to add to a chain or to remove from it. */
typedef struct edits {
    const uint32_t *entry; /* the next, in WRAM; NULL when none is left */
    bool removing;
    /* Where the entries after this one come from: the tasks of `list` before `end`, each past its
     * first `skipped_words`. If those are the name of a set, the entries end where that changes. */
    const task_list *list;
    uint32_t position, end, skipped_words;
    uint32_t buffered; /* tasks in WRAM from this one on */
} edits;

/* Points at task `position`. */
void edits_start(edits *e, uint32_t position);

typedef struct edit_outcome {
    uint32_t blocks;  /* the chain's new length */
    uint32_t matched; /* edits whose key was there */
} edit_outcome;

/* Applies one edit, and then the next ones while they are at most `last_key`, up to a few hundred.
 * An entry overwrites one with its key. The chain's first block is in w->in. */
edit_outcome chain_edit(worker *w, uint32_t head, uint32_t entry_words, edits *e,
                        uint64_t last_key);

/* Applies a single edit. Returns whether its key was there. */
bool chain_edit_one(worker *w, uint32_t head, uint32_t entry_words, const uint32_t *entry,
                    bool removing);

/* Removes `key` and all above it. The chain's first block is in w->in. */
void chain_trim(worker *w, uint32_t head, uint32_t entry_words, uint64_t key);

/* Moves the data nodes whose hash has `bit` set to a new chain. */
void chain_divide(worker *w, uint32_t head, uint32_t new_head, uint32_t bit);

#endif
