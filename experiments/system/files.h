/* Files that are whole or absent, never short, and that never replace an input. */
#ifndef EXPERIMENTS_SYSTEM_FILES_H
#define EXPERIMENTS_SYSTEM_FILES_H

#include <limits.h>
#include <pim.h>
#include <stdio.h>

typedef struct file_path {
    char text[PATH_MAX];
} file_path;

pim_error path_format(file_path *path, pim_message *why, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Makes the folder and any missing parents. */
pim_error folder_make(const char *path, pim_message *why);

/* From now on, no output may be this file under any name. "-" is standard input, and NULL is
 * nothing. Fails if standard output is that file already. It borrows the path. */
pim_error input_protect(const char *path, pim_message *why);

/* Fails if writing there would replace an input. draft_open asks this too, but later. */
pim_error output_check(const char *path, pim_message *why);

/* A file being written under a temporary name, which a signal that ends the process removes. What
 * is no regular file, such as a pipe, is written in place. A draft must not move while it is open.
 */
typedef struct draft {
    FILE *stream;
    file_path path, temporary;
    struct draft *older; /* among those that are open */
} draft;

pim_error draft_open(draft *d, const char *path, pim_message *why);

/* If `outcome` is PIM_OK and every write succeeded, gives the file its name. Otherwise removes it,
 * and returns the error. */
pim_error draft_finish(draft *d, pim_error outcome, pim_message *why);

#endif
