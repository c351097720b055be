/* pim_tasks.h: the module's half of the kit for batch algorithms. Compile pim_tasks.c with it.
 *
 *     static const task_handler handlers[] = {[MY_KIND] = {.each = answer}};
 *     int main(void) { tasks_serve(handlers); return 0; }
 *
 * Tasks and replies are in WRAM while a handler runs. One whose size is a multiple of 8 is aligned
 * to 8, and any other to 4.
 */
#ifndef PIM_TASKS_H
#define PIM_TASKS_H

#include <defs.h>
#include <mram.h>
#include <stdbool.h>
#include <stdint.h>

#include "pim_frame.h"

/* The MRAM heap, by offset. */
static inline void heap_read(uint32_t offset, void *to, uint32_t bytes)
{
    mram_read((__mram_ptr uint8_t *)DPU_MRAM_HEAP_POINTER + offset, to, bytes);
}

static inline void heap_write(const void *from, uint32_t offset, uint32_t bytes)
{
    mram_write(from, (__mram_ptr uint8_t *)DPU_MRAM_HEAP_POINTER + offset, bytes);
}

/* A section's tasks, for a handler that deals them out itself. */
typedef struct task_list {
    uint32_t count;
    uint32_t task_bytes, reply_bytes;
    uint32_t tasks_at, replies_at; /* heap offsets */
    uint32_t sixteenths_each;      /* a tasklet's share of the tasks */
} task_list;

/* Task `position`, through this tasklet's buffer: valid until the tasklet's next call. */
const uint32_t *task_at(const task_list *list, uint32_t position);

/* The same, and how many tasks lie in the buffer from that one on. */
const uint32_t *tasks_from(const task_list *list, uint32_t position, uint32_t *count);

/* Calls `each` on tasks `begin` to `end` - 1, and stores their replies. Replies are stored 8 bytes
 * at a time: if their size is no multiple of 8, `begin` is even, and `end` even or the count. */
void tasks_run(const task_list *list, uint32_t begin, uint32_t end,
               void (*each)(const void *task, void *reply));

/* Where a tasklet's equal share of the tasks starts. Tasklet NR_TASKLETS gives the end. */
uint32_t tasks_share(const task_list *list, uint32_t tasklet);

/* The same, moved on so that no run of tasks is divided. The tasks of a run are consecutive, and
 * their first words are equal under `mask`. */
uint32_t tasks_share_of_runs(const task_list *list, uint32_t tasklet, uint32_t mask);

/* Waits for all tasklets. Only for a `whole` handler. */
void tasks_barrier(void);

typedef struct task_stream task_stream;

/* Adds words to the reply of a streamed task. */
void task_emit(task_stream *stream, const uint32_t *words, uint32_t count);

/* One kind of task: one of the fields is set. */
typedef struct task_handler {
    /* Runs once for each task. Each tasklet takes an equal run of consecutive tasks. */
    void (*each)(const void *task, void *reply);
    /* The same for a streamed section. Runs twice, to count and to write, and must emit alike. */
    void (*stream)(const void *task, task_stream *stream);
    /* Runs once on every tasklet, even on one that will find no task to do. */
    void (*whole)(const task_list *list);
    /* As `each`, for all the tasks in the buffer at once, which saves a call for every one. */
    void (*several)(const void *tasks, void *replies, uint32_t count);
} task_handler;

/* tasks_run, for a handler with `each` or `several`. */
void tasks_run_handler(const task_list *list, uint32_t begin, uint32_t end,
                       const task_handler *handler);

/* tasks_serve, for a table of so many kinds. */
void tasks_serve_kinds(const task_handler *handlers, uint32_t kinds);

/* Runs the sections of the task buffer. Every tasklet calls this. A kind that has no handler of
 * the right sort is a fault; so is one past the table's end, if the compiler can see that here. */
static inline __attribute__((always_inline)) void tasks_serve(const task_handler *handlers)
{
    tasks_serve_kinds(handlers, __builtin_object_size(handlers, 0) / sizeof *handlers);
}

#endif
