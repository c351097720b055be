/* Replies of any length. The fixed replies give their lengths; a second gather brings the words. */
#include <string.h>

#include "sim/batch/launch.h"
#include "sim/batch/module/pim_frame.h"

static uint32_t *lengths_of(const launch_section *s, size_t module)
{
    return (uint32_t *)(void *)s->reply_at[module];
}

static size_t stream_words(const launch *l, size_t module)
{
    size_t words = 0;
    for (const launch_section *s = l->sections; s < l->sections + l->section_count; s++)
        for (uint32_t rank = 0; s->of->streams && rank < s->tasks[module]; rank++)
            words += (lengths_of(s, module)[rank] + 1u) & ~1u;
    return words;
}

/* Turns each length into where the task's words end, counted from the start of the module's. The
 * start of a task is then the end of the one before it, rounded up; task_at keeps the first. */
static void lengths_to_ends(launch *l, size_t module, uint32_t *words)
{
    for (launch_section *s = l->sections; s < l->sections + l->section_count; s++) {
        if (!s->of->streams)
            continue;
        s->task_at[module] = (uint8_t *)words;
        uint32_t *lengths = lengths_of(s, module), end = 0;
        for (uint32_t rank = 0; rank < s->tasks[module]; rank++) {
            lengths[rank] += end;
            end = (lengths[rank] + 1u) & ~1u;
        }
        words += end;
    }
}

static void point_at_words(const launch_section *s, size_t task, size_t module, uint32_t rank)
{
    const uint32_t *ends = lengths_of(s, module);
    uint32_t begin = rank ? (ends[rank - 1] + 1u) & ~1u : 0;
    s->of->streams[task] =
        (batch_stream){(const uint32_t *)(void *)s->task_at[module] + begin, ends[rank] - begin};
}

/* Only the frames go out again: the tasks are still in the modules. */
static pim_error run_window(launch *l, uint32_t window)
{
    for (size_t module = 0; module < l->modules; module++) {
        memcpy(l->tasks.at[module] + offsetof(task_frame, window), &window, sizeof window);
        l->tasks.bytes[module] = sizeof(task_frame);
    }
    return launch_run(l);
}

static pim_error gather_windows(launch *l, size_t *left_bytes)
{
    batch_channel *channel = l->batch->channel;
    uint32_t window_bytes = (1u << channel->part_shift) / 2;
    launch_buffers *next = &l->replies;
    for (uint32_t window = 0;; window++) {
        bool any = false;
        for (size_t module = 0; module < l->modules; module++) {
            next->bytes[module] =
                left_bytes[module] < window_bytes ? left_bytes[module] : window_bytes;
            any |= left_bytes[module] > 0;
        }
        if (!any)
            return PIM_OK;
        if (window > 0)
            TRY(run_window(l, window));
        TRY(launch_gather(l, 3 * window_bytes));
        for (size_t module = 0; module < l->modules; module++) {
            next->at[module] += next->bytes[module];
            left_bytes[module] -= next->bytes[module];
        }
    }
}

pim_error launch_gather_streams(launch *l)
{
    size_t *bytes = batch_allocate_in(l->batch, &l->batch->wire, l->modules, sizeof *bytes),
           total = 0;
    if (!bytes)
        return PIM_ERROR_HOST_MEMORY;
    bool parallel = l->replies.total_bytes > BATCH_GRAIN * sizeof(uint32_t);
#pragma omp parallel for reduction(+ : total) if (parallel)
    for (size_t module = 0; module < l->modules; module++)
        total += bytes[module] = stream_words(l, module) * sizeof(uint32_t);
    for (size_t module = 0; module < l->modules; module++)
        if (bytes[module] / sizeof(uint32_t) > BATCH_MAX_ITEMS)
            return FAIL(&l->batch->why, PIM_ERROR_ARGUMENT,
                        "module %zu streams %zu words in one launch; the limit is %zu", module,
                        bytes[module] / sizeof(uint32_t), BATCH_MAX_ITEMS);
    uint8_t *memory;
    BATCH_NEW(l->batch, memory, total);
    /* Written by the gather, then read by the caller, who cannot name them as one array. */
    BATCH_COUNT(l->batch, 0, WRITES(memory, total));
    BATCH_WORK(l->batch, l->modules, IN_ALL(memory, total));
    for (size_t module = 0; module < l->modules; memory += bytes[module++])
        l->replies.at[module] = memory;
#pragma omp parallel for if (parallel)
    for (size_t module = 0; module < l->modules; module++)
        lengths_to_ends(l, module, (uint32_t *)(void *)l->replies.at[module]);
    for (const launch_section *s = l->sections; s < l->sections + l->section_count; s++)
        if (s->of->streams) {
            BATCH_WORK(l->batch, s->count, OUT(s->of->streams + s->first));
            BATCH_WORK(l->batch, s->routed, STEPS(4), DISTRIBUTES(1));
            launch_visit(l, s, point_at_words);
        }
    return gather_windows(l, bytes);
}
