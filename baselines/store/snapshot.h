/* Copies of the modules' memories, for the invariant checks.
 *
 * A check claims each cell that it reaches. A cell claimed twice is shared or on a cycle, and one
 * never claimed has leaked. */
#ifndef BASELINES_STORE_SNAPSHOT_H
#define BASELINES_STORE_SNAPSHOT_H

#include "baselines/store/store.h"

typedef struct module_snapshot {
    uint32_t module;
    pim_message *why;
    store_state state;
    uint32_t cell_count; /* ever used */
    cell *cells;
    const uint32_t *buckets;
    bool *claimed;
    bool *hashed;
} module_snapshot;

#define SNAPSHOT_FAULT(snapshot, format, ...)                                                      \
    FAIL((snapshot)->why, PIM_ERROR_CORRUPT, "module %u: " format, (snapshot)->module, __VA_ARGS__)

/* Copies every module to scratch memory, and checks its free lists, its counts and its hash table.
 * That claims the free cells, and marks those in the table as `hashed`. */
pim_error store_snapshot_read_all(const module_store *store, batch *b, module_snapshot **snapshots);

/* Only copies each module's cells and buckets, as many as its snapshot counts. */
pim_error store_snapshot_read_cells(const module_store *store, batch *b,
                                    module_snapshot *snapshots);

/* The position in `cells` of the cell at `at`. */
pim_error store_snapshot_claim(module_snapshot *snapshot, uint32_t at, uint32_t *position);

/* Checks and claims the local list, and gives the positions of its pairs, ascending. */
pim_error store_snapshot_check_list(module_snapshot *snapshot, batch *b, batch_positions *pairs);

pim_error store_snapshot_check_no_leak(const module_snapshot *snapshot);

#endif
