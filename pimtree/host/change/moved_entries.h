/* The entries that move when chunks split or merge: right-side parts, or remaining parts. */
#ifndef PIMTREE_HOST_CHANGE_MOVED_ENTRIES_H
#define PIMTREE_HOST_CHANGE_MOVED_ENTRIES_H

#include "pimtree/host/change/change.h"

/* What one level's chunks lose from one layer, in ascending streams. A stream may begin with one
 * entry that is below its pivot, and so stays. */
typedef struct moved_entries {
    task_group *reads;
    const uint32_t *pivots; /* for each stream, the pivot at which its chunk is cut or dropped */
} moved_entries;

/* Adds to the prepare round a read of the chunk of each of these pivots, from the pivot on. */
pim_error moved_entries_plan(change *c, uint32_t level, batch_positions pivots, moved_entries *own);

/* Runs that round, then pulls the L2 search tree under each part, a level in each round. The old
 * shadows hold the same entries, but each in a single module, which would unbalance the round.
 * all[level][level] is planned; this fills in the lower layers. Lazy shadows get no entries. */
pim_error moved_entries_fetch(change *c, moved_entries all[MAX_LEVELS][MAX_LEVELS]);

#endif
