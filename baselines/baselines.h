/* Every index by its command-line name: PIM-tree, and the baselines that the paper compares it to.
 *
 *     const baseline *chosen = baseline_find("range");
 *     pimtree_open(machine, &(pimtree_options){.kind = chosen->kind}, &index, &why);
 */
#ifndef BASELINES_BASELINES_H
#define BASELINES_BASELINES_H

#include <pimtree.h>

typedef struct baseline {
    const char *name;
    const char *summary;
    const pimtree_kind *kind; /* for pimtree_options; NULL for PIM-tree itself */
    bool uses_modules;        /* if not, the machine only supplies the profile and the meters */

    /* Estimates of resident memory, simulated MRAM included, for refusing a run that cannot fit. */
    uint32_t host_bytes_per_key;    /* that the index holds */
    uint32_t host_bytes_per_insert; /* in the largest batch */
} baseline;

/* The index at `position` in the table, or NULL past the last. PIM-tree is the first. */
const baseline *baseline_at(size_t position);

/* The index called `name`, or NULL. */
const baseline *baseline_find(const char *name);

#endif
