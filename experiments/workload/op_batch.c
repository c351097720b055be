#include "experiments/workload/op_batch.h"

#include <pim_fail.h>
#include <stdlib.h>

static bool grow(uint64_t **array, size_t capacity)
{
    uint64_t *grown = reallocarray(*array, capacity, sizeof *grown);
    if (grown)
        *array = grown;
    return grown != NULL;
}

pim_error op_batch_reserve(op_batch *ops, size_t capacity, pim_message *why)
{
    if (capacity <= ops->capacity)
        return PIM_OK;
    if (!grow(&ops->keys, capacity) || !grow(&ops->values, capacity))
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for %zu operations", capacity);
    ops->capacity = capacity;
    return PIM_OK;
}

pim_error op_batch_append(op_batch *ops, uint64_t key, uint64_t value, pim_message *why)
{
    if (ops->count == ops->capacity)
        TRY(op_batch_reserve(ops, 2 * ops->capacity + 64, why));
    ops->keys[ops->count] = key;
    ops->values[ops->count++] = value;
    return PIM_OK;
}

void op_batch_free(op_batch *ops)
{
    free(ops->keys);
    free(ops->values);
    *ops = (op_batch){0};
}
