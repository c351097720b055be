/* Reads a file through gzip. Dictionaries for dictd are installed compressed, in a folder where a
 * user cannot unpack them. */
#ifndef EXPERIMENTS_INPUT_GUNZIP_H
#define EXPERIMENTS_INPUT_GUNZIP_H

#include "experiments/system/filter.h"
#include "sim/text/file.h"

/* Start from {0}. */
typedef struct gunzip {
    filter gzip;
    const char *path;
} gunzip;

/* *file gives the unpacked bytes. Borrows `path`. Finish even on failure. */
pim_error gunzip_start(gunzip *g, const char *path, pim_file **file, pim_message *why);

/* Call once the file is closed. Fails if gzip did; does nothing if none runs. */
pim_error gunzip_finish(gunzip *g, pim_message *why);

#endif
