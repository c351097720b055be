/* An example index: the key space is cut evenly, and each module keeps its keys in a sorted array.
 * Every operation takes one round. This is the host's half. */
#include <pimtree_kind.h>

#include "wire.h"

extern const pim_program arrays_program;

typedef struct arrays {
    uint32_t modules, capacity;
    answer last[PIM_MAX_MODULES]; /* each module's greatest pair, and as its rank how many it has */
} arrays;

static uint16_t module_of(const arrays *index, uint64_t key)
{
    return (uint16_t)scale_below(key, index->modules);
}

static pim_error route(const arrays *index, batch *b, const uint64_t *keys, size_t count,
                       uint16_t **modules)
{
    BATCH_NEW(b, *modules, count);
    BATCH_PASS (b, i, count, IN(keys), OUT(*modules))
        (*modules)[i] = module_of(index, keys[i]);
    return PIM_OK;
}

static pim_error open_arrays(void *self, batch *b, const index_setting *setting,
                             const pimtree_options *options)
{
    (void)options;
    arrays *index = self;
    batch_extent mram = batch_channel_free_mram(setting->channel);
    index->modules = batch_modules(b);
    index->capacity = (mram.end - mram.begin) / 2 / (uint32_t)sizeof(pair);
    layout given = {mram.begin, index->capacity};
    batch_section section = {.kind = TASK_SET_UP,
                             .route = BATCH_BROADCAST,
                             .count = 1,
                             .tasks = &given,
                             .task_bytes = sizeof given};
    return batch_round(b, &section, 1);
}

/* ---- Changes ---- */

static pim_error check_room(const arrays *index, batch *b, const uint16_t *modules, size_t count)
{
    uint64_t *incoming;
    BATCH_NEW(b, incoming, index->modules);
    TRY(batch_tally(b, modules, NULL, count, incoming));
    for (uint32_t m = 0; m < index->modules; m++)
        if (index->last[m].rank + incoming[m] > index->capacity)
            return FAIL(batch_why(b), PIM_ERROR_MODULE_MEMORY, "the MRAM of module %u is full", m);
    return PIM_OK;
}

/* All that can fail comes before the round. Its second section refreshes `last`. */
static pim_error change(arrays *index, batch *b, change_list changes, uint8_t kind)
{
    uint16_t *modules;
    pair *tasks;
    uint64_t *ends;
    TRY(route(index, b, changes.keys, changes.count, &modules));
    if (kind == TASK_INSERT)
        TRY(check_room(index, b, modules, changes.count));
    BATCH_NEW(b, tasks, changes.count);
    BATCH_NEW(b, ends, index->modules);
    BATCH_PASS (b, i, changes.count, IN(changes.keys), IN(changes.values), OUT(tasks))
        tasks[i] = (pair){changes.keys[i], changes.values ? changes.values[i] : 0};
    BATCH_PASS (b, m, index->modules, OUT(ends))
        ends[m] = UINT64_MAX;
    batch_section sections[] = {{.kind = kind,
                                 .count = changes.count,
                                 .modules = modules,
                                 .tasks = tasks,
                                 .task_bytes = sizeof *tasks},
                                {.kind = TASK_PREDECESSOR,
                                 .route = BATCH_EVENLY,
                                 .count = index->modules,
                                 .tasks = ends,
                                 .task_bytes = sizeof *ends,
                                 .replies = index->last,
                                 .reply_bytes = sizeof(answer)}};
    return batch_round(b, sections, COUNT_OF(sections));
}

static pim_error insert(void *self, batch *b, change_list changes)
{
    return change(self, b, changes, TASK_INSERT);
}

static pim_error update(void *self, batch *b, change_list changes)
{
    return change(self, b, changes, TASK_UPDATE);
}

static pim_error erase(void *self, batch *b, change_list changes)
{
    return change(self, b, changes, TASK_DELETE);
}

/* ---- Queries ---- */

static pim_error predecessor(void *self, batch *b, const uint64_t *keys, size_t count,
                             pimtree_answer *answers)
{
    const arrays *index = self;
    uint16_t *modules;
    answer *replies, *earlier; /* the greatest pair of the modules before each */
    TRY(route(index, b, keys, count, &modules));
    BATCH_NEW(b, replies, count);
    BATCH_NEW(b, earlier, index->modules);
    batch_section section = {.kind = TASK_PREDECESSOR,
                             .count = count,
                             .modules = modules,
                             .tasks = keys,
                             .task_bytes = sizeof *keys,
                             .replies = replies,
                             .reply_bytes = sizeof *replies};
    TRY(batch_round(b, &section, 1));
    earlier[0] = (answer){{0, 0}, 0};
    for (uint32_t m = 1; m < index->modules; m++)
        earlier[m] = index->last[m - 1].rank ? index->last[m - 1] : earlier[m - 1];
    BATCH_PASS (b, i, count, IN(replies), IN(modules), OUT(answers)) {
        answer best = replies[i].rank ? replies[i] : earlier[modules[i]];
        answers[i] = (pimtree_answer){best.found.key, best.found.value, best.rank > 0};
    }
    return PIM_OK;
}

static pim_error get(void *self, batch *b, const uint64_t *keys, size_t count,
                     pimtree_answer *answers)
{
    TRY(predecessor(self, b, keys, count, answers));
    BATCH_PASS (b, i, count, IN(keys), OUT(answers))
        if (answers[i].key != keys[i])
            answers[i] = (pimtree_answer){0, 0, false};
    return PIM_OK;
}

static pim_error collect(batch *b, const batch_stream *streams, size_t count, pair_list *found)
{
    uint32_t *starts;
    BATCH_NEW(b, starts, count + 1);
    BATCH_PASS (b, i, count, IN(streams), OUT(starts))
        starts[i] = (uint32_t)(streams[i].count * sizeof(uint32_t) / sizeof(pair));
    TRY(batch_scan(b, starts, count));
    found->count = starts[count];
    BATCH_NEW(b, found->keys, found->count);
    BATCH_NEW(b, found->values, found->count);
    BATCH_SEGMENTS (b, at, starts, count, OUT(found->keys), OUT(found->values))
        for (size_t i = at.begin; i < at.end; i++) {
            const pair *next = (const pair *)streams[at.run].words + (i - starts[at.run]);
            found->keys[i] = next->key;
            found->values[i] = next->value;
        }
    return PIM_OK;
}

/* A range becomes a task for each module that it meets. */
static pim_error scan(void *self, batch *b, range_list ranges, pair_list *found)
{
    const arrays *index = self;
    uint32_t *starts;
    BATCH_NEW(b, starts, ranges.count + 1);
    BATCH_PASS (b, r, ranges.count, IN(ranges.lefts), IN(ranges.rights), OUT(starts))
        starts[r] = 1u + module_of(index, ranges.rights[r]) - module_of(index, ranges.lefts[r]);
    TRY(batch_scan(b, starts, ranges.count));

    size_t count = starts[ranges.count];
    bounds *tasks;
    uint16_t *modules;
    batch_stream *streams;
    BATCH_NEW(b, tasks, count);
    BATCH_NEW(b, modules, count);
    BATCH_NEW(b, streams, count);
    BATCH_SEGMENTS (b, at, starts, ranges.count, OUT(tasks), OUT(modules))
        for (size_t i = at.begin; i < at.end; i++) {
            tasks[i] = (bounds){ranges.lefts[at.run], ranges.rights[at.run]};
            modules[i] = (uint16_t)(module_of(index, tasks[i].left) + i - starts[at.run]);
        }
    batch_section section = {.kind = TASK_SCAN,
                             .count = count,
                             .modules = modules,
                             .tasks = tasks,
                             .task_bytes = sizeof *tasks,
                             .streams = streams};
    TRY(batch_round(b, &section, 1));
    return collect(b, streams, count, found);
}

/* It may return more than was asked for. This takes that to the limit: all from the first start. */
static pim_error scan_count(void *self, batch *b, const uint64_t *starts, const uint64_t *limits,
                            size_t count, pair_list *found)
{
    (void)limits, (void)count;
    const uint64_t end = UINT64_MAX;
    return scan(self, b, (range_list){starts, &end, 1}, found);
}

static pim_error describe(void *self, batch *b, pimtree_info *info)
{
    (void)b;
    const arrays *index = self;
    for (uint32_t m = 0; m < index->modules; m++)
        info->keys += index->last[m].rank;
    info->mram_bytes = 2 * info->keys * sizeof(pair);
    return PIM_OK;
}

static const pimtree_kind arrays_kind = {
    .name = "arrays",
    .program = &arrays_program,
    .state_bytes = sizeof(arrays),
    .host_bytes_per_key = 48,
    .host_bytes_per_insert = 100,
    .open = open_arrays,
    .insert = insert,
    .update = update,
    .remove = erase,
    .get = get,
    .predecessor = predecessor,
    .scan = scan,
    .scan_count = scan_count,
    .describe = describe,
};

PIMTREE_EXPORT_KIND(arrays_kind);
