/* pim_batch.h: the host's half of the kit for batch algorithms. pim_tasks.h is the module's half.
 *
 * A batch algorithm alternates parallel passes over arrays on the host with rounds on the modules
 * (Algorithm 1 of the PIM-tree paper). The kit has scratch memory for the arrays, the usual
 * parallel primitives, and the round. All of it counts its work and reports the memory that it
 * touches to a model of the host's cache, and none of the counts depends on the thread count.
 *
 *     batch_channel   one for each machine: the task buffers in MRAM, and the lock on the machine
 *     batch           one for each thread that runs batches: scratch memory and meters
 *
 * Batches on one channel may run at the same time. Their rounds take turns.
 */
#ifndef PIM_BATCH_H
#define PIM_BATCH_H

#include <pim.h>

#ifdef __cplusplus
extern "C" {
#endif

/* All of the kit's memory comes from here. NULL, or zeroed fields, mean malloc and free. */
typedef struct pim_allocator {
    void *(*allocate)(void *context, size_t bytes); /* NULL for failure */
    void (*release)(void *context, void *memory);
    void *context;
} pim_allocator;

PIM_API void *pim_allocate(const pim_allocator *allocator, size_t bytes);
PIM_API void pim_release(const pim_allocator *allocator, void *memory);

/* ---- Channels and batches ---- */

typedef struct batch_channel batch_channel;
typedef struct batch batch;

/* Loads `program`, which serves tasks with pim_tasks.h, and takes the start of the MRAM heap for
 * task buffers. With a NULL program there are no rounds, only the host's half. The channel borrows
 * the machine, and nothing else may use that while a batch runs. */
PIM_API pim_error batch_channel_open(pim_machine *machine, const pim_program *program,
                                     const pim_allocator *allocator, batch_channel **channel,
                                     pim_message *why);
PIM_API void batch_channel_close(batch_channel *channel);

/* The part of the MRAM heap that is left for the program's data, as offsets from its start. */
typedef struct batch_extent {
    uint32_t begin, end;
} batch_extent;

PIM_API batch_extent batch_channel_free_mram(const batch_channel *channel);

/* The process's CPU time during the batches that have ended, less their time in calls of pim.h. It
 * is measured, and means little if other threads were busy meanwhile. */
PIM_API double batch_channel_host_cpu_s(batch_channel *channel);

/* Starts a batch, with the scratch memory of an earlier one if that has ended. */
PIM_API pim_error batch_begin(batch_channel *channel, batch **started, pim_message *why);

/* Charges the machine for the host's work, and ends the life of all scratch arrays. */
PIM_API void batch_end(batch *b);

/* Where the calls below put the cause of an error. The caller may write its own there. */
PIM_API pim_message *batch_why(batch *b);
PIM_API uint32_t batch_modules(const batch *b);

/* ---- Scratch memory: a stack ---- */

/* An array of `count` items, not cleared, aligned to 64 bytes. NULL means PIM_ERROR_HOST_MEMORY. */
PIM_API void *batch_allocate(batch *b, size_t count, size_t item_bytes);

/* Allocates `count` of what `array` points to, or returns from the calling function. */
#define BATCH_NEW(b, array, count)                                                                 \
    do {                                                                                           \
        if (!((array) =                                                                            \
                  (__typeof__(array))batch_allocate(b, count, sizeof(__typeof__(*(array))))))      \
            return PIM_ERROR_HOST_MEMORY;                                                          \
    } while (0)

/* Has the system map the pages of memory that is about to be written, and leaves that out of
 * batch_channel_host_cpu_s, as the model does. Scratch memory needs no such call. */
PIM_API void batch_map_pages(batch *b, void *memory, size_t bytes);

/* batch_rewind frees all that was allocated since batch_mark. */
PIM_API size_t batch_mark(const batch *b);
PIM_API void batch_rewind(batch *b, size_t mark);

/* ---- Counting work in plain items. pim_pass.h counts it by kind, which is more exact. ---- */

typedef struct batch_touch {
    const void *memory;
    size_t bytes;
    bool written;
} batch_touch;

/* Counts `items` of work, which touch these arrays. Memory that is not scratch is never cached. */
PIM_API void batch_count(batch *b, size_t items, const batch_touch *touches, size_t touch_count);

/*     BATCH_COUNT(b, n, READS(keys, n), WRITES(modules, n));
 *     PARALLEL_FOR (i, n)
 *         modules[i] = module_of(keys[i]);                                                       */
#define BATCH_COUNT(b, items, ...)                                                                 \
    batch_count(b, items, (const batch_touch[]){__VA_ARGS__},                                      \
                sizeof((const batch_touch[]){__VA_ARGS__}) / sizeof(batch_touch))
#define READS(array, count)                                                                        \
    {                                                                                              \
        array, (count) * sizeof(__typeof__(*(array))), false                                       \
    }
#define WRITES(array, count)                                                                       \
    {                                                                                              \
        array, (count) * sizeof(__typeof__(*(array))), true                                        \
    }

#define BATCH_PRAGMA(text) _Pragma(#text)
#define BATCH_GRAIN 4096 /* shorter loops are not worth waking threads for */

/* NOLINTBEGIN(bugprone-macro-parentheses): `i` is declared here */
#define PARALLEL_FOR(i, count)                                                                     \
    BATCH_PRAGMA(omp parallel for schedule(static) if ((count) > BATCH_GRAIN))                     \
    for (size_t i = 0; i < (count); i++)

/* For a few long or uneven iterations. */
#define PARALLEL_PARTS(i, count)                                                                   \
    BATCH_PRAGMA(omp parallel for schedule(dynamic) if ((count) > 1))                              \
    for (size_t i = 0; i < (count); i++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* ---- Parallel primitives. Positions and totals have 32 bits. ---- */

#define BATCH_MAX_ITEMS ((size_t)INT32_MAX)

/* Sorts `keys` into `sorted`, stably: sorted[i] is keys[order[i]]. */
PIM_API pim_error batch_sort(batch *b, const uint64_t *keys, size_t count, uint64_t *sorted,
                             uint32_t *order);

/* Replaces each value by the sum of those before it, and puts the total in values[count].
 * A total past BATCH_MAX_ITEMS is PIM_ERROR_ARGUMENT. */
PIM_API pim_error batch_scan(batch *b, uint32_t *values, size_t count);

/* Replaces each value by the greatest up to and including it. */
PIM_API void batch_scan_max(batch *b, uint64_t *values, size_t count);

/* Positions in an array, ascending, in scratch memory. at[count] is that array's length. */
typedef struct batch_positions {
    uint32_t *at;
    size_t count;
} batch_positions;

/* The positions where `keep` is true. */
PIM_API pim_error batch_pack(batch *b, const bool *keep, size_t count, batch_positions *kept);

/* The positions where a run of equal items starts: group g is at[g] to at[g + 1] - 1.
 * Items have 4 or 8 bytes. */
PIM_API pim_error batch_group(batch *b, const void *items, size_t item_bytes, size_t count,
                              batch_positions *groups);

/* Sets totals[m], for each module m, to the sum of its weights. NULL weights are ones. */
PIM_API pim_error batch_tally(batch *b, const uint16_t *modules, const uint32_t *weights,
                              size_t count, uint64_t *totals);

/* ---- The round ---- */

#define BATCH_NOWHERE UINT16_MAX /* in `modules`: skip this task, and leave its reply alone */
#define BATCH_MAX_SECTIONS 32

typedef enum batch_route {
    BATCH_ADDRESSED, /* task i goes to modules[i] */
    BATCH_EVENLY,    /* each module takes an equal run of consecutive tasks */
    BATCH_BROADCAST  /* every module takes every task; there are no replies */
} batch_route;

/* The reply to a task of a streamed section. The words are scratch memory, aligned to 8 bytes.
 * The round counts one reading of them. */
typedef struct batch_stream {
    const uint32_t *words;
    size_t count;
} batch_stream;

/* Tasks of one kind. Sizes are multiples of 4, up to TASK_MAX_BYTES (pim_frame.h). */
typedef struct batch_section {
    uint8_t kind; /* the position of its handler in the program's table */
    batch_route route;
    size_t count;
    const uint16_t *modules;
    const void *tasks;
    void *replies; /* filled in the order of the tasks */
    uint32_t task_bytes, reply_bytes;
    batch_stream *streams; /* instead of `replies`, for replies of any length */
} batch_section;

/* One round: fills a task buffer for each module, scatters, launches, waits and gathers.
 *
 * A module runs the sections in order, with a barrier after each, and sees its tasks in the order
 * given. What is too large for the buffers takes several launches, so a section can be cut
 * anywhere. A streamed task may run more than once: neither it nor a later section of its round may
 * change what it reads.
 *
 * A round with no streamed section allocates only before its first launch, so that
 * PIM_ERROR_HOST_MEMORY means that no module has run. A round with no tasks launches nothing. */
PIM_API pim_error batch_round(batch *b, const batch_section *sections, size_t section_count);

#ifdef __cplusplus
}
#endif

#endif
