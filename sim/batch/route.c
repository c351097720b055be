/* Moves tasks from the caller's order into the modules' buffers, and replies back: a counting sort
 * by module that writes straight to the wire format. */
#include <string.h>

#include "sim/batch/launch.h"
#include "sim/batch/module/pim_frame.h"

static size_t padded(size_t bytes)
{
    return (bytes + 7) & ~(size_t)7;
}

/* Tasks that are skipped come in runs, of about this length. */
#define SKIPPED_RUN_TASKS 4.0

/* For each task, the chance that whether it is skipped comes as a surprise. */
static double skip_surprises(const launch_section *s)
{
    size_t skipped = s->count - s->routed, rarer = skipped < s->routed ? skipped : s->routed;
    return rarer ? (double)rarer / (double)s->count / SKIPPED_RUN_TASKS : 0;
}

static pim_error count_addressed(const launch *l, launch_section *s)
{
    const uint16_t *modules = s->of->modules + s->first;
    size_t width = l->modules, stray = 0;

#pragma omp parallel for reduction(+ : stray) if (s->parts > 1)
    for (size_t part = 0; part < s->parts; part++) {
        uint32_t *row = memset(s->ranks + part * width, 0, width * sizeof *row);
        size_t end = part_start(s->count, s->parts, part + 1);
        for (size_t i = part_start(s->count, s->parts, part); i < end; i++)
            if (modules[i] < width)
                row[modules[i]]++;
            else
                stray += modules[i] != BATCH_NOWHERE;
    }
    if (stray)
        return FAIL(&l->batch->why, PIM_ERROR_ARGUMENT,
                    "%zu tasks go to a module past the last, %zu", stray, width - 1);
    batch_rank_rows(l->batch, s->ranks, s->parts, width, s->tasks);
    s->routed = 0;
    for (size_t module = 0; module < width; module++)
        s->routed += s->tasks[module];
    BATCH_WORK(l->batch, s->count, IN(modules), BRANCHES(skip_surprises(s)));
    return PIM_OK;
}

static pim_error count_tasks(const launch *l, launch_section *s)
{
    s->parts = batch_parts(s->count);
    s->routed = s->count;
    if (s->of->route == BATCH_ADDRESSED)
        return count_addressed(l, s);
    for (size_t module = 0; module < l->modules; module++)
        s->tasks[module] = (uint32_t)(s->of->route == BATCH_BROADCAST
                                          ? s->count
                                          : part_start(s->count, l->modules, module + 1) -
                                                part_start(s->count, l->modules, module));
    return PIM_OK;
}

pim_error launch_measure(launch *l)
{
    for (size_t i = 0; i < l->section_count; i++)
        TRY(count_tasks(l, &l->sections[i]));
    batch_count_launch(l->batch, l->section_count);
    l->tasks.total_bytes = l->replies.total_bytes = 0;
    for (size_t module = 0; module < l->modules; module++) {
        size_t out = sizeof(task_frame), back = 0;
        for (const launch_section *s = l->sections; s < l->sections + l->section_count; s++) {
            size_t count = s->tasks[module];
            out += count ? sizeof(task_section) + padded(count * s->of->task_bytes) : 0;
            back += padded(count * s->reply_bytes);
        }
        l->tasks.total_bytes += l->tasks.bytes[module] = out;
        l->replies.total_bytes += l->replies.bytes[module] = back;
    }
    return PIM_OK;
}

bool launch_fits(const launch *l)
{
    size_t part_bytes = (size_t)1 << l->batch->channel->part_shift;
    for (size_t module = 0; module < l->modules; module++)
        if (l->tasks.bytes[module] > part_bytes ||
            l->replies.bytes[module] > (l->streamed ? part_bytes / 2 : part_bytes))
            return false;
    return true;
}

static void place_buffers(launch_buffers *buffers, size_t modules)
{
    uint8_t *next = buffers->memory;
    for (size_t module = 0; module < modules; next += buffers->bytes[module++])
        buffers->at[module] = next;
}

static void write_headers(launch *l, size_t module)
{
    task_frame frame = {.part_shift = l->batch->channel->part_shift};
    uint8_t *out = l->tasks.at[module] + sizeof frame, *back = l->replies.at[module];
    for (launch_section *s = l->sections; s < l->sections + l->section_count; s++) {
        uint32_t count = s->tasks[module];
        s->task_at[module] = count ? out + sizeof(task_section) : out;
        s->reply_at[module] = back;
        if (count == 0)
            continue;
        task_section header = {count, s->of->kind, (uint8_t)(s->of->task_bytes / 4),
                               (uint8_t)(s->reply_bytes / 4), s->of->streams != NULL};
        size_t bytes = sizeof header + padded((size_t)count * s->of->task_bytes);
        memset(out + bytes - 4, 0, 4); /* the padding, unless a task or the header covers it */
        memcpy(out, &header, sizeof header);
        out += bytes;
        back += padded((size_t)count * s->reply_bytes);
        frame.sections++;
    }
    memcpy(l->tasks.at[module], &frame, sizeof frame);
}

/* Copies one part's items between the caller's array and the modules' buffers, either way. */
static inline __attribute__((always_inline)) void
move_sized(const launch *l, const launch_section *s, size_t part, uint8_t *items,
           uint8_t *const *buffers, size_t bytes, bool outward)
{
    uint32_t next[PIM_MAX_MODULES];
    memcpy(next, s->ranks + part * l->modules, l->modules * sizeof *next);
    const uint16_t *modules = s->of->modules + s->first;
    size_t end = part_start(s->count, s->parts, part + 1);
    for (size_t i = part_start(s->count, s->parts, part); i < end; i++) {
        if (modules[i] == BATCH_NOWHERE)
            continue;
        uint8_t *slot = buffers[modules[i]] + next[modules[i]]++ * bytes;
        memcpy(outward ? slot : items + i * bytes, outward ? items + i * bytes : slot, bytes);
    }
}

/* A loop of its own for each common size. */
static void move_addressed(const launch *l, const launch_section *s, size_t part, uint8_t *items,
                           uint8_t *const *buffers, size_t bytes, bool outward)
{
    if (bytes == 4)
        move_sized(l, s, part, items, buffers, 4, outward);
    else if (bytes == 8)
        move_sized(l, s, part, items, buffers, 8, outward);
    else if (bytes == 12)
        move_sized(l, s, part, items, buffers, 12, outward);
    else if (bytes == 16)
        move_sized(l, s, part, items, buffers, 16, outward);
    else
        move_sized(l, s, part, items, buffers, bytes, outward);
}

/* Of a section's tasks. Under skew the buffer of a hot module stays in a core's nearest cache. */
static double cold_share(const launch *l, const launch_section *s)
{
    enum { HOT_BUFFERS = 64 };
    size_t cold = 0;
    for (size_t module = 0; module < l->modules; module++)
        cold += s->tasks[module] <= s->routed / HOT_BUFFERS ? s->tasks[module] : 0;
    return (double)cold / (double)s->count;
}

static void move(const launch *l, const launch_section *s, const void *array, size_t bytes,
                 bool outward)
{
    if (bytes == 0 || s->count == 0)
        return;
    uint8_t *items = (uint8_t *)array + s->first * bytes;
    uint8_t *const *buffers = outward ? s->task_at : s->reply_at;
    batch_use moved = {
        .array = items, .element_bytes = bytes, .elements = s->routed, .written = !outward};
    if (s->of->route == BATCH_ADDRESSED) {
        BATCH_WORK(l->batch, s->count, moved, IN(s->of->modules + s->first),
                   BRANCHES(skip_surprises(s)), STEPS(1), DISTRIBUTES(cold_share(l, s)));
        PARALLEL_PARTS (part, s->parts)
            move_addressed(l, s, part, items, buffers, bytes, outward);
        return;
    }
    bool shared = s->of->route == BATCH_BROADCAST;
    BATCH_WORK(l->batch, l->modules, moved);
#pragma omp parallel for if (s->count * (shared ? l->modules : 1) > BATCH_GRAIN)
    for (size_t module = 0; module < l->modules; module++) {
        uint8_t *own = items + (shared ? 0 : part_start(s->count, l->modules, module) * bytes);
        memcpy(outward ? buffers[module] : own, outward ? own : buffers[module],
               s->tasks[module] * bytes);
    }
}

void launch_write_tasks(launch *l)
{
    place_buffers(&l->tasks, l->modules);
    place_buffers(&l->replies, l->modules);
#pragma omp parallel for if (l->modules > 256)
    for (size_t module = 0; module < l->modules; module++)
        write_headers(l, module);
    for (const launch_section *s = l->sections; s < l->sections + l->section_count; s++)
        move(l, s, s->of->tasks, s->of->task_bytes, true);
    /* Written here, then read by the scatter. */
    BATCH_WORK(l->batch, l->modules, OUT_ALL(l->tasks.memory, l->tasks.total_bytes));
    BATCH_COUNT(l->batch, 0, READS(l->tasks.memory, l->tasks.total_bytes));
}

void launch_read_replies(launch *l)
{
    /* Written by the gather, then read here. */
    BATCH_COUNT(l->batch, 0, WRITES(l->replies.memory, l->replies.total_bytes));
    BATCH_WORK(l->batch, l->modules, IN_ALL(l->replies.memory, l->replies.total_bytes));
    for (const launch_section *s = l->sections; s < l->sections + l->section_count; s++)
        if (!s->of->streams)
            move(l, s, s->of->replies, s->reply_bytes, false);
}

void launch_visit(const launch *l, const launch_section *s, launch_visitor *take)
{
    if (s->of->route == BATCH_EVENLY) {
#pragma omp parallel for if (s->count > BATCH_GRAIN)
        for (size_t module = 0; module < l->modules; module++) {
            size_t first = s->first + part_start(s->count, l->modules, module);
            for (uint32_t rank = 0; rank < s->tasks[module]; rank++)
                take(s, first + rank, module, rank);
        }
        return;
    }
    PARALLEL_PARTS (part, s->parts) {
        uint32_t *next = s->ranks + part * l->modules;
        size_t end = s->first + part_start(s->count, s->parts, part + 1);
        for (size_t i = s->first + part_start(s->count, s->parts, part); i < end; i++)
            if (s->of->modules[i] != BATCH_NOWHERE)
                take(s, i, s->of->modules[i], next[s->of->modules[i]]++);
    }
}
