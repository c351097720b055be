/* Writes operations in a format that source_open_operations reads back. */
#ifndef EXPERIMENTS_INPUT_WRITER_H
#define EXPERIMENTS_INPUT_WRITER_H

#include <pim.h>

#include "experiments/input/operation.h"

typedef enum writer_format {
    WRITER_TEXT,
    WRITER_AUTHORS_2022 /* which has no scan-count */
} writer_format;

typedef struct writer writer;

/* "-" is standard output. A file appears under `path` only once it is finished. */
pim_error writer_open(const char *path, writer_format format, writer **opened, pim_message *why);

pim_error writer_put(writer *to, const operation *operations, size_t count, pim_message *why);

/* A full disk is PIM_ERROR_SYSTEM, here or in writer_put. */
pim_error writer_finish(writer *to, pim_message *why);

/* Removes what was not finished. NULL is allowed. */
void writer_close(writer *to);

#endif
