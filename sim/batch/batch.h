/* The insides of a channel and a batch, for the kit's own files. */
#ifndef SIM_BATCH_BATCH_H
#define SIM_BATCH_BATCH_H

#include <pim_batch.h>
#include <pim_fail.h>
#include <pthread.h>

#include "sim/batch/arena.h"
#include "sim/batch/host_model.h"

struct batch_channel {
    pim_machine *machine;
    pim_allocator allocator;
    uint32_t modules;
    pim_symbol heap;     /* of size 0 if there is no program */
    uint16_t part_shift; /* see pim_frame.h */
    host_constants host;
    double host_cpu_s; /* measured, of the batches that have ended */
    pthread_mutex_t machine_lock, idle_lock;
    batch *idle;
};

struct batch {
    batch_channel *channel;
    batch *next_idle;
    arena scratch;
    arena wire; /* the buffers of a round, which must not bury the streams that it returns */
    host_account account;
    double host_since_s, host_wall_s; /* the second is not yet charged */
    double host_since_cpu_s, host_cpu_s;
    pim_message why;
};

/* A round holds the machine between these. The time before it is charged as the host's. */
void batch_take_machine(batch *b);
void batch_leave_machine(batch *b);

/* The host's measured time leaves out what lies between these: the calls of pim.h. */
void batch_stop_clocks(batch *b);
void batch_start_clocks(batch *b);

void *batch_allocate_in(batch *b, arena *from, size_t count, size_t item_bytes);

enum { BATCH_MAX_PARTS = 256 };

/* Passes cut an array into parts by its length alone, so that no result depends on the threads. */
static inline size_t batch_parts(size_t count)
{
    size_t parts = count / 16384 + 1;
    return parts < BATCH_MAX_PARTS ? parts : BATCH_MAX_PARTS;
}

static inline size_t part_start(size_t count, size_t parts, size_t part)
{
    return count * part / parts;
}

/* The middle of a counting sort. Each part has counted into a row; this replaces each count by the
 * sum of those above it in its column, and gives the columns' totals. */
void batch_rank_rows(batch *b, uint32_t *rows, size_t parts, size_t width, uint32_t *totals);

#endif
