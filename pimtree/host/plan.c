#include "pimtree/host/plan.h"

#include <string.h>

enum { WORD = sizeof(uint32_t), KEY = sizeof(uint64_t), STREAM = UINT8_MAX };

static const struct kind_format {
    uint8_t task_bytes, reply_bytes;
    batch_route route;
} formats[TASK_KINDS] = {
    [TASK_FORMAT] = {sizeof(format_task), 0, BATCH_BROADCAST},
    [TASK_STATUS] = {WORD, sizeof(module_status), BATCH_EVENLY},
    [TASK_INSPECT] = {WORD, sizeof(pool_inspection), BATCH_EVENLY},
    [TASK_RESERVE] = {WORD, WORD, BATCH_ADDRESSED},
    [TASK_SEARCH_L3] = {KEY, WORD, BATCH_EVENLY},
    [TASK_SEARCH_LINKS] = {sizeof(key_task), WORD, BATCH_ADDRESSED},
    [TASK_SEARCH_KEYS] = {sizeof(key_task), KEY, BATCH_ADDRESSED},
    [TASK_TRACE] = {sizeof(key_task), WORD, BATCH_ADDRESSED},
    [TASK_QUAD_LINKS] = {sizeof(quad_task), QUAD *WORD, BATCH_ADDRESSED},
    [TASK_QUAD_KEYS] = {sizeof(quad_task), QUAD *KEY, BATCH_ADDRESSED},
    [TASK_CONTAINS] = {KEY, WORD, BATCH_ADDRESSED},
    [TASK_GET] = {KEY, sizeof(get_reply), BATCH_ADDRESSED},
    [TASK_FETCH] = {KEY, KEY, BATCH_ADDRESSED},
    [TASK_UPDATE] = {sizeof(data_task), 0, BATCH_ADDRESSED},
    [TASK_READ_L3] = {sizeof(range_task), STREAM, BATCH_EVENLY},
    [TASK_READ_RANGE] = {sizeof(range_task), STREAM, BATCH_ADDRESSED},
    [TASK_READ_FROM] = {sizeof(key_task), STREAM, BATCH_ADDRESSED},
    [TASK_READ_ALL] = {WORD, STREAM, BATCH_ADDRESSED},
    [TASK_COMMIT] = {WORD, 0, BATCH_ADDRESSED},
    [TASK_DROP] = {WORD, 0, BATCH_ADDRESSED},
    [TASK_CREATE] = {WORD, 0, BATCH_ADDRESSED},
    [TASK_COPY_KEYS] = {sizeof(copy_task), 0, BATCH_ADDRESSED},
    [TASK_TRIM] = {sizeof(key_task), 0, BATCH_ADDRESSED},
    [TASK_TRIM_LAZY] = {sizeof(key_task), 0, BATCH_ADDRESSED},
    [TASK_REMOVE] = {sizeof(key_task), 0, BATCH_ADDRESSED},
    [TASK_MOVE_KEYS] = {sizeof(key_task), 0, BATCH_ADDRESSED},
    [TASK_MOVE_LINKS] = {sizeof(link_task), 0, BATCH_ADDRESSED},
    [TASK_ADD_KEYS] = {sizeof(key_task), 0, BATCH_ADDRESSED},
    [TASK_ADD_LINKS] = {sizeof(link_task), 0, BATCH_ADDRESSED},
    [TASK_ADD_L3] = {LINK_WORDS * WORD, 0, BATCH_BROADCAST},
    [TASK_FILL_L3] = {LINK_WORDS * WORD, 0, BATCH_BROADCAST},
    [TASK_REMOVE_L3] = {KEY, 0, BATCH_BROADCAST},
    [TASK_GROW_TABLE] = {WORD, 0, BATCH_BROADCAST},
    [TASK_PUT_DATA] = {sizeof(data_task), 0, BATCH_ADDRESSED},
    [TASK_ERASE_DATA] = {KEY, 0, BATCH_ADDRESSED},
};

static size_t host_reply_bytes(const struct kind_format *format)
{
    return format->reply_bytes == STREAM ? sizeof(batch_stream) : format->reply_bytes;
}

static bool allocate_arrays(batch *b, const struct kind_format *format, task_group *group)
{
    if (!group->tasks && !(group->tasks = batch_allocate(b, group->count, format->task_bytes)))
        return false;
    if (format->route == BATCH_ADDRESSED && !group->modules &&
        !(group->modules = batch_allocate(b, group->count, sizeof *group->modules)))
        return false;
    return group->replies ||
           (group->replies = batch_allocate(b, group->count, host_reply_bytes(format)));
}

task_group *plan_add(round_plan *plan, task_kind kind, task_group group)
{
    task_group *added = batch_allocate(plan->batch, 1, sizeof *added);
    if (!added || !allocate_arrays(plan->batch, &formats[kind], &group))
        return NULL;
    *added = group;
    if (group.count > 0) {
        added->next = plan->groups[kind];
        plan->groups[kind] = added;
    }
    return added;
}

pim_error plan_for_each_module(round_plan *plan, task_kind kind, void **replies)
{
    task_group *group;
    PLAN(group, plan, kind, .count = batch_modules(plan->batch));
    memset(group->tasks, 0, group->count * WORD);
    *replies = group->replies;
    return PIM_OK;
}

pim_error plan_status(round_plan *plan, const module_status **statuses)
{
    void *replies;
    TRY(plan_for_each_module(plan, TASK_STATUS, &replies));
    *statuses = replies;
    return PIM_OK;
}

static void copy_items(batch *b, void *to, const void *from, size_t count, size_t item_bytes)
{
    size_t bytes = count * item_bytes, step = (size_t)1 << 16;
    BATCH_WORK(b, bytes / step + 1, IN_ALL((const uint8_t *)from, bytes),
               OUT_ALL((uint8_t *)to, bytes));
    PARALLEL_PARTS (part, (bytes + step - 1) / step)
        memcpy((uint8_t *)to + part * step, (const uint8_t *)from + part * step,
               bytes - part * step < step ? bytes - part * step : step);
}

/* Several groups of one kind, all addressed, are copied into one. */
static pim_error join(batch *b, const struct kind_format *format, const task_group *groups,
                      task_group *joined)
{
    if (!groups->next) {
        *joined = *groups;
        return PIM_OK;
    }
    *joined = (task_group){0};
    for (const task_group *group = groups; group; group = group->next)
        joined->count += group->count;
    if (!allocate_arrays(b, format, joined))
        return PIM_ERROR_HOST_MEMORY;
    for (size_t at = 0; groups; at += groups->count, groups = groups->next) {
        copy_items(b, (uint8_t *)joined->tasks + at * format->task_bytes, groups->tasks,
                   groups->count, format->task_bytes);
        copy_items(b, joined->modules + at, groups->modules, groups->count, sizeof(uint16_t));
    }
    return PIM_OK;
}

static void share_replies(batch *b, const struct kind_format *format, const task_group *groups,
                          const uint8_t *replies)
{
    size_t reply_bytes = host_reply_bytes(format);
    for (; groups; replies += groups->count * reply_bytes, groups = groups->next)
        copy_items(b, groups->replies, replies, groups->count, reply_bytes);
}

pim_error plan_run(round_plan *plan)
{
    batch_section sections[TASK_KINDS] = {0};
    task_group joined[TASK_KINDS] = {0};
    size_t section_count = 0;
    for (size_t kind = 0; kind < TASK_KINDS; kind++) {
        const struct kind_format *format = &formats[kind];
        bool streamed = format->reply_bytes == STREAM;
        if (!plan->groups[kind])
            continue;
        TRY(join(plan->batch, format, plan->groups[kind], &joined[kind]));
        sections[section_count++] = (batch_section){
            .kind = (uint8_t)kind,
            .route = format->route,
            .count = joined[kind].count,
            .modules = joined[kind].modules,
            .tasks = joined[kind].tasks,
            .task_bytes = format->task_bytes,
            .replies = joined[kind].replies,
            .reply_bytes = streamed ? 0 : format->reply_bytes,
            .streams = streamed ? joined[kind].replies : NULL,
        };
    }
    TRY(batch_round(plan->batch, sections, section_count));
    for (size_t kind = 0; kind < TASK_KINDS; kind++)
        if (plan->groups[kind] && plan->groups[kind]->next)
            share_replies(plan->batch, &formats[kind], plan->groups[kind], joined[kind].replies);
    return PIM_OK;
}
