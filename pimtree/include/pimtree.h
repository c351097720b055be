/* pimtree.h: PIM-tree, an ordered index for processing-in-memory that resists skew.
 *
 * THE MODEL
 *
 * An index maps uint64_t keys to uint64_t values. No key and no value is reserved. It lives in the
 * modules of a machine (pim.h); the host keeps no copy, and needs memory only for a batch.
 *
 * Each call takes a batch of operations of one kind: unsorted, with duplicates or not, from 0 to
 * PIMTREE_MAX_BATCH of them. Its effect is that of its operations applied in order, and answers
 * come in the caller's order. Large batches are the efficient ones: from a few hundred operations
 * for each module, the load is balanced whatever the keys are.
 *
 * CAVEATS
 *
 * - The index borrows its machine, and owns all of that machine's MRAM. Between batches the caller
 *   may read and reset the machine's statistics, but not load, launch or scatter.
 * - Any thread may call. Queries overlap: one uses the host while another uses the modules. A
 *   change (insert, load, update, delete) waits for all other calls and excludes them.
 * - Balance rests on a seeded hash. Keys chosen by someone who knows the seed can defeat it.
 *
 * ERRORS
 *
 * After one of these three, the index is as it was before the call, and usable:
 *
 *     PIM_ERROR_ARGUMENT        a NULL array, a batch or a scan result past its limit, a load out
 *                               of order, or an operation that this kind of index leaves out
 *     PIM_ERROR_HOST_MEMORY     the allocator failed
 *     PIM_ERROR_MODULE_MEMORY   some module lacks the MRAM that the batch could need
 *
 * Any other error comes from the machine, and only pimtree_close is safe after it.
 * pimtree_message gives the cause. Fields may be added at the end of the option and info structs.
 */
#ifndef PIMTREE_H
#define PIMTREE_H

#include <pim.h>
#include <pim_batch.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PIMTREE_MAX_BATCH ((size_t)250000000)
#define PIMTREE_MAX_SCAN_PAIRS ((size_t)2000000000) /* distinct pairs in one batch's result */
#define PIMTREE_MIN_FANOUT 2
#define PIMTREE_MAX_FANOUT 64
#define PIMTREE_DEFAULT_FANOUT 16

typedef struct pimtree pimtree;

/* Another index behind this same interface, such as one of the paper's baselines
 * (pim_baselines.h) or your own (pimtree_kind.h). */
typedef struct pimtree_kind pimtree_kind;

/* Zero in any field chooses the default. */
typedef struct pimtree_options {
    uint32_t fanout;    /* B: the expected length of a chunk */
    uint32_t threshold; /* k, by default B: pull an L1 chunk that has more than k queries, and an
                           L2 chunk that has more than k times the height of L2 */
    bool no_shadow;     /* keep no shadow subtrees: L2 takes a round for each level */
    bool lazy_shadow;   /* put off large shadow updates, and do them in balanced rounds */
    uint64_t seed;      /* of heights and placement */
    const pim_allocator *allocator; /* copied; called from every thread that calls the index */
    const pimtree_kind *kind;       /* PIM-tree by default */
    const uint64_t *cuts; /* range partitioning only: P - 1 ascending keys, the least that modules
                             1 to P - 1 hold; by default the key space is cut evenly */
} pimtree_options;

/* Makes an empty index. `options` and `why` may be NULL. On failure *index is NULL. */
PIM_API pim_error pimtree_open(pim_machine *machine, const pimtree_options *options,
                               pimtree **index, pim_message *why);

/* Frees the index, but not its machine. No other call may be running. NULL is allowed. */
PIM_API void pimtree_close(pimtree *index);

/* The cause of the last failed call, from any thread. */
PIM_API pim_message pimtree_message(pimtree *index);

/* ---- Changes ---- */

/* Adds each pair, or overwrites the value if the key is present. */
PIM_API pim_error pimtree_insert(pimtree *index, const uint64_t *keys, const uint64_t *values,
                                 size_t count);

/* Bulk loading: adds pairs whose keys ascend strictly, and are above every key that the index
 * holds. Call it once for each piece of a sorted stream; pieces of a few million are the fastest.
 * Any other call may come between two pieces. `more_keys` is about how many pairs later pieces will
 * bring, or 0 if that is not known: it lets the index size its tables once.
 *
 * Keys out of order are PIM_ERROR_ARGUMENT. A piece that fails adds nothing. */
PIM_API pim_error pimtree_load(pimtree *index, const uint64_t *keys, const uint64_t *values,
                               size_t count, uint64_t more_keys);

/* Folds two values that one batch gives for one key. It may be called from several threads. */
typedef struct pimtree_combiner {
    uint64_t (*combine)(void *context, uint64_t key, uint64_t earlier, uint64_t later);
    void *context;
} pimtree_combiner;

/* Overwrites the values of the keys that are present, and ignores the others. A key's values in the
 * batch are folded in order by `combiner`; the stored value takes no part. With NULL the last wins.
 */
PIM_API pim_error pimtree_update(pimtree *index, const uint64_t *keys, const uint64_t *values,
                                 size_t count, const pimtree_combiner *combiner);

/* Removes the keys. A missing key is no error. */
PIM_API pim_error pimtree_delete(pimtree *index, const uint64_t *keys, size_t count);

/* ---- Point queries. `answers` has `count` entries. ---- */

typedef struct pimtree_answer {
    uint64_t key, value; /* both 0 unless found */
    bool found;
} pimtree_answer;

PIM_API pim_error pimtree_get(pimtree *index, const uint64_t *keys, size_t count,
                              pimtree_answer *answers);

/* The pair with the greatest key that is at most the query. */
PIM_API pim_error pimtree_predecessor(pimtree *index, const uint64_t *keys, size_t count,
                                      pimtree_answer *answers);

/* ---- Scans ---- */

typedef struct pimtree_pair {
    uint64_t key, value;
} pimtree_pair;

typedef struct pimtree_span {
    size_t first, count;
} pimtree_span;

/* Scan i found pairs[spans[i].first] and on, ascending. Scans that overlap may share pairs. */
typedef struct pimtree_scans {
    pimtree_pair *pairs;
    pimtree_span *spans;
    pim_allocator allocator; /* for pimtree_scans_free */
} pimtree_scans;

/* All pairs with lefts[i] <= key <= rights[i]; none if lefts[i] > rights[i].
 * The caller frees the result. After an error it is empty, and freeing it does nothing. */
PIM_API pim_error pimtree_scan(pimtree *index, const uint64_t *lefts, const uint64_t *rights,
                               size_t count, pimtree_scans *result);

/* The first limits[i] pairs with starts[i] <= key, or all of them if there are fewer. */
PIM_API pim_error pimtree_scan_count(pimtree *index, const uint64_t *starts, const uint64_t *limits,
                                     size_t count, pimtree_scans *result);

PIM_API void pimtree_scans_free(pimtree_scans *result);

/* ---- Inspection. These use the machine, so they add to its statistics. ---- */

typedef struct pimtree_info {
    uint64_t keys;
    uint64_t mram_bytes;       /* in use on all modules, without the task buffers */
    uint64_t replicated_bytes; /* of that, all the copies of the upper part (L3) */
    uint64_t shadow_bytes;     /* of that, the shadow subtrees */
    uint64_t l2_bytes;         /* of that, the chunks of L2, which the shadows copy */
    uint64_t unfinished_nodes; /* whose shadows are not up to date */
    uint32_t l1_levels, l2_levels;
} pimtree_info;

/* Takes one small round. What does not apply to a kind of index is 0. */
PIM_API pim_error pimtree_describe(pimtree *index, pimtree_info *info);

/* The CPU time that the index's own code has taken on the host so far, without its calls of pim.h.
 * It is measured on all threads of the process, so it holds only if calls do not overlap. */
PIM_API double pimtree_host_cpu_s(pimtree *index);

/* Checks every invariant: order, levels, links, the equality of the L3 replicas, each shadow
 * against its source, the hash tables, and that no module memory has leaked. A violation is
 * PIM_ERROR_CORRUPT. For tests: it copies the whole index to the host. */
PIM_API pim_error pimtree_check(pimtree *index);

#ifdef __cplusplus
}
#endif

#endif
