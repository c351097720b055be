#include "sim/sdk/timeline.h"

#include <math.h>
#include <stdlib.h>

enum { LEAST_TO_SETTLE = 4096 };

/* An edge is 2 * (its step's position + 1) + which of the two that step waits for. 0 is none. */
typedef struct entry {
    sdk_step step;
    sdk_moment after[2];

    /* During a replay. */
    size_t first_edge, next_edge[2];
    struct entry *next_running;
    unsigned unended;
    double share_left, whole_s;
    sdk_clock clock;
} entry;

static struct {
    entry *entries; /* entries[i] ends at the moment settled + 1 + i */
    size_t count, capacity, next_settling;
    sdk_moment settled;
    sdk_clock settled_clock;
    bool lost;
} timeline;

sdk_moment sdk_timeline_add(sdk_step step, sdk_moment after, sdk_moment also_after)
{
    if (timeline.count == timeline.capacity) {
        size_t capacity = 2 * timeline.capacity + 64;
        entry *grown = realloc(timeline.entries, capacity * sizeof *grown);
        timeline.lost |= !grown;
        if (!grown)
            return after;
        timeline.entries = grown;
        timeline.capacity = capacity;
    }
    timeline.entries[timeline.count++] = (entry){.step = step, .after = {after, also_after}};
    return timeline.settled + timeline.count;
}

sdk_moment sdk_timeline_later(sdk_moment a, sdk_moment b)
{
    sdk_moment older = a < b ? a : b, newer = a < b ? b : a;
    if (older == newer || older <= timeline.settled)
        return newer;
    const entry *e = &timeline.entries[newer - timeline.settled - 1];
    return e->after[0] == older || e->after[1] == older ? newer
                                                        : sdk_timeline_add((sdk_step){0}, a, b);
}

/* ---- The replay ---- */

/* Links each step to those that wait for it. Returns the list of those that wait for none. */
static entry *link_steps(void)
{
    entry *running = NULL;
    for (size_t i = 0; i < timeline.count; i++) {
        entry *e = &timeline.entries[i];
        *e = (entry){
            e->step, {e->after[0], e->after[1]}, .share_left = 1, .clock = timeline.settled_clock};
        for (size_t side = 0; side < 2; side++) {
            if (e->after[side] <= timeline.settled)
                continue;
            entry *earlier = &timeline.entries[e->after[side] - timeline.settled - 1];
            e->next_edge[side] = earlier->first_edge;
            earlier->first_edge = 2 * (i + 1) + side;
            e->unended++;
        }
        if (e->unended == 0) {
            e->next_running = running;
            running = e;
        }
    }
    return running;
}

static sdk_clock later_clock(sdk_clock a, sdk_clock b)
{
    return sdk_clock_total_s(b) > sdk_clock_total_s(a) ? b : a;
}

static void start_successors(const entry *ended, entry **running)
{
    for (size_t edge = ended->first_edge; edge;) {
        entry *e = &timeline.entries[edge / 2 - 1];
        e->clock = later_clock(e->clock, ended->clock);
        if (--e->unended == 0) {
            e->next_running = *running;
            *running = e;
        }
        edge = e->next_edge[edge % 2];
    }
}

/* Gives each running step its time at the present load. Returns how soon the first will end. */
static double set_speeds(entry *running)
{
    uint32_t bus_lines = 0;
    for (const entry *e = running; e; e = e->next_running)
        bus_lines += e->step.traffic.in_wram ? 0 : e->step.traffic.lines;
    double soonest_s = INFINITY;
    for (entry *e = running; e; e = e->next_running) {
        const sdk_step *s = &e->step;
        e->whole_s = s->profile ? pim_link_traffic_s(s->profile, s->traffic, bus_lines)
                                : sdk_clock_total_s(s->fixed);
        soonest_s = fmin(soonest_s, e->share_left * e->whole_s);
    }
    return soonest_s;
}

/* Returns whether the step has ended. */
static bool advance(entry *e, double time_s)
{
    bool ends = e->share_left * e->whole_s <= time_s * (1 + 1e-9);
    e->share_left -= ends ? 0 : time_s / e->whole_s;
    e->clock.link_s += e->step.profile ? time_s : 0;
    e->clock.load_s += ends ? e->step.fixed.load_s : 0;
    e->clock.pim_s += ends ? e->step.fixed.pim_s : 0;
    return ends;
}

static sdk_clock replay(void)
{
    sdk_clock end = timeline.settled_clock;
    for (entry *running = link_steps(); running;) {
        double time_s = set_speeds(running);
        entry *rest = running;
        for (running = NULL; rest;) {
            entry *e = rest;
            rest = e->next_running;
            if (advance(e, time_s)) {
                end = later_clock(end, e->clock);
                start_successors(e, &running);
            } else {
                e->next_running = running;
                running = e;
            }
        }
    }
    return end;
}

bool sdk_timeline_end(sdk_clock *end)
{
    *end = replay();
    return !timeline.lost;
}

void sdk_timeline_settle(sdk_moment now)
{
    if (timeline.count < LEAST_TO_SETTLE + timeline.next_settling || now <= timeline.settled)
        return;
    sdk_clock end = replay();
    timeline.next_settling = 2 * timeline.count;
    if (sdk_clock_total_s(timeline.entries[now - timeline.settled - 1].clock) <
        sdk_clock_total_s(end))
        return;
    timeline.settled += timeline.count;
    timeline.settled_clock = end;
    timeline.count = timeline.next_settling = 0;
}
