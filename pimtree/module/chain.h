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

/* The first entry that is not below `key`, from `entry` on, or else `end`. */
static inline uint32_t *first_not_below(uint32_t *entry, const uint32_t *end, uint32_t entry_words,
                                        uint64_t key)
{
    uint32_t high = (uint32_t)(key >> 32);
    while (entry < end && entry[1] < high)
        entry += entry_words;
    while (entry < end && entry[1] == high && entry[0] < (uint32_t)key)
        entry += entry_words;
    return entry;
}

/* Whether `key` lies past the block in w->in, and so in a later one. */
static inline bool lies_further(const worker *w, uint32_t entry_words, uint64_t key)
{
    return w->in.header.next && entry_is_below(w->in.words + BLOCK_WORDS - entry_words, key);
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

/* Ascending entries to add to a chain or to remove from it. */
typedef struct edits {
    const uint32_t *entry; /* the next, in WRAM; NULL when none is left */
    bool removing;
    bool named;   /* each entry follows the name of its set, */
    uint32_t set; /* and only those of this one are applied */
    /* The entries are the tasks of `list` from `position` to before `end`. */
    const task_list *list;
    uint32_t position, end, task_words;
    uint32_t buffered; /* tasks in WRAM from this one on */
} edits;

/* Points at task `position`. */
void edits_start(edits *e, uint32_t position);

static inline bool edits_continue(const edits *e)
{
    return e->entry && (!e->named || e->entry[-1] == e->set);
}

/* Applies one edit, and then the next ones while they are at most `last_key`, up to a few hundred.
 * An entry overwrites one with its key. The chain's first block is in w->in. Returns the chain's
 * new length in blocks. */
uint32_t chain_edit(worker *w, uint32_t head, uint32_t entry_words, edits *e, uint64_t last_key);

/* Applies a single edit to a chain of links. */
void chain_edit_link(worker *w, uint32_t head, const uint32_t *entry, bool removing);

/* Removes `key` and all above it. The chain's first block is in w->in. */
void chain_trim(worker *w, uint32_t head, uint32_t entry_words, uint64_t key);

#endif
