#include "sim/profiler/timeline.h"

#include <string.h>

#define FIRST_PERIOD_TICKS 65536

void pim_timeline_start(pim_timeline *timeline, uint32_t module, uint32_t tasklets)
{
    timeline->module = module;
    timeline->tasklets = tasklets;
    timeline->end_ticks = timeline->wait_count = 0;
    timeline->period_ticks = FIRST_PERIOD_TICKS;
}

static void double_periods(pim_timeline *timeline)
{
    for (uint32_t id = 0; id < timeline->tasklets; id++) {
        uint64_t(*totals)[PIM_ACTIVITY_COUNT] = timeline->totals[id];
        for (size_t period = 0; period < TIMELINE_PERIODS / 2; period++)
            for (unsigned activity = 0; activity < PIM_ACTIVITY_COUNT; activity++)
                totals[period][activity] =
                    totals[2 * period][activity] + totals[2 * period + 1][activity];
        memset(totals + TIMELINE_PERIODS / 2, 0, sizeof timeline->totals[id] / 2);
    }
    timeline->period_ticks *= 2;
}

static void add_to_totals(pim_timeline *timeline, const pim_wait *wait)
{
    while (wait->end_ticks > TIMELINE_PERIODS * timeline->period_ticks)
        double_periods(timeline);
    for (uint64_t from = wait->begin_ticks, until; from < wait->end_ticks; from = until) {
        uint64_t period = from / timeline->period_ticks;
        until = (period + 1) * timeline->period_ticks;
        until = until < wait->end_ticks ? until : wait->end_ticks;
        timeline->totals[wait->tasklet][period][wait->activity] += until - from;
    }
}

void pim_timeline_add(pim_timeline *timeline, uint32_t tasklet, pim_activity activity,
                      uint64_t begin_ticks, uint64_t end_ticks)
{
    pim_wait wait = {begin_ticks, end_ticks, (uint8_t)tasklet, (uint8_t)activity};
    if (begin_ticks >= end_ticks)
        return;
    if (timeline->wait_count == TIMELINE_MOST_WAITS) {
        memset(timeline->totals, 0, timeline->tasklets * sizeof *timeline->totals);
        for (uint32_t i = 0; i < TIMELINE_MOST_WAITS; i++)
            add_to_totals(timeline, &timeline->waits[i]);
    }
    if (timeline->wait_count < TIMELINE_MOST_WAITS)
        timeline->waits[timeline->wait_count] = wait;
    else
        add_to_totals(timeline, &wait);
    timeline->wait_count++;
}

bool pim_timeline_is_slower(const pim_timeline *timeline, const pim_timeline *other)
{
    if (timeline->tasklets == 0 || !other || other->tasklets == 0)
        return timeline->tasklets > 0;
    if (timeline->end_ticks != other->end_ticks)
        return timeline->end_ticks > other->end_ticks;
    return timeline->module < other->module;
}

/* Joins neighbours of one activity into one slice. */
typedef struct slicer {
    pim_slice_reader *reader;
    void *context;
    pim_wait open;
} slicer;

static void extend(slicer *s, unsigned activity, uint64_t end_ticks)
{
    if (end_ticks <= s->open.end_ticks)
        return;
    if (activity != s->open.activity) {
        if (s->open.begin_ticks < s->open.end_ticks)
            s->reader(s->context, &s->open);
        s->open.begin_ticks = s->open.end_ticks;
        s->open.activity = (uint8_t)activity;
    }
    s->open.end_ticks = end_ticks;
}

static void read_totals(const pim_timeline *timeline, slicer *s)
{
    for (uint64_t period = 0; period < TIMELINE_PERIODS; period++) {
        const uint64_t *totals = timeline->totals[s->open.tasklet][period];
        uint64_t end_ticks = (period + 1) * timeline->period_ticks, waiting_ticks = 0;
        end_ticks = end_ticks < timeline->end_ticks ? end_ticks : timeline->end_ticks;
        for (unsigned activity = 0; activity < PIM_ACTIVITY_COUNT; activity++)
            waiting_ticks += totals[activity];
        for (unsigned activity = 0; activity < PIM_ACTIVITY_COUNT; activity++) {
            waiting_ticks -= totals[activity];
            extend(s, activity, end_ticks - waiting_ticks);
        }
    }
}

void pim_timeline_read(const pim_timeline *timeline, uint32_t tasklet, pim_slice_reader *reader,
                       void *context)
{
    slicer s = {reader, context, {.tasklet = (uint8_t)tasklet}};
    if (!pim_timeline_is_exact(timeline))
        read_totals(timeline, &s);
    for (uint64_t i = 0; pim_timeline_is_exact(timeline) && i < timeline->wait_count; i++) {
        const pim_wait *wait = &timeline->waits[i];
        if (wait->tasklet == tasklet) {
            extend(&s, PIM_RUNNING, wait->begin_ticks);
            extend(&s, wait->activity, wait->end_ticks);
        }
    }
    extend(&s, PIM_RUNNING, timeline->end_ticks);
    if (s.open.begin_ticks < s.open.end_ticks)
        reader(context, &s.open);
}
