/* pimtree_kind.h: what an index implements, to stand behind pimtree.h beside PIM-tree.
 *
 * THE MODEL
 *
 * Fill in a pimtree_kind, and pass it in pimtree_options.kind. To use it with `pimtree run --index
 * ./mine.so`, also name it in PIMTREE_EXPORT_KIND and build a shared object.
 *
 * The front end checks arguments, takes the lock, loads the program and begins the batch. It sorts
 * changes and folds their duplicates, and it merges scans. No function here sees an empty batch.
 *
 * CAVEATS
 *
 * - Any function may be NULL. A caller who needs it then gets PIM_ERROR_ARGUMENT, with its name.
 * - Queries may run on several threads at once, unless `serial_queries` is set.
 * - Take memory from the batch's scratch or from the setting's allocator, never from malloc.
 *
 * ERRORS
 *
 * An error's cause goes to batch_why(b). A change that fails for lack of memory, on either side,
 * must leave the index as it was.
 */
#ifndef PIMTREE_KIND_H
#define PIMTREE_KIND_H

#include <pim_fail.h>
#include <pim_pass.h>
#include <pim_random.h>
#include <pimtree.h>

#ifdef __cplusplus
extern "C" {
#endif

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
    bool has_chunks;            /* it heeds the options' fanout, threshold and shadows */

    /* Estimates of resident memory, simulated MRAM included, for refusing a run that cannot fit. */
    uint32_t host_bytes_per_key;    /* that the index holds */
    uint32_t host_bytes_per_insert; /* in the largest batch */

    /* The options' fanout and threshold are resolved. `close` runs even if `open` failed. */
    pim_error (*open)(void *self, batch *b, const index_setting *setting,
                      const pimtree_options *options);
    void (*close)(void *self);

    pim_error (*insert)(void *self, batch *b, change_list changes);
    pim_error (*update)(void *self, batch *b, change_list changes);
    pim_error (*remove)(void *self, batch *b, change_list changes);

    /* A piece of a bulk load: the keys ascend, and are above all that the index holds.
     * `more_keys` is the caller's guess of how many follow. If this is NULL, `insert` serves. */
    pim_error (*load)(void *self, batch *b, change_list piece, uint64_t more_keys);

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

/* PIM-tree itself: what a NULL pimtree_options.kind stands for. */
PIM_API const pimtree_kind *pimtree_default_kind(void);

/* ---- An index in a shared object ---- */

/* Grows whenever a compiled index would have to be rebuilt. */
#define PIMTREE_KIND_VERSION 1

typedef struct pimtree_export {
    uint32_t version; /* always the first field */
    const pimtree_kind *kind;
} pimtree_export;

/* Write this once, at file scope: PIMTREE_EXPORT_KIND(my_kind); */
#define PIMTREE_EXPORT_KIND(kind)                                                                  \
    extern PIM_API const pimtree_export pimtree_exported_kind;                                     \
    const pimtree_export pimtree_exported_kind = {PIMTREE_KIND_VERSION, &(kind)}

/* Loads such an object, which runs its native code and stays loaded. A file that is no index, or
 * was built for another version of this header, is PIM_ERROR_INPUT. */
PIM_API pim_error pimtree_kind_from_file(const char *path, const pimtree_kind **kind,
                                         pim_message *why);

#ifdef __cplusplus
}
#endif

#endif
