#include "experiments/measure/timeline.h"

#include <inttypes.h>
#include <math.h>
#include <pim_fail.h>
#include <stdlib.h>

/* ---- The trace ---- */

enum { TRACK_HOST = 1, TRACK_LINK, TRACK_MODULES, TRACK_FIRST_LANE };

static const struct {
    const char *name;
    int track;
} event_kinds[] = {
    [PIM_EVENT_HOST] = {"host work", TRACK_HOST},
    [PIM_EVENT_LOAD] = {"load", TRACK_LINK},
    [PIM_EVENT_BROADCAST] = {"broadcast", TRACK_LINK},
    [PIM_EVENT_SCATTER] = {"scatter", TRACK_LINK},
    [PIM_EVENT_LAUNCH] = {"launch", TRACK_MODULES},
    [PIM_EVENT_GATHER] = {"gather", TRACK_LINK},
};

static void trace_header(FILE *trace)
{
    static const char *const tracks[] = {"host", "link", "modules", "batches",
                                         "batches, overlapped"};
    fputs("{\"displayTimeUnit\":\"ms\",\"traceEvents\":[\n{\"ph\":\"M\",\"pid\":1,"
          "\"name\":\"process_name\",\"args\":{\"name\":\"PIM machine\"}}",
          trace);
    for (size_t i = 0; i < COUNT_OF(tracks); i++)
        fprintf(trace,
                ",\n{\"ph\":\"M\",\"pid\":1,\"tid\":%zu,\"name\":\"thread_name\","
                "\"args\":{\"name\":\"%s\"}}",
                TRACK_HOST + i, tracks[i]);
}

/* From `begin_s` to the lane's present. Both ends are rounded to the nanosecond before they are
 * subtracted, as Perfetto drops a slice that overlaps its neighbour. */
static void trace_slice(const timeline *t, const lane *l, int track, const char *name,
                        double begin_s, uint64_t link_bytes)
{
    if (!t->trace)
        return;
    double begin_ns = round(begin_s * 1e9), end_ns = round(l->ready_s * 1e9);
    fprintf(t->trace,
            ",\n{\"ph\":\"X\",\"pid\":1,\"tid\":%d,\"name\":\"%s\",\"ts\":%.3f,\"dur\":%.3f,"
            "\"args\":{\"batch\":%" PRIu64,
            track, name, begin_ns / 1e3, (end_ns - begin_ns) / 1e3, l->number);
    if (link_bytes)
        fprintf(t->trace, ",\"link_bytes\":%" PRIu64, link_bytes);
    fputs("}}", t->trace);
}

/* ---- The schedule ---- */

static bool is_busy(const lane *l)
{
    return l->next < l->count;
}

/* When the lane's next event could start. */
static double earliest_s(const timeline *t, const lane *l)
{
    if (!is_busy(l))
        return INFINITY;
    pim_event_kind kind = l->events[l->next].kind;
    if (kind == PIM_EVENT_HOST)
        return fmax(l->ready_s, t->host_free_s);
    if (t->in_round && t->in_round != l)
        return INFINITY;
    double start_s = fmax(l->ready_s, t->modules_free_s);
    return kind == PIM_EVENT_LAUNCH ? start_s : fmax(start_s, t->host_free_s);
}

/* Whether the lane's round goes on after the event that has just run. */
static bool round_continues(const lane *l, pim_event_kind last)
{
    size_t next = l->next;
    while (next < l->count && l->events[next].kind == PIM_EVENT_HOST)
        next++;
    if (next == l->count)
        return false;
    bool has_launched = last == PIM_EVENT_LAUNCH || last == PIM_EVENT_GATHER;
    return !has_launched || l->events[next].kind == PIM_EVENT_GATHER;
}

/* Of two lanes that could start together, one that feeds the modules goes first, then the older. */
static bool goes_before(const timeline *t, const lane *a, const lane *b)
{
    double a_s = earliest_s(t, a), b_s = earliest_s(t, b);
    if (a_s != b_s)
        return a_s < b_s;
    bool a_feeds = a->events[a->next].kind != PIM_EVENT_HOST;
    bool b_feeds = b->events[b->next].kind != PIM_EVENT_HOST;
    return a_feeds != b_feeds ? a_feeds : a->number < b->number;
}

static void run_next_event(timeline *t)
{
    int position = goes_before(t, &t->lanes[0], &t->lanes[1]) ? 0 : 1;
    lane *l = &t->lanes[position];
    double start_s = earliest_s(t, l);
    if (l->next == 0)
        l->began_s = start_s;
    pim_event event = l->events[l->next++];
    l->ready_s = start_s + event.duration_s;
    double end_s = fmax(t->host_free_s, t->modules_free_s);
    if (start_s < end_s)
        t->saved_s += fmin(end_s, l->ready_s) - start_s;
    if (event.kind != PIM_EVENT_LAUNCH)
        t->host_free_s = l->ready_s;
    if (event.kind != PIM_EVENT_HOST) {
        t->modules_free_s = l->ready_s;
        t->in_round = round_continues(l, event.kind) ? l : NULL;
    }
    trace_slice(t, l, event_kinds[event.kind].track, event_kinds[event.kind].name, start_s,
                event.link_bytes);
    if (!is_busy(l))
        trace_slice(t, l, TRACK_FIRST_LANE + position, l->name, l->began_s, 0);
}

static void drain(timeline *t)
{
    while (is_busy(&t->lanes[0]) || is_busy(&t->lanes[1]))
        run_next_event(t);
    t->lanes[0].ready_s = t->lanes[1].ready_s = fmax(t->host_free_s, t->modules_free_s);
}

void timeline_open(timeline *t, FILE *trace)
{
    *t = (timeline){.trace = trace};
    if (trace)
        trace_header(trace);
}

void timeline_record(void *context, const pim_event *event)
{
    timeline *t = context;
    lane *l = &t->recording;
    if (l->count == l->capacity) {
        pim_event *grown = reallocarray(l->events, 2 * l->capacity + 16, sizeof *grown);
        if (!grown) {
            t->out_of_memory = true;
            return;
        }
        l->events = grown;
        l->capacity = 2 * l->capacity + 16;
    }
    l->events[l->count++] = *event;
}

pim_error timeline_end_batch(timeline *t, const char *name, bool overlaps, pim_message *why)
{
    if (t->out_of_memory)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the timeline");
    if (!overlaps)
        drain(t);
    lane *idle = &t->lanes[is_busy(&t->lanes[0])];
    lane spent = *idle;
    *idle = t->recording;
    idle->name = name;
    idle->number = ++t->batches;
    idle->ready_s = spent.ready_s;
    t->recording = (lane){.events = spent.events, .capacity = spent.capacity};
    if (!overlaps)
        drain(t);
    while (is_busy(&t->lanes[0]) && is_busy(&t->lanes[1]))
        run_next_event(t);
    return PIM_OK;
}

double timeline_close(timeline *t)
{
    drain(t);
    if (t->trace)
        fputs("\n]}\n", t->trace);
    free(t->recording.events);
    free(t->lanes[0].events);
    free(t->lanes[1].events);
    return t->saved_s;
}
