#include <pim_baselines.h>

#include <string.h>

#include "baselines/kinds.h"

static const pimtree_kind *const table[] = {
    &baseline_range,
    &baseline_jump_push,
    &baseline_push_pull,
    &baseline_abtree,
    &baseline_bst,
    &baseline_range_classic,
    NULL,
};

const pimtree_kind *baseline_at(size_t position)
{
    if (position == 0)
        return pimtree_default_kind();
    return position < sizeof table / sizeof(const pimtree_kind *) ? table[position - 1] : NULL;
}

const pimtree_kind *baseline_find(const char *name)
{
    const pimtree_kind *kind;
    for (size_t i = 0; (kind = baseline_at(i)); i++)
        if (strcmp(kind->name, name) == 0)
            return kind;
    return NULL;
}
