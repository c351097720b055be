/* One launch of a round: where its tasks and replies lie in the modules' buffers. */
#ifndef SIM_BATCH_LAUNCH_H
#define SIM_BATCH_LAUNCH_H

#include "sim/batch/batch.h"

/* A section's share of a launch: its tasks `first` to `first + count - 1`. */
typedef struct launch_section {
    const batch_section *of;
    size_t first, count;
    size_t routed;        /* of those, the ones that go to a module */
    uint32_t reply_bytes; /* on the wire */
    size_t parts;
    uint32_t *ranks;    /* addressed, [part][module]: the module's tasks in earlier parts */
    uint32_t *tasks;    /* [module]: how many */
    uint8_t **task_at;  /* [module] */
    uint8_t **reply_at; /* [module] */
} launch_section;

/* The buffers of one direction: [module]. */
typedef struct launch_buffers {
    uint8_t **at;
    size_t *bytes;
    uint8_t *memory;
    size_t total_bytes;
} launch_buffers;

typedef struct launch {
    batch *batch;
    size_t modules;
    launch_section sections[BATCH_MAX_SECTIONS];
    size_t section_count;
    bool streamed;
    launch_buffers tasks, replies;
} launch;

/* Finds each module's tasks and the size of its buffers. */
pim_error launch_measure(launch *l);
bool launch_fits(const launch *l);

void launch_write_tasks(launch *l);
void launch_read_replies(launch *l);

/* Calls `take` with each task, its module, and its rank there. This uses up `ranks`. */
typedef void launch_visitor(const launch_section *s, size_t task, size_t module, uint32_t rank);
void launch_visit(const launch *l, const launch_section *s, launch_visitor *take);

/* Sends `tasks`, runs the program and waits. The caller holds the machine, as for the next. */
pim_error launch_run(launch *l);

/* Gathers the streamed words, window by window, and points the sections' streams at them. */
pim_error launch_gather_streams(launch *l);

/* Gathers `replies` from this offset in the MRAM heap. */
pim_error launch_gather(launch *l, uint32_t offset);

#endif
