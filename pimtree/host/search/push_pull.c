/* One round of a search. Push sends a query to its chunk; pull brings the chunk to the host. */
#include <string.h>

#include "pimtree/host/search/search.h"

typedef struct step {
    search *search;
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
    search *s = p->search;
    bool *is_pulled;
    BATCH_NEW(s->batch, is_pulled, p->runs.count);
    BATCH_PASS (s->batch, r, p->runs.count, IN(p->actions), OUT(is_pulled))
        is_pulled[r] = p->actions[r] == SEARCH_PULL;
    TRY(batch_pack(s->batch, is_pulled, p->runs.count, &p->pulled));
    PLAN(p->pulls, &p->plan, TASK_READ_ALL, .count = p->pulled.count);
    uint32_t *sets = p->pulls->tasks;
    BATCH_PASS (s->batch, i, p->pulled.count, OUT(sets), STEPS(2)) {
        size_t first = p->runs.at[p->pulled.at[i]];
        sets[i] = set_of(s->tree, s->chunks[first], s->levels[first], s->levels[first]);
        p->pulls->modules[i] = module_of(s->tree, s->chunks[first]);
    }
    return PIM_OK;
}

static inline void push_segment(step *p, size_t i, size_t end)
{
    const search *s = p->search;
    uint32_t level = s->levels[i];
    uint32_t set = set_of(s->tree, s->chunks[i], level, lowest_layer(s->tree, level));
    uint16_t module = module_of(s->tree, s->chunks[i]), *modules = p->singles->modules;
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
    search *s = p->search;
    PLAN(p->singles, &p->plan, p->is_last ? TASK_SEARCH_KEYS : TASK_SEARCH_LINKS, .count = s->count,
         .replies = p->is_last ? (void *)s->found : s->chunks);
    PLAN(p->quads, &p->plan, p->is_last ? TASK_QUAD_KEYS : TASK_QUAD_LINKS,
         .count = s->count / QUAD);
    _Static_assert(BATCH_NOWHERE == UINT16_MAX, "memset can write it");
    memset(p->quads->modules, 0xff, p->quads->count * sizeof(uint16_t));
    BATCH_SEGMENTS (s->batch, at, p->runs.at, p->runs.count, IN(s->keys), IN(s->chunks),
                    OUT((key_task *)p->singles->tasks), OUT(p->singles->modules), STEPS(2)) {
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
    search *s = p->search;
    PLAN(p->traces[layer], &p->plan, TASK_TRACE, .count = s->traced.count);
    key_task *tasks = p->traces[layer]->tasks;
    BATCH_PASS (s->batch, slot, s->traced.count, OUT(tasks), STEPS(3)) {
        size_t i = s->traced.at[slot];
        bool skips = s->levels[i] >= layer;
        tasks[slot] = key_task_of(set_of(s->tree, s->chunks[i], s->levels[i], layer), s->keys[i]);
        p->traces[layer]->modules[slot] = skips ? module_of(s->tree, s->chunks[i]) : BATCH_NOWHERE;
    }
    return PIM_OK;
}

static void take_traces(step *p, uint32_t layer)
{
    search *s = p->search;
    const pim_pointer *replies = p->traces[layer]->replies;
    BATCH_PASS (s->batch, slot, s->traced.count, IN(replies))
        if (p->traces[layer]->modules[slot] != BATCH_NOWHERE)
            s->traces[slot * s->tree->levels + layer - 1] = replies[slot];
}

static void search_pulled(step *p, segment at)
{
    search *s = p->search;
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
    search *s = p->search;
    for (size_t i = at.begin; i + QUAD <= at.end; i += QUAD) {
        size_t first = i / QUAD * QUAD;
        if (p->is_last)
            memcpy(s->found + i, (uint64_t *)p->quads->replies + first, QUAD * sizeof *s->found);
        else
            memcpy(s->chunks + i, (pim_pointer *)p->quads->replies + first,
                   QUAD * sizeof *s->chunks);
    }
    for (size_t i = at.begin; !p->is_last && i < at.end; i++)
        s->levels[i] = (uint8_t)(lowest_layer(s->tree, s->levels[i]) - 1);
}

/* For each query. A pulled chunk takes a binary search, and then a turn at each of its entries. */
static double pulled_surprises(const step *p)
{
    return (double)p->pulled.count * p->search->tree->fanout / (double)p->search->count;
}

pim_error search_step(search *s, batch_positions runs, const uint8_t *actions)
{
    step p = {.search = s,
              .runs = runs,
              .actions = actions,
              .is_last = s->found != NULL,
              .plan = {.batch = s->batch}};
    bool pushes = memchr(actions, SEARCH_PUSH, runs.count) != NULL;
    uint32_t first_skipped = s->tree->l1_levels + 1;
    uint32_t skipped_end = pushes && s->tree->has_shadows && s->traced.count ? s->tree->levels : 0;
    TRY(plan_pulls(&p));
    if (pushes)
        TRY(plan_pushes(&p));
    for (uint32_t layer = first_skipped; layer < skipped_end; layer++)
        TRY(plan_traces(&p, layer));
    TRY(plan_run(&p.plan));
    for (uint32_t layer = first_skipped; layer < skipped_end; layer++)
        take_traces(&p, layer);
    BATCH_SEGMENTS (s->batch, at, runs.at, runs.count, IN(p.pulled.count ? s->keys : NULL),
                    OUT(s->found), OUT(p.is_last ? NULL : s->chunks), STEPS(1),
                    BRANCHES(pulled_surprises(&p))) {
        if (actions[at.run] == SEARCH_PULL)
            search_pulled(&p, at);
        else if (actions[at.run] == SEARCH_PUSH)
            take_pushed(&p, at);
    }
    return PIM_OK;
}
