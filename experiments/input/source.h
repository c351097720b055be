/* A stream of operations from a user's file. A file of keys is a stream of inserts, unsorted and
 * with its duplicates. The format is told from the contents. docs/formats.md describes each one.
 *
 * Memory does not grow with the file. A bad file is PIM_ERROR_INPUT, and the message names the
 * file, the line or record, and the cause. On failure to open, *opened is NULL. What was skipped or
 * guessed in a file that is accepted gets a warning.
 */
#ifndef EXPERIMENTS_INPUT_SOURCE_H
#define EXPERIMENTS_INPUT_SOURCE_H

#include <pim.h>

#include "experiments/input/operation.h"

#define SOURCE_ALL UINT64_MAX

typedef struct source source;

/* --ops-from and replay: text, a YCSB trace, SOSD's lookups or either of the authors' formats.
 * "-" is standard input. */
pim_error source_open_operations(const char *path, source **opened, pim_message *why);

/* --keys-from: text, SOSD, or the keys of any file of operations. Gives at most `most` inserts
 * (SOURCE_ALL for all): an even sample of a SOSD file, and the first ones of any other. */
pim_error source_open_keys(const char *path, uint64_t most, source **opened, pim_message *why);

/* The same for little-endian keys of 4 or 8 bytes with no header. A pipe gives its first ones, and
 * a file an even sample. */
pim_error source_open_plain_keys(const char *path, size_t key_bytes, uint64_t most, source **opened,
                                 pim_message *why);

/* --text: an insert for each word of the files in turn, with the paper's word-and-document key.
 * Borrows `paths`. A file named *.dz, as dictd's dictionaries are, is read through gzip. */
pim_error source_open_corpus(const char *const *paths, size_t path_count, source **opened,
                             pim_message *why);

/* Fills `operations`. *count is less than `capacity` only at the end, or on failure: then it counts
 * those before the fault. */
pim_error source_read(source *from, operation *operations, size_t capacity, size_t *count,
                      pim_message *why);

/* The same, into the arrays that pimtree_insert takes. `values` may be NULL. */
pim_error source_read_pairs(source *from, uint64_t *keys, uint64_t *values, size_t capacity,
                            size_t *count, pim_message *why);

/* How many operations the source holds in all, if that is known without reading them; else 0. */
uint64_t source_length(const source *from);

/* NULL is allowed. */
void source_close(source *from);

#endif
