/* What the readers of the formats share. To add a format, write its reader, and add the test that
 * recognises it to source.c. */
#ifndef EXPERIMENTS_INPUT_READER_H
#define EXPERIMENTS_INPUT_READER_H

#include "experiments/input/source.h"
#include "sim/text/lines.h"

#include <pim_fail.h>

/* The first member of each reader's state. */
struct source {
    pim_error (*next)(source *from, operation *op, bool *found, pim_message *why);
    void (*release)(source *from); /* of what the reader holds besides the two below, or NULL */
    pim_file *file;
    pim_lines *lines;
    uint64_t length; /* 0 if unknown */
    uint64_t given, most;
    bool as_keys;       /* every operation is turned into an insert of its key */
    bool tentative;     /* what was given so far rests on a guess, which later lines may refute */
    pim_message remark; /* on what was skipped or guessed */
    bool warns;         /* the remark is printed, and cleared */
};

/* A reader's zeroed state, of which `source` is the start. */
pim_error source_create(size_t size_bytes, source **made, pim_message *why);

/* Recognises the format of `file`, and takes it over, also on failure. */
pim_error source_open_file(pim_file *file, bool as_keys, uint64_t most, source **opened,
                           pim_message *why);

/* A corpus of one file, which it takes over likewise. */
pim_error corpus_open_file(pim_file *file, source **opened, pim_message *why);

/* These three look at the start of the file, and leave *opened NULL if it is of another format.
 * The caller gives the file to the new source. */
pim_error sosd_recognise(pim_file *file, uint64_t most, source **opened, pim_message *why);
pim_error sosd_recognise_lookups(pim_file *file, source **opened, pim_message *why);
pim_error authors_recognise(pim_file *file, source **opened, pim_message *why);

/* Keys of `key_bytes` each, with no header. The caller gives the file to the new source. */
pim_error plain_keys_open(pim_file *file, size_t key_bytes, uint64_t most, source **opened,
                          pim_message *why);

/* Keys, operations or a YCSB trace. The caller gives the new source its lines. */
pim_error text_create(source **made, pim_message *why);

static inline uint64_t little_endian(const uint8_t *bytes, size_t size_bytes)
{
    uint64_t number = 0;
    for (size_t i = 0; i < size_bytes; i++)
        number |= (uint64_t)bytes[i] << (8 * i);
    return number;
}

#endif
