/* One round of a search. Push sends a query to its chunk; pull brings the chunk to the host. */
#include <string.h>

#include "pimtree/host/search/search.h"
#include "pimtree/host/segments.h"

typedef struct step {
    search *s;
    batch_positions runs;
    const uint8_t *actions;
    bool is_last; /* the answers are keys, not pointers */
    round_plan plan;
    batch_positions pulled;
    task_group *pulls;
    task_group *singles; /* task i is query i's */
    task_group *quads;   /* task q starts at one of the queries 4q to 4q + 3 */
    task_group *traces[MAX_LEVELS];
} step;

static pim_error plan_pulls(step *p)
{
    search *s = p->s;
    bool *is_pulled;
    BATCH_NEW(s->b, is_pulled, p->runs.count);
    BATCH_COUNT(s->b, 0, READS(p->actions, p->runs.count), WRITES(is_pulled, p->runs.count));
    PARALLEL_FOR (r, p->runs.count)
        is_pulled[r] = p->actions[r] == SEARCH_PULL;
    TRY(batch_pack(s->b, is_pulled, p->runs.count, &p->pulled));
    PLAN(p->pulls, &p->plan, TASK_READ_ALL, .count = p->pulled.count);
    uint32_t *sets = p->pulls->tasks;
    BATCH_COUNT(s->b, p->pulled.count, WRITES(sets, p->pulled.count));
    PARALLEL_FOR (i, p->pulled.count) {
        size_t first = p->runs.at[p->pulled.at[i]];
        sets[i] = set_of(s->t, s->chunks[first], s->levels[first], s->levels[first]);
        p->pulls->modules[i] = module_of(s->t, s->chunks[first]);
    }
    return PIM_OK;
}

static inline void push_segment(step *p, size_t i, size_t end)
{
    const search *s = p->s;
    uint32_t level = s->levels[i];
    uint32_t set = set_of(s->t, s->chunks[i], level, lowest_layer(s->t, level));
    uint16_t module = module_of(s->t, s->chunks[i]), *modules = p->singles->modules;
    for (; i + QUAD <= end; i += QUAD) {
        quad_task *quad = (quad_task *)p->quads->tasks + i / QUAD;
        quad->set = set;
        memcpy(quad->keys, s->keys + i, sizeof quad->keys);
        p->quads->modules[i / QUAD] = module;
        for (size_t j = i; j < i + QUAD; j++)
            modules[j] = BATCH_NOWHERE;
    }
    for (; i < end; i++) {
        ((key_task *)p->singles->tasks)[i] = key_task_of(set, s->keys[i]);
        modules[i] = module;
    }
}

static pim_error plan_pushes(step *p)
{
    search *s = p->s;
    PLAN(p->singles, &p->plan, p->is_last ? TASK_SEARCH_KEYS : TASK_SEARCH_LINKS, .count = s->count,
         .replies = p->is_last ? (void *)s->found : s->chunks);
    PLAN(p->quads, &p->plan, p->is_last ? TASK_QUAD_KEYS : TASK_QUAD_LINKS,
         .count = s->count / QUAD);
    _Static_assert(BATCH_NOWHERE == UINT16_MAX, "memset can write it");
    memset(p->quads->modules, 0xff, p->quads->count * sizeof(uint16_t));
    BATCH_COUNT(s->b, s->count, READS(p->runs.at, p->runs.count), READS(s->keys, s->count),
                READS(s->chunks, s->count), WRITES((key_task *)p->singles->tasks, s->count),
                WRITES(p->singles->modules, s->count));
    FOR_SEGMENTS (at, p->runs.at, p->runs.count) {
        if (p->actions[at.run] == SEARCH_PUSH)
            push_segment(p, at.begin, at.end);
        else
            memset(p->singles->modules + at.begin, 0xff, (at.end - at.begin) * sizeof(uint16_t));
    }
    return PIM_OK;
}

/* A push through shadows skips levels. The entry that a traced query finds in each higher layer
 * gives the physical chunk of the level below that. */
static pim_error plan_traces(step *p, uint32_t layer)
{
    search *s = p->s;
    PLAN(p->traces[layer], &p->plan, TASK_TRACE, .count = s->traced.count);
    key_task *tasks = p->traces[layer]->tasks;
    BATCH_COUNT(s->b, s->traced.count, WRITES(tasks, s->traced.count));
    PARALLEL_FOR (slot, s->traced.count) {
        size_t i = s->traced.at[slot];
        bool skips = s->levels[i] >= layer;
        tasks[slot] = key_task_of(set_of(s->t, s->chunks[i], s->levels[i], layer), s->keys[i]);
        p->traces[layer]->modules[slot] = skips ? module_of(s->t, s->chunks[i]) : BATCH_NOWHERE;
    }
    return PIM_OK;
}

static void take_traces(step *p, uint32_t layer)
{
    search *s = p->s;
    const pim_pointer *replies = p->traces[layer]->replies;
    BATCH_COUNT(s->b, s->traced.count, READS(replies, s->traced.count));
    PARALLEL_FOR (slot, s->traced.count)
        if (p->traces[layer]->modules[slot] != BATCH_NOWHERE)
            s->traces[slot * s->t->levels + layer - 1] = replies[slot];
}

static void search_pulled(step *p, segment at)
{
    search *s = p->s;
    size_t pull = positions_up_to(p->pulled.at, p->pulled.count, at.run) - 1;
    batch_stream chunk = ((const batch_stream *)p->pulls->replies)[pull];
    uint32_t width = entry_words_at(s->levels[at.begin]);
    const uint32_t *last = chunk.words + chunk.count - width;
    const uint32_t *entry =
        chunk.words +
        (entries_up_to(chunk.words, chunk.count / width, width, s->keys[at.begin]) - 1) * width;
    for (size_t i = at.begin; i < at.end; i++) {
        while (entry < last && entry_key(entry + width) <= s->keys[i])
            entry += width;
        if (p->is_last) {
            s->found[i] = entry_key(entry);
        } else {
            s->chunks[i] = entry[KEY_WORDS];
            s->levels[i]--;
        }
    }
}

/* The single queries' replies are in place already. */
static inline void take_pushed(step *p, segment at)
{
    search *s = p->s;
    for (size_t i = at.begin; i + QUAD <= at.end; i += QUAD) {
        size_t first = i / QUAD * QUAD;
        if (p->is_last)
            memcpy(s->found + i, (uint64_t *)p->quads->replies + first, QUAD * sizeof *s->found);
        else
            memcpy(s->chunks + i, (pim_pointer *)p->quads->replies + first,
                   QUAD * sizeof *s->chunks);
    }
    for (size_t i = at.begin; !p->is_last && i < at.end; i++)
        s->levels[i] = (uint8_t)(lowest_layer(s->t, s->levels[i]) - 1);
}

pim_error search_step(search *s, batch_positions runs, const uint8_t *actions)
{
    step p = {
        .s = s, .runs = runs, .actions = actions, .is_last = s->found != NULL, .plan = {.b = s->b}};
    bool pushes = memchr(actions, SEARCH_PUSH, runs.count) != NULL;
    uint32_t first_skipped = s->t->l1_levels + 1;
    uint32_t skipped_end = pushes && s->t->has_shadows && s->traced.count ? s->t->levels : 0;
    TRY(plan_pulls(&p));
    if (pushes)
        TRY(plan_pushes(&p));
    for (uint32_t layer = first_skipped; layer < skipped_end; layer++)
        TRY(plan_traces(&p, layer));
    TRY(plan_run(&p.plan));
    for (uint32_t layer = first_skipped; layer < skipped_end; layer++)
        take_traces(&p, layer);
    BATCH_COUNT(s->b, s->count, READS(runs.at, runs.count),
                READS(p.pulled.count ? s->keys : NULL, s->count), WRITES(s->found, s->count),
                WRITES(p.is_last ? NULL : s->chunks, s->count));
    FOR_SEGMENTS (at, runs.at, runs.count) {
        if (actions[at.run] == SEARCH_PULL)
            search_pulled(&p, at);
        else if (actions[at.run] == SEARCH_PUSH)
            take_pushed(&p, at);
    }
    return PIM_OK;
}
