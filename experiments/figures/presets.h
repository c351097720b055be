/* The scales at which the figures can be drawn. */
#ifndef EXPERIMENTS_FIGURES_PRESETS_H
#define EXPERIMENTS_FIGURES_PRESETS_H

#include "experiments/measure/machine.h"

typedef struct preset {
    const char *name;
    size_t default_figures; /* how many of the table's first are drawn when none is named; 0: all */
    uint64_t modules, batch;

    uint64_t keys;           /* of the main curves */
    uint64_t side_keys;      /* of the figures that need a build for each point */
    uint64_t cpu_keys;       /* of abtree and bst */
    uint64_t skip_list_keys; /* of jump-push and push-pull, which take 2.6 times the memory */
    uint64_t narrow_keys;    /* of a PIM-tree with a small fanout, which is only weighed */
    uint64_t words;          /* of a corpus to load, at most */

    /* The batches of a point. */
    uint64_t query_batches, change_batches, slow_batches, mix_batches;
} preset;

const preset *preset_at(size_t position);

/* NULL past the last. */
const char *preset_name(size_t position);

#endif
