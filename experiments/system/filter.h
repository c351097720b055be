/* Another program, run on a file without a shell, so that no name is ever parsed. */
#ifndef EXPERIMENTS_SYSTEM_FILTER_H
#define EXPERIMENTS_SYSTEM_FILTER_H

#include <stdbool.h>
#include <sys/types.h>

typedef struct filter {
    pid_t process; /* 0 if none runs */
    int output;    /* the caller reads its standard output here, and closes it */
} filter;

/* Starts the command `words` with the file as its standard input. Returns 0 or an errno code. */
int filter_start(filter *f, char *const *words, const char *input_path, bool hides_errors);

/* Waits for its end, and returns whether it succeeded. True if none runs. */
bool filter_finish(filter *f);

#endif
