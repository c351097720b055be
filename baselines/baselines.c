#include "baselines/baselines.h"

#include <string.h>

#include "sim/support/error.h"

static const baseline table[] = {
    {"pimtree", "PIM-tree", NULL, true, 44, 300},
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
