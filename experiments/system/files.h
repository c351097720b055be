/* Files that are whole or absent, never short. */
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

/* A file being written under a temporary name. What is no regular file, such as a pipe or a
 * symbolic link, is written in place. */
typedef struct draft {
    FILE *stream;
    file_path path, temporary;
} draft;

pim_error draft_open(draft *d, const char *path, pim_message *why);

/* If `outcome` is PIM_OK and every write succeeded, gives the file its name. Otherwise removes it,
 * and returns the error. */
pim_error draft_finish(draft *d, pim_error outcome, pim_message *why);

#endif
