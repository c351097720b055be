/* Progress on long work, on standard error. Short work prints nothing. */
#ifndef EXPERIMENTS_SYSTEM_PROGRESS_H
#define EXPERIMENTS_SYSTEM_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct progress {
    const char *stage;
    uint64_t done, total; /* a total of 0 is unknown */
    double started_s, due_s;
    bool on_terminal, shown;
} progress;

progress progress_begin(const char *stage, uint64_t total, bool quiet);
void progress_advance(progress *p, uint64_t amount);
void progress_end(progress *p);

#endif
