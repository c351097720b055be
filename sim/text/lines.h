/* The one reader of text files. It streams, and gives every line as a clean file would hold it:
 *
 * - UTF-16 and UTF-32 become UTF-8. Bytes in any other encoding pass through.
 * - LF, CRLF, CR, CRCRLF and Unicode's line separators all end a line.
 * - Byte-order marks, zero-width characters and DOS's end-of-file mark are dropped.
 * - Curly quotes become straight ones, and other spaces plain ones. A no-break space between two
 *   digits stays, as it may group them.
 * - Spaces and tabs at the end of a line are dropped.
 *
 * A missing, compressed or binary file, a folder and a line past the limit are PIM_ERROR_INPUT.
 */
#ifndef SIM_TEXT_LINES_H
#define SIM_TEXT_LINES_H

#include "sim/text/file.h"

#define PIM_MAX_LINE_BYTES ((size_t)16 << 20)

typedef struct pim_lines pim_lines;

/* "-" is standard input. On failure *lines is NULL. */
pim_error pim_lines_open(const char *path, pim_lines **lines, pim_message *why);

/* Borrows `text` until the reader is closed. `name` is for messages. */
pim_error pim_lines_open_memory(const char *name, const void *text, size_t size_bytes,
                                pim_lines **lines, pim_message *why);

/* Takes over `file`, also on failure. */
pim_error pim_lines_open_file(pim_file *file, pim_lines **lines, pim_message *why);

/* NULL is allowed. */
void pim_lines_close(pim_lines *lines);

/* For prose: from now on a long line comes in pieces, cut between words, and has no limit. */
void pim_lines_wrap(pim_lines *lines);

/* The next line, or NULL after the last. The caller may change it, until the next call. */
pim_error pim_lines_next(pim_lines *lines, char **line, pim_message *why);

const char *pim_lines_name(const pim_lines *lines);

/* Of the line last returned, from 1. */
uint64_t pim_lines_number(const pim_lines *lines);

/* Writes "NAME:LINE: cause" to `why`. The arguments may point into `why`. */
void pim_lines_explain(const pim_lines *lines, pim_message *why, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* return FAIL_AT_LINE(lines, why, "...", ...). */
#define FAIL_AT_LINE(lines, why, ...) (pim_lines_explain(lines, why, __VA_ARGS__), PIM_ERROR_INPUT)

#endif
