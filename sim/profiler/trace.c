/* A timeline in the JSON format of Chromium's traces, which Perfetto reads. A machine is a process.
 * Its first thread has the transfers and launches, one after the other in modelled time, and each
 * further one a tasklet of the launch's slowest module. */
#include <stdlib.h>

#include "sim/profiler/state.h"

/* Tasklets may take this share of the room, so that the rest of the run can still be seen. */
#define SHARE_FOR_TASKLETS 0.75

typedef struct tasklet_track {
    pim_trace *trace;
    double start_s, tick_s;
} tasklet_track;

static void name_track(const pim_trace *trace, const char *what, uint32_t track, const char *name,
                       uint32_t number)
{
    (void)fprintf(trace->out,
                  ",\n{\"ph\":\"M\",\"name\":\"%s_name\",\"pid\":%u,\"tid\":%u,\"args\":{\"name\":"
                  "\"%s %u\"}}",
                  what, trace->machine, track, name, number);
}

/* Times are whole nanoseconds, which is what viewers keep, so that neighbours never overlap. */
static void open_slice(const pim_trace *trace, uint32_t track, const char *name, double begin_s,
                       double end_s)
{
    unsigned long long begin_ns = (unsigned long long)(begin_s * 1e9 + 0.5);
    unsigned long long duration_ns = (unsigned long long)(end_s * 1e9 + 0.5) - begin_ns;
    (void)fprintf(trace->out,
                  ",\n{\"ph\":\"X\",\"name\":\"%s\",\"pid\":%u,\"tid\":%u,\"ts\":%llu.%03llu,"
                  "\"dur\":%llu.%03llu",
                  name, trace->machine, track, begin_ns / 1000, begin_ns % 1000, duration_ns / 1000,
                  duration_ns % 1000);
}

static uint32_t host_track(const pim_trace *trace)
{
    return trace->machine * 100;
}

bool pim_trace_start(pim_trace *trace)
{
    pim_trace_free(trace);
    *trace = (pim_trace){.machine = trace->machine, .most_bytes = trace->most_bytes};
    trace->out = open_memstream(&trace->text, &trace->text_bytes);
    if (!trace->out)
        return false;
    name_track(trace, "process", host_track(trace), "PIM machine", trace->machine);
    name_track(trace, "thread", host_track(trace), "host of machine", trace->machine);
    return true;
}

static bool has_room(const pim_trace *trace, double share)
{
    return (double)ftell(trace->out) < share * (double)trace->most_bytes;
}

/* Returns false if the slice is left out. */
static bool open_host_slice(pim_trace *trace, const char *name, pim_span span, double duration_s)
{
    double begin_s = trace->now_s;
    trace->now_s += duration_s;
    if (!has_room(trace, 1)) {
        trace->events_left_out++;
        return false;
    }
    open_slice(trace, host_track(trace), name, begin_s, trace->now_s);
    (void)fprintf(trace->out, ",\"args\":{\"first_module\":%u,\"modules\":%u", span.first,
                  span.count);
    return true;
}

void pim_trace_event(pim_trace *trace, pim_event_kind kind, pim_span span, uint64_t bytes,
                     double duration_s)
{
    static const char *const names[] = {[PIM_EVENT_HOST] = "host work",
                                        [PIM_EVENT_LOAD] = "load",
                                        [PIM_EVENT_BROADCAST] = "broadcast",
                                        [PIM_EVENT_SCATTER] = "scatter",
                                        [PIM_EVENT_GATHER] = "gather"};
    if (open_host_slice(trace, names[kind], span, duration_s))
        (void)fprintf(trace->out, ",\"%s\":%llu}}",
                      kind == PIM_EVENT_HOST ? "dram_bytes" : "bytes_each",
                      (unsigned long long)bytes);
}

static void write_slice(void *context, const pim_wait *slice)
{
    static const char *const names[] = {"running", "waiting for DMA", "spinning on a lock",
                                        "at a barrier"};
    static const char *const colours[] = {"thread_state_running", "thread_state_iowait", "terrible",
                                          "thread_state_runnable"};
    const tasklet_track *track = context;
    if (slice->activity == PIM_STOPPED)
        return;
    open_slice(track->trace, host_track(track->trace) + 1 + slice->tasklet, names[slice->activity],
               track->start_s + (double)slice->begin_ticks * track->tick_s,
               track->start_s + (double)slice->end_ticks * track->tick_s);
    (void)fprintf(track->trace->out, ",\"cname\":\"%s\"}", colours[slice->activity]);
}

void pim_trace_launch(pim_trace *trace, pim_span span, const pim_launch_cost *cost,
                      const pim_timeline *slowest, double clock_hz)
{
    if (!open_host_slice(trace, "launch", span, cost->duration_s))
        return;
    (void)fprintf(trace->out, ",\"cycles\":%llu,\"instructions\":%llu",
                  (unsigned long long)cost->slowest_cycles, (unsigned long long)cost->instructions);
    if (slowest)
        (void)fprintf(trace->out, ",\"slowest_module\":%u,\"averaged_over_cycles\":%llu",
                      slowest->module,
                      pim_timeline_is_exact(slowest)
                          ? 0
                          : (unsigned long long)(slowest->period_ticks / TICKS_PER_CYCLE));
    (void)fputs("}}", trace->out);
    if (!slowest || !has_room(trace, SHARE_FOR_TASKLETS)) {
        trace->launches_without_tasklets++;
        return;
    }
    /* The fixed cost of a launch is drawn first. */
    double start_s = trace->now_s - (double)cost->slowest_cycles / clock_hz;
    tasklet_track track = {trace, start_s > 0 ? start_s : 0, 1 / clock_hz / TICKS_PER_CYCLE};
    for (; trace->named_tasklets < slowest->tasklets; trace->named_tasklets++)
        name_track(trace, "thread", host_track(trace) + 1 + trace->named_tasklets, "tasklet",
                   trace->named_tasklets);
    for (uint32_t id = 0; id < slowest->tasklets; id++)
        pim_timeline_read(slowest, id, write_slice, &track);
}

void pim_trace_finish(pim_trace *trace)
{
    if (trace->events_left_out + trace->launches_without_tasklets > 0) {
        open_slice(trace, host_track(trace), "the trace was cut to its size limit", trace->now_s,
                   trace->now_s);
        (void)fprintf(trace->out,
                      ",\"args\":{\"events_left_out\":%llu,\"launches_without_tasklets\":%llu}}",
                      (unsigned long long)trace->events_left_out,
                      (unsigned long long)trace->launches_without_tasklets);
    }
    (void)fflush(trace->out);
}

void pim_trace_free(pim_trace *trace)
{
    if (trace->out)
        (void)fclose(trace->out);
    free(trace->text);
    trace->out = NULL;
    trace->text = NULL;
}
