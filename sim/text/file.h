/* The bytes of a user's file, from a path, standard input or memory, with a look ahead that lets a
 * reader tell the format before it commits to one. Errors are PIM_ERROR_INPUT and name the file. */
#ifndef SIM_TEXT_FILE_H
#define SIM_TEXT_FILE_H

#include <pim.h>

#define PIM_FILE_WINDOW_BYTES ((size_t)65536)
#define PIM_FILE_SIZE_UNKNOWN UINT64_MAX

typedef struct pim_file pim_file;

typedef struct pim_bytes {
    const uint8_t *data;
    size_t count;
} pim_bytes;

/* "-" is standard input. A missing file and a folder are errors. */
pim_error pim_file_open(const char *path, pim_file **file, pim_message *why);

/* Takes over `descriptor`, also on failure. `name` is for messages. */
pim_error pim_file_open_descriptor(const char *name, int descriptor, pim_file **file,
                                   pim_message *why);

/* Borrows `data` until the file is closed. */
pim_error pim_file_open_memory(const char *name, const void *data, size_t size_bytes,
                               pim_file **file, pim_message *why);

/* NULL is allowed. */
void pim_file_close(pim_file *file);

const char *pim_file_name(const pim_file *file);

/* PIM_FILE_SIZE_UNKNOWN for a pipe or a device. */
uint64_t pim_file_size(const pim_file *file);

/* The next bytes, left unread: at least `wanted_bytes` (up to PIM_FILE_WINDOW_BYTES), unless the
 * file ends first. They are valid until the next peek. */
pim_error pim_file_peek(pim_file *file, size_t wanted_bytes, pim_bytes *next, pim_message *why);

/* Moves on. Only in a file of known size may this pass what was peeked. */
void pim_file_skip(pim_file *file, uint64_t count_bytes);

/* Whether both paths name one file that exists. NULL names none. */
bool pim_is_same_file(const char *path, const char *other);

/* Fails, naming the command that unpacks it, if the file starts as a compressed one does. */
pim_error pim_file_refuse_packed(pim_file *file, pim_message *why);

#endif
