/* Algorithm 1: one round. If a module's tasks or replies overflow its buffers, the round's tasks,
 * taken as one sequence, are halved until each piece fits a launch. */
#include "sim/batch/launch.h"
#include "sim/batch/module/pim_frame.h"

static bool is_item_size(uint32_t bytes)
{
    return bytes % 4 == 0 && bytes <= TASK_MAX_BYTES;
}

static const char *fault_in(const batch_section *s)
{
    if (!is_item_size(s->task_bytes) || !is_item_size(s->reply_bytes) || s->task_bytes == 0)
        return "tasks have 4 to 64 bytes and replies 0 to 64, in multiples of 4";
    if (s->count > BATCH_MAX_ITEMS)
        return "it has more than 2^31 - 1 tasks";
    if (s->route == BATCH_BROADCAST && (s->reply_bytes || s->streams))
        return "a broadcast has no replies";
    if (!s->tasks || (s->route == BATCH_ADDRESSED && !s->modules) ||
        (s->reply_bytes && !s->replies && !s->streams))
        return "an array is NULL";
    return NULL;
}

#define WIRE_NEW(l, array, count)                                                                  \
    do {                                                                                           \
        (array) =                                                                                  \
            batch_allocate_in((l)->batch, &(l)->batch->wire, count, sizeof(__typeof__(*(array)))); \
        if (!(array))                                                                              \
            return PIM_ERROR_HOST_MEMORY;                                                          \
    } while (0)

static pim_error add_section(launch *l, const batch_section *of)
{
    launch_section *s = &l->sections[l->section_count++];
    *s = (launch_section){.of = of, .count = of->count};
    s->reply_bytes = of->streams ? sizeof(uint32_t) : of->reply_bytes;
    l->streamed |= of->streams != NULL;
    if (of->route == BATCH_ADDRESSED)
        WIRE_NEW(l, s->ranks, batch_parts(of->count) * l->modules);
    WIRE_NEW(l, s->tasks, l->modules);
    WIRE_NEW(l, s->task_at, l->modules);
    WIRE_NEW(l, s->reply_at, l->modules);
    return PIM_OK;
}

static pim_error scatter_and_run(pim_machine *machine, const launch_buffers *tasks, pim_address at)
{
    TRY(PIM_Scatter(machine, (const void *const *)tasks->at, tasks->bytes, at));
    TRY(PIM_Launch(machine));
    return PIM_Wait(machine);
}

static pim_error return_from_machine(batch *b, pim_error error)
{
    batch_start_clocks(b);
    return error ? FAIL(&b->why, error, "%s", PIM_Message(b->channel->machine)) : PIM_OK;
}

pim_error launch_run(launch *l)
{
    batch_channel *channel = l->batch->channel;
    batch_stop_clocks(l->batch);
    return return_from_machine(l->batch,
                               scatter_and_run(channel->machine, &l->tasks, channel->heap.address));
}

pim_error launch_gather(launch *l, uint32_t offset)
{
    batch_channel *channel = l->batch->channel;
    batch_stop_clocks(l->batch);
    return return_from_machine(l->batch,
                               PIM_Gather(channel->machine, (void *const *)l->replies.at,
                                          l->replies.bytes, channel->heap.address + offset));
}

static pim_error exchange(launch *l)
{
    TRY(launch_run(l));
    if (l->replies.total_bytes == 0)
        return PIM_OK;
    TRY(launch_gather(l, 1u << l->batch->channel->part_shift));
    return l->streamed ? launch_gather_streams(l) : PIM_OK;
}

static pim_error select_tasks(launch *l, size_t begin, size_t end)
{
    for (launch_section *s = l->sections; s < l->sections + l->section_count; s++) {
        s->first = begin < s->of->count ? begin : s->of->count;
        s->count = (end < s->of->count ? end : s->of->count) - s->first;
        begin -= s->first;
        end -= s->first + s->count;
    }
    return launch_measure(l);
}

/* Runs tasks `begin` to `end` - 1 of the round, which are selected. One task always fits. */
static pim_error run_selected(launch *l, size_t begin, size_t end)
{
    if (!launch_fits(l)) {
        size_t middle = begin + (end - begin) / 2;
        TRY(select_tasks(l, begin, middle));
        TRY(run_selected(l, begin, middle));
        TRY(select_tasks(l, middle, end));
        return run_selected(l, middle, end);
    }
    if (l->tasks.total_bytes == l->modules * sizeof(task_frame))
        return PIM_OK;
    launch_write_tasks(l);
    batch_take_machine(l->batch);
    pim_error error = exchange(l);
    batch_leave_machine(l->batch);
    if (error == PIM_OK)
        launch_read_replies(l);
    return error;
}

/* A piece of the round needs no more than the whole, but for the rounding of an even route. */
static size_t room_for(const launch *l, const launch_buffers *buffers)
{
    size_t room = buffers->total_bytes + l->modules * l->section_count * 2 * sizeof(task_section);
    size_t most = l->modules << l->batch->channel->part_shift;
    return room < most ? room : most;
}

static pim_error run_round(launch *l, const batch_section *sections, size_t section_count)
{
    size_t total = 0;
    for (size_t i = 0; i < section_count; i++) {
        if (sections[i].count == 0)
            continue;
        const char *fault = fault_in(&sections[i]);
        if (fault)
            return FAIL(&l->batch->why, PIM_ERROR_ARGUMENT, "section %zu of a round: %s", i, fault);
        TRY(add_section(l, &sections[i]));
        total += sections[i].count;
    }
    if (total == 0)
        return PIM_OK;
    WIRE_NEW(l, l->tasks.at, l->modules);
    WIRE_NEW(l, l->tasks.bytes, l->modules);
    WIRE_NEW(l, l->replies.at, l->modules);
    WIRE_NEW(l, l->replies.bytes, l->modules);
    TRY(launch_measure(l));
    WIRE_NEW(l, l->tasks.memory, room_for(l, &l->tasks));
    WIRE_NEW(l, l->replies.memory, room_for(l, &l->replies));
    return run_selected(l, 0, total);
}

pim_error batch_round(batch *b, const batch_section *sections, size_t section_count)
{
    if (b->channel->heap.size_bytes == 0)
        return FAIL(&b->why, PIM_ERROR_STATE, "a round needs a channel with a program");
    if (section_count > BATCH_MAX_SECTIONS)
        return FAIL(&b->why, PIM_ERROR_ARGUMENT, "a round has %zu sections; the limit is %d",
                    section_count, BATCH_MAX_SECTIONS);
    launch l = {.batch = b, .modules = b->channel->modules};
    pim_error error = run_round(&l, sections, section_count);
    arena_rewind(&b->wire, 0);
    return error;
}
