#include "pim_tasks.h"

#include <barrier.h>

enum { BUFFER_WORDS = 96 };

/* A tasklet's view of a section. */
typedef struct task_window {
    __dma_aligned uint32_t tasks[BUFFER_WORDS];
    __dma_aligned uint32_t replies[BUFFER_WORDS];
    uint32_t first, count; /* the tasks that task_at has in the buffer */
} task_window;

/* Positions count words from the start of all the launch's streams. */
struct task_stream {
    uint32_t position;
    bool writing;
    uint32_t held;       /* words in the buffer, which end at `position` */
    uint32_t begin, end; /* of the window that this launch returns */
    uint32_t window_at;  /* a heap offset */
    __dma_aligned uint32_t words[BUFFER_WORDS];
};

static task_window windows[NR_TASKLETS];
static task_stream streams[NR_TASKLETS];
static uint32_t stream_words[NR_TASKLETS]; /* of each tasklet's share of a section */

BARRIER_INIT(task_barrier, NR_TASKLETS);

void tasks_barrier(void)
{
    barrier_wait(&task_barrier);
}

static uint32_t padded(uint32_t bytes)
{
    return (bytes + 7) & ~7u;
}

/* An even number of items that fit a buffer. */
static uint32_t items_in_buffer(uint32_t bytes)
{
    return bytes <= 8 ? 48 : bytes <= 16 ? 24 : bytes <= 32 ? 12 : 6;
}

static uint32_t at_most(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

__attribute__((noinline)) const uint32_t *tasks_from(const task_list *list, uint32_t position,
                                                     uint32_t *count)
{
    task_window *window = &windows[me()];
    uint32_t skipped = position - window->first;
    if (skipped >= window->count) {
        skipped = position & 1;
        window->first = position - skipped;
        window->count = at_most(items_in_buffer(list->task_bytes), list->count - window->first);
        heap_read(list->tasks_at + window->first * list->task_bytes, window->tasks,
                  padded(window->count * list->task_bytes));
    }
    *count = window->count - skipped;
    return window->tasks + skipped * list->task_bytes / 4;
}

const uint32_t *task_at(const task_list *list, uint32_t position)
{
    uint32_t count;
    return tasks_from(list, position, &count);
}

void tasks_run(const task_list *list, uint32_t begin, uint32_t end,
               void (*each)(const void *task, void *reply))
{
    tasks_run_handler(list, begin, end, &(task_handler){.each = each});
}

__attribute__((noinline)) void tasks_run_handler(const task_list *list, uint32_t begin,
                                                 uint32_t end, const task_handler *handler)
{
    task_window *window = &windows[me()];
    uint32_t task_bytes = list->task_bytes, reply_bytes = list->reply_bytes;
    uint32_t most = items_in_buffer(task_bytes > reply_bytes ? task_bytes : reply_bytes);
    while (begin < end) {
        uint32_t count = at_most(most - (begin & 1), end - begin);
        window->count = 0;
        const uint8_t *task = (const uint8_t *)task_at(list, begin);
        uint8_t *reply = (uint8_t *)window->replies;
        if (handler->several)
            handler->several(task, reply, count);
        else
            for (uint32_t left = count; left > 0; left--, task += task_bytes, reply += reply_bytes)
                handler->each(task, reply);
        if (reply_bytes)
            heap_write(window->replies, list->replies_at + begin * reply_bytes,
                       padded(count * reply_bytes));
        begin += count;
    }
}

/* count * tasklet / NR_TASKLETS, nearly, with no division and only short multiplications. */
static uint32_t equal_share(const task_list *list, uint32_t tasklet)
{
    return tasklet == NR_TASKLETS ? list->count : list->sixteenths_each * tasklet / 16;
}

__attribute__((noinline)) uint32_t tasks_share(const task_list *list, uint32_t tasklet)
{
    return at_most((equal_share(list, tasklet) + 1) & ~1u, list->count);
}

uint32_t tasks_share_of_runs(const task_list *list, uint32_t tasklet, uint32_t mask)
{
    uint32_t position = equal_share(list, tasklet);
    if (position == 0 || position == list->count)
        return position;
    uint32_t buffered;
    const uint32_t *task = tasks_from(list, position - 1, &buffered);
    for (uint32_t run = *task; position < list->count; position++) {
        task = --buffered ? task + list->task_bytes / 4 : tasks_from(list, position, &buffered);
        if ((*task ^ run) & mask)
            break;
    }
    return position;
}

/* Writes the part of the buffer that lies in the window. */
static __attribute__((noinline)) void flush(task_stream *stream)
{
    uint32_t first = stream->position - stream->held;
    uint32_t low = first > stream->begin ? first : stream->begin;
    uint32_t high = at_most(stream->position, stream->end);
    if (low < high)
        heap_write(stream->words + (low - first), stream->window_at + (low - stream->begin) * 4,
                   (high - low) * 4);
    stream->held = 0;
}

__attribute__((noinline)) void task_emit(task_stream *stream, const uint32_t *words, uint32_t count)
{
    if (!stream->writing) {
        stream->position += count;
        return;
    }
    while (count > 0) {
        uint32_t taken = at_most(count, BUFFER_WORDS - stream->held);
        uint32_t *to = stream->words + stream->held;
        for (const uint32_t *end = words + taken; words < end;)
            *to++ = *words++;
        count -= taken;
        stream->position += taken;
        if ((stream->held += taken) == BUFFER_WORDS)
            flush(stream);
    }
}

typedef void stream_handler(const void *task, task_stream *stream);

/* Stores the length of each reply, and returns their padded sum. */
static uint32_t count_streams(const task_list *list, uint32_t begin, uint32_t end,
                              stream_handler *handler)
{
    task_stream *stream = &streams[me()];
    uint32_t *lengths = windows[me()].replies, total = 0;
    stream->writing = false;
    for (uint32_t position = begin, held = 0; position < end;) {
        stream->position = 0;
        handler(task_at(list, position++), stream);
        lengths[held++] = stream->position;
        total += (stream->position + 1) & ~1u;
        if (held == BUFFER_WORDS || position == end) {
            heap_write(lengths, list->replies_at + (position - held) * 4, padded(held * 4));
            held = 0;
        }
    }
    return total;
}

/* `first` is where the section's words start. Returns where they end. */
static uint32_t run_streams(const task_list *list, stream_handler *handler, uint32_t first)
{
    uint32_t begin = tasks_share(list, me()), end = tasks_share(list, me() + 1);
    stream_words[me()] = count_streams(list, begin, end, handler);
    tasks_barrier();
    task_stream *stream = &streams[me()];
#pragma clang loop unroll(disable)
    for (uint32_t tasklet = 0; tasklet < NR_TASKLETS; first += stream_words[tasklet++])
        if (tasklet == me())
            stream->position = first;
    stream->writing = true;
    if (stream->position + stream_words[me()] <= stream->begin)
        return first;
    for (; begin < end && stream->position < stream->end; begin++) {
        static const uint32_t padding = 0;
        handler(task_at(list, begin), stream);
        task_emit(stream, &padding, stream->position & 1);
    }
    flush(stream);
    return first;
}

static void open_window(task_stream *stream, const task_frame *frame)
{
    uint32_t window_shift = frame->part_shift - 3u; /* half a part, in words */
    stream->begin = frame->window << window_shift;
    stream->end = (frame->window + 1) << window_shift;
    stream->window_at = 3u << (frame->part_shift - 1);
}

static inline void refuse_kind(const char *text, uint32_t kind)
{
#ifdef __PIMCC__
    __pim_refuse(text, kind, false);
    __builtin_unreachable();
#else
    (void)text, (void)kind;
    halt();
#endif
}

static inline void check_kind(const task_handler *handlers, uint32_t kinds, task_section section)
{
    const task_handler *handler = &handlers[section.kind];
    if (section.kind >= kinds ||
        !(section.streamed || handler->whole || handler->each || handler->several))
        refuse_kind("the table of handlers has no `each`, `several` or `whole` for task kind",
                    section.kind);
    if (section.streamed && !handler->stream)
        refuse_kind("a section is streamed, but there is no `stream` handler for task kind",
                    section.kind);
}

void tasks_serve_kinds(const task_handler *handlers, uint32_t kinds)
{
    __dma_aligned task_frame frame;
    heap_read(0, &frame, sizeof frame);
    task_list list = {.tasks_at = sizeof frame, .replies_at = 1u << frame.part_shift};
    uint32_t streamed_words = 0;
    for (uint32_t left = frame.sections; left > 0;) {
        __dma_aligned task_section section;
        heap_read(list.tasks_at, &section, sizeof section);
        list.tasks_at += sizeof section;
        list.count = section.count;
        list.sixteenths_each = section.count * 16 / NR_TASKLETS;
        list.task_bytes = section.task_words * 4u;
        list.reply_bytes = section.reply_words * 4u;
        windows[me()].count = 0;

        check_kind(handlers, kinds, section);
        const task_handler *handler = &handlers[section.kind];
        if (section.streamed) {
            open_window(&streams[me()], &frame);
            streamed_words = run_streams(&list, handler->stream, streamed_words);
        } else if (frame.window == 0 && handler->whole) {
            handler->whole(&list);
        } else if (frame.window == 0) {
            tasks_run_handler(&list, tasks_share(&list, me()), tasks_share(&list, me() + 1),
                              handler);
        }
        if (--left == 0)
            break;
        list.tasks_at += padded(list.count * list.task_bytes);
        list.replies_at += padded(list.count * list.reply_bytes);
        tasks_barrier();
    }
}
