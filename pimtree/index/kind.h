/* What an index implements to stand behind pimtree.h.
 *
 * The front end (index.c) checks arguments, takes the lock and begins the batch. No function here
 * sees an empty batch. An error's cause goes to batch_why(b). A change that fails for lack of
 * memory, on either side, must leave the index as it was.
 */
#ifndef PIMTREE_INDEX_KIND_H
#define PIMTREE_INDEX_KIND_H

#include <pimtree.h>

/* A batch of changes, after the front end has sorted it and folded its duplicates. */
typedef struct change_list {
    const uint64_t *keys;   /* ascending and distinct */
    const uint64_t *values; /* NULL for delete */
    size_t count;
} change_list;

/* Disjoint ranges, ascending. Both ends are included. */
typedef struct range_list {
    const uint64_t *lefts, *rights;
    size_t count;
} range_list;

/* Ascending and distinct, in scratch memory. */
typedef struct pair_list {
    uint64_t *keys, *values;
    size_t count;
} pair_list;

/* What lasts as long as the index, and so may be kept by `open`. */
typedef struct index_setting {
    pim_machine *machine;
    batch_channel *channel;
    const pim_allocator *allocator;
} index_setting;

struct pimtree_kind {
    const char *name;
    const pim_program *program; /* NULL for an index on the host */
    size_t state_bytes;         /* of `self` below, which starts zeroed */
    bool serial_queries;        /* queries exclude each other, as changes do */
    bool direct_changes;        /* unless there is a combiner, changes come unsorted and unfolded */

    /* The options' fanout and threshold are resolved. `close` runs even if `open` failed. */
    pim_error (*open)(void *self, batch *b, const index_setting *setting,
                      const pimtree_options *options);
    void (*close)(void *self); /* may be NULL */

    pim_error (*insert)(void *self, batch *b, change_list changes);
    pim_error (*update)(void *self, batch *b, change_list changes);
    pim_error (*remove)(void *self, batch *b, change_list changes);

    /* The caller's own arrays: unsorted, perhaps with duplicates. */
    pim_error (*get)(void *self, batch *b, const uint64_t *keys, size_t count,
                     pimtree_answer *answers);
    pim_error (*predecessor)(void *self, batch *b, const uint64_t *keys, size_t count,
                             pimtree_answer *answers);

    /* Every pair in the ranges. */
    pim_error (*scan)(void *self, batch *b, range_list ranges, pair_list *found);

    /* Starts are ascending and distinct, and limits are 1 to PIMTREE_MAX_SCAN_PAIRS + 1. The result
     * holds at least the pairs asked for; more do no harm. */
    pim_error (*scan_count)(void *self, batch *b, const uint64_t *starts, const uint64_t *limits,
                            size_t count, pair_list *found);

    pim_error (*describe)(void *self, batch *b, pimtree_info *info); /* `info` starts zeroed */
    pim_error (*check)(void *self, batch *b);
};

extern const pimtree_kind pimtree_own_kind;

#endif
