/* What the fuzz targets share. Besides the sanitizers' findings, a refusal with no cause is one. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include <stdlib.h>

#include "experiments/input/reader.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size_bytes);

/* `why` must have started empty. */
static inline bool succeeded(pim_error error, const pim_message *why)
{
    if (error != PIM_OK && why->text[0] == '\0')
        abort();
    return error == PIM_OK;
}

static inline pim_file *file_of(const char *name, const uint8_t *data, size_t size_bytes)
{
    pim_file *file;
    if (pim_file_open_memory(name, data, size_bytes, &file, NULL) != PIM_OK)
        abort();
    return file;
}

/* Reads the start of a source, and closes it. */
static inline void drain(source *from)
{
    static operation ops[4096];
    pim_message why = {""};
    size_t count;
    succeeded(source_read(from, ops, COUNT_OF(ops), &count, &why), &why);
    for (size_t i = 0; i < count; i++)
        if ((unsigned)ops[i].kind >= OPERATION_KINDS ||
            (ops[i].value && !operation_has_value(ops[i].kind)))
            abort();
    source_close(from);
}

static inline void read_file(pim_file *file, bool as_keys, uint64_t most)
{
    pim_message why = {""};
    source *from;
    if (succeeded(source_open_file(file, as_keys, most, &from, &why), &why))
        drain(from);
}

#endif
