#include "experiments/input/writer.h"

#include <inttypes.h>
#include <pim_fail.h>

#include "experiments/input/authors.h"

static void put_line(FILE *out, const operation *op)
{
    if (operation_has_value(op->kind))
        fprintf(out, "%s %" PRIu64 " %" PRIu64 "\n", operation_name(op->kind), op->key, op->value);
    else
        fprintf(out, "%s %" PRIu64 "\n", operation_name(op->kind), op->key);
}

static pim_error put_record(FILE *out, const operation *op, pim_message *why)
{
    uint8_t record[AUTHORS_RECORD_BYTES];
    if (!authors_encode(op, record))
        return FAIL(why, PIM_ERROR_ARGUMENT,
                    "the authors' 2022 format has no %s: write this workload as text",
                    operation_name(op->kind));
    fwrite(record, sizeof record, 1, out);
    return PIM_OK;
}

pim_error writer_put(FILE *out, writer_format format, const op_batch *ops, pim_message *why)
{
    for (size_t i = 0; i < ops->count; i++) {
        operation op = {ops->kind, ops->keys[i],
                        operation_has_value(ops->kind) ? ops->values[i] : 0};
        if (format == WRITER_TEXT)
            put_line(out, &op);
        else
            TRY(put_record(out, &op, why));
    }
    return PIM_OK;
}
