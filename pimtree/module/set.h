/* Sets: B+-trees of chains (layout.h). Every function works on the set that was last opened. */
#ifndef PIMTREE_MODULE_SET_H
#define PIMTREE_MODULE_SET_H

#include "pimtree/module/chain.h"

/* Nodes split past 48 children, into halves; no MRAM holds a tree of this many inner levels. */
enum { SET_MAX_DEPTH = 8, NODE_SPLIT_BLOCKS = 3 };

/* The way from a root to a leaf. */
typedef struct set_path {
    uint64_t last_key; /* the greatest key that belongs in the leaf */
    uint32_t depth;
    uint32_t steps[SET_MAX_DEPTH + 1][LINK_WORDS]; /* each node's entry in its parent */
} set_path;

static inline uint32_t path_leaf(const set_path *path)
{
    return path->steps[path->depth][2];
}

/* Returns the root of the set with this name (wire.h). */
static inline uint32_t set_open(worker *w, uint32_t set)
{
    w->entry_words = set_entry_words(set);
    w->use = set_use(set);
    uint32_t at = pool_address(set_number(set));
    if (set_layer(set) == 0)
        return at;
    block_read(at, &w->in);
    return w->in.words[set_layer(set) - 1];
}

/* Finds the leaf for `key`, and leaves its first block in w->in. */
void set_descend(worker *w, uint32_t root, uint64_t key, set_path *path);

/* For each task, finds the predecessor of each of its ascending keys, and replies with its pointer
 * or, if the set has none, with its key. The predecessor must exist. A task starts with the name of
 * its set, unless that is L3. */
void set_search(const uint32_t *tasks, uint32_t *replies, uint32_t task_count, uint32_t keys_each,
                bool in_l3);

/* Emits up to `limit` entries from `from` to `to`. Entries with pointers start one earlier, if that
 * one's child can hold `from`. */
void set_read(worker *w, uint32_t root, uint64_t from, uint64_t to, uint32_t limit,
              task_stream *stream);

/* Applies edits to the leaf of the next one, and changes no other node. Returns whether the leaf
 * then needs set_repair. */
bool set_edit_leaf(worker *w, uint32_t root, edits *e, set_path *path);

/* Applies all the edits of the set, with the repairs. */
void set_edit(worker *w, uint32_t root, edits *e);

/* Splits, renames or frees the nodes on a path, from its leaf up. */
void set_repair(worker *w, set_path *path);

/* Removes `key` and all above it. */
void set_trim(worker *w, uint32_t root, uint64_t key);

#endif
