/* Writes operations in a format that source_open_operations reads back. */
#ifndef EXPERIMENTS_INPUT_WRITER_H
#define EXPERIMENTS_INPUT_WRITER_H

#include <stdio.h>

#include "experiments/workload/op_batch.h"

typedef enum writer_format {
    WRITER_TEXT,
    WRITER_AUTHORS_2022 /* which has no scan-count */
} writer_format;

/* A failed write is left in the stream's error flag. */
pim_error writer_put(FILE *out, writer_format format, const op_batch *ops, pim_message *why);

#endif
