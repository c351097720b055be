#include "baselines/baselines.h"

#include <string.h>

#include "baselines/kinds.h"
#include "sim/support/error.h"

static const baseline table[] = {
    {"pimtree", "PIM-tree", NULL, true, 44, 300},
    {"range", "range partitioning", &baseline_range, true, 40, 100},
    {"jump-push", "the PIM-balanced skip list", &baseline_jump_push, true, 110, 600},
    {"push-pull", "the same, searched by push-pull", &baseline_push_pull, true, 110, 600},
    {"abtree", "an (a,b)-tree on the CPU", &baseline_abtree, false, 30, 16},
    {"bst", "a balanced binary tree on the CPU", &baseline_bst, false, 32, 16},
};

const baseline *baseline_at(size_t position)
{
    return position < COUNT_OF(table) ? &table[position] : NULL;
}

const baseline *baseline_find(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(table); i++)
        if (strcmp(table[i].name, name) == 0)
            return &table[i];
    return NULL;
}
