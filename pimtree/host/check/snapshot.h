/* A copy on the host of every module's blocks, for the invariant check. Reading a block marks it,
 * so that one reached twice, or never, shows. */
#ifndef PIMTREE_HOST_CHECK_SNAPSHOT_H
#define PIMTREE_HOST_CHECK_SNAPSHOT_H

#include "pimtree/host/tree.h"

typedef struct module_snapshot {
    module_status status;
    pool_inspection pool;
    block *blocks, *buckets; /* the buckets in the order of their addresses: the last one first */
    size_t block_count, bucket_room;
    bool *reached;
    uint32_t used[USES];
} module_snapshot;

typedef struct snapshot {
    const tree *tree;
    batch *batch;
    module_snapshot *modules;
} snapshot;

/* Entries, one after another. */
typedef struct entry_list {
    uint32_t *words;
    size_t count;
    uint32_t entry_words;
} entry_list;

#define CORRUPT(copy, ...) FAIL(batch_why((copy)->batch), PIM_ERROR_CORRUPT, __VA_ARGS__)

pim_error snapshot_take(const tree *t, batch *b, snapshot *copy);

/* An empty list with room for any one module's blocks, or for those of all. */
pim_error snapshot_list(const snapshot *copy, uint32_t entry_words, bool for_all, entry_list *list);

pim_error snapshot_block(snapshot *copy, uint32_t module, uint32_t at, block_use use,
                         const block **found);

/* These check the shape of what they read, and append its entries, which in a set must ascend. */
pim_error snapshot_read_chain(snapshot *copy, uint32_t module, const block *first, block_use use,
                              entry_list *list);
pim_error snapshot_read_set(snapshot *copy, uint32_t module, uint32_t root, block_use use,
                            entry_list *list);

/* After everything has been read: each block must be in use or free, as its module counts them. */
pim_error snapshot_check_blocks(snapshot *copy, uint32_t module);

#endif
