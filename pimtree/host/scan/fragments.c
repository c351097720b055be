#include "pimtree/host/scan/fragments.h"

#include "pimtree/host/change/lazy.h"
#include "pimtree/host/search/search.h"

typedef struct reading {
    const tree *tree;
    batch *batch;
    const fragment_list *list;
    uint32_t floor;
    batch_positions runs;        /* of fragments in one chunk */
    uint8_t *actions;            /* for each run */
    task_group *bounded, *whole; /* task i is fragment i's, or pulls the run that starts there */
} reading;

pim_error fragments_allocate(batch *b, size_t count, fragment_list *list)
{
    list->count = count;
    BATCH_NEW(b, list->fragments, count);
    BATCH_NEW(b, list->chunks, count);

    return PIM_OK;
}

uint32_t fragments_limit(const tree *t, uint32_t wanted, uint32_t layer)
{
    if (wanted == 0)
        return READ_NO_LIMIT;
    uint64_t expected = wanted + (uint64_t)wanted / 2;
    for (; layer > 0; layer--)
        expected /= t->fanout;
    return expected < READ_NO_LIMIT - 4 ? (uint32_t)expected + 4 : READ_NO_LIMIT;
}

bool fragments_reach(batch *b, const fragment_list *list, uint32_t floor)
{
    bool any = false;
    BATCH_WORK(b, list->count, IN(list->fragments));
#pragma omp parallel for reduction(|| : any) if (list->count > BATCH_GRAIN)
    for (size_t i = 0; i < list->count; i++)
        any = any || list->fragments[i].level >= floor;
    return any;
}

static slice slice_of(batch_stream stream, uint32_t layer)
{
    return (slice){stream.words, (uint32_t)(stream.count / entry_words_at(layer)), layer};
}

pim_error fragments_read_l3(const tree *t, batch *b, const fragment_list *list, slice **slices)
{
    round_plan plan = {.batch = b};
    task_group *reads;
    BATCH_NEW(b, *slices, list->count);
    PLAN(reads, &plan, TASK_READ_L3, .count = list->count);
    range_task *tasks = reads->tasks;
    BATCH_PASS (b, i, list->count, IN(list->fragments), OUT(tasks), STEPS(2)) {
        const fragment *p = &list->fragments[i];
        tasks[i] = range_task_of(SET_L3, p->from, p->to, fragments_limit(t, p->wanted, t->levels));
    }
    TRY(plan_run(&plan));
    BATCH_PASS (b, i, list->count, OUT(*slices), STEPS(2))
        (*slices)[i] = slice_of(((const batch_stream *)reads->replies)[i], t->levels);
    return PIM_OK;
}

static bool is_fetch_all(const fragment *p)
{
    return p->from == 0 && p->to == UINT64_MAX && p->wanted == 0;
}

/* A fragment that runs to an edge of its chunk returns much of the chunk's shadow, so it weighs as
 * much as that has entries. Any other is taken to be short. */
static uint32_t weight_of(const tree *t, const fragment *p)
{
    uint32_t weight = 1;
    if (p->wanted == 0 && (p->from == 0 || p->to == UINT64_MAX))
        for (uint32_t layer = lowest_layer(t, p->level); layer < p->level; layer++)
            weight = (weight == 1 ? t->fanout : weight) * t->fanout;
    return weight;
}

static pim_error is_unbalanced(const reading *r, bool *unbalanced)
{
    const fragment_list *list = r->list;
    uint16_t *modules;
    uint32_t *weights;
    uint64_t total = 0;
    BATCH_NEW(r->batch, modules, list->count);
    BATCH_NEW(r->batch, weights, list->count);
    BATCH_WORK(r->batch, list->count, IN(list->fragments), OUT(weights));
#pragma omp parallel for reduction(+ : total) if (list->count > BATCH_GRAIN)
    for (size_t i = 0; i < list->count; i++) {
        modules[i] = module_of(r->tree, list->chunks[i]);
        total += weights[i] =
            list->fragments[i].level < r->floor ? 0 : weight_of(r->tree, &list->fragments[i]);
    }
    return search_is_unbalanced(r->batch, modules, weights, list->count, total, unbalanced);
}

/* In L2 a chunk is pulled only if the load is unbalanced, as in a search. A few FetchAll nodes do
 * unbalance it: pulling them spreads their work over their children. */
static search_action action_for(const reading *r, size_t run, bool unbalanced)
{
    const tree *t = r->tree;
    size_t first = r->runs.at[run], last = r->runs.at[run + 1] - 1;
    const fragment *fragments = r->list->fragments;
    uint32_t level = fragments[first].level;
    if (level < r->floor)
        return SEARCH_WAIT;
    uint64_t load = last - first + 1;
    if (level < t->l1_levels || !t->has_shadows)
        return load > t->l1_threshold ? SEARCH_PULL : SEARCH_PUSH;
    bool is_heavy = load > t->l2_threshold || weight_of(t, &fragments[first]) > 1 ||
                    weight_of(t, &fragments[last]) > 1;
    bool pull = (unbalanced && is_heavy) || lazy_is_unfinished(t, r->list->chunks[first], level);
    return pull ? SEARCH_PULL : SEARCH_PUSH;
}

static void plan_fragment(const reading *r, size_t run, size_t i)
{
    const fragment *p = &r->list->fragments[i];
    pim_pointer chunk = r->list->chunks[i];
    search_action action = r->actions[run];
    uint32_t layer = action == SEARCH_PUSH ? lowest_layer(r->tree, p->level) : p->level;
    uint32_t set = set_of(r->tree, chunk, p->level, layer);
    bool bounded = action == SEARCH_PUSH && !is_fetch_all(p);
    bool whole = action == SEARCH_PULL ? i == r->runs.at[run] : action == SEARCH_PUSH && !bounded;
    ((uint32_t *)r->whole->tasks)[i] = set;
    r->whole->modules[i] = whole ? module_of(r->tree, chunk) : BATCH_NOWHERE;
    r->bounded->modules[i] = bounded ? module_of(r->tree, chunk) : BATCH_NOWHERE;
    if (bounded)
        ((range_task *)r->bounded->tasks)[i] =
            range_task_of(set, p->from, p->to, fragments_limit(r->tree, p->wanted, layer));
}

/* What the module would have answered, from a chunk that was pulled. */
static slice cut_slice(const tree *t, const fragment *p, slice all)
{
    uint32_t width = entry_words_at(all.layer), limit = fragments_limit(t, p->wanted, all.layer);
    size_t first = entries_up_to(all.words, all.count, width, p->from);
    if (first > 0 && (all.layer > 0 || entry_key(all.words + (first - 1) * width) == p->from))
        first--;
    size_t count = entries_up_to(all.words, all.count, width, p->to) - first;
    return (slice){all.words + first * width, count < limit ? (uint32_t)count : limit, all.layer};
}

static slice take_fragment(const reading *r, size_t run, size_t i)
{
    const fragment *p = &r->list->fragments[i];
    const batch_stream *whole = r->whole->replies, *bounded = r->bounded->replies;
    if (r->actions[run] == SEARCH_WAIT)
        return (slice){0};
    if (r->actions[run] == SEARCH_PULL)
        return cut_slice(r->tree, p, slice_of(whole[r->runs.at[run]], p->level));
    return slice_of(is_fetch_all(p) ? whole[i] : bounded[i], lowest_layer(r->tree, p->level));
}

pim_error fragments_read(const tree *t, batch *b, const fragment_list *list, uint32_t floor,
                         slice **slices)
{
    reading r = {.tree = t, .batch = b, .list = list, .floor = floor};
    round_plan plan = {.batch = b};
    bool unbalanced = false;
    BATCH_NEW(b, *slices, list->count);
    TRY(batch_group(b, list->chunks, sizeof *list->chunks, list->count, &r.runs));
    BATCH_NEW(b, r.actions, r.runs.count);
    if (floor >= t->l1_levels)
        TRY(is_unbalanced(&r, &unbalanced));
    BATCH_PASS (b, run, r.runs.count, IN(r.runs.at), OUT(r.actions), STEPS(4))
        r.actions[run] = (uint8_t)action_for(&r, run, unbalanced);
    PLAN(r.bounded, &plan, TASK_READ_RANGE, .count = list->count);
    PLAN(r.whole, &plan, TASK_READ_ALL, .count = list->count);
    BATCH_SEGMENTS (b, at, r.runs.at, r.runs.count, IN(list->fragments),
                    OUT((range_task *)r.bounded->tasks), STEPS(6), BRANCHES(0.5))
        for (size_t i = at.begin; i < at.end; i++)
            plan_fragment(&r, at.run, i);
    TRY(plan_run(&plan));
    BATCH_SEGMENTS (b, at, r.runs.at, r.runs.count, IN(list->fragments), OUT(*slices), STEPS(4),
                    BRANCHES(0.5))
        for (size_t i = at.begin; i < at.end; i++)
            (*slices)[i] = take_fragment(&r, at.run, i);
    return PIM_OK;
}
