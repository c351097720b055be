/* Algorithm 2: which runs to push, and which to pull. */
#include "pimtree/host/search/search.h"

#include <string.h>

#include "pimtree/host/change/lazy.h"

static void record_traces(search *s)
{
    size_t levels = s->tree->levels;
    BATCH_PASS (s->batch, slot, s->traced.count, IN(s->traced.at),
                OUT_ALL(s->traces, s->traced.count * levels)) {
        size_t query = s->traced.at[slot];
        s->traces[slot * levels + s->levels[query]] = s->chunks[query];
    }
}

static pim_error push_through_l3(search *s, round_plan *plan)
{
    task_group *queries;
    PLAN(queries, plan, TASK_SEARCH_L3, .count = s->count, .tasks = (void *)s->keys,
         .replies = s->chunks);
    TRY(plan_run(plan));
    BATCH_WORK(s->batch, 1, OUT_ALL(s->levels, s->count));
    memset(s->levels, (int)s->tree->levels - 1, s->count);
    record_traces(s);
    return PIM_OK;
}

pim_error search_is_unbalanced(batch *b, const uint16_t *modules, const uint32_t *weights,
                               size_t count, uint64_t total, bool *unbalanced)
{
    uint64_t *loads;
    BATCH_NEW(b, loads, batch_modules(b));
    TRY(batch_tally(b, modules, weights, count, loads));
    *unbalanced = false;
    for (size_t module = 0; module < batch_modules(b); module++)
        *unbalanced |= loads[module] * batch_modules(b) > 3 * total;
    return PIM_OK;
}

static pim_error is_unbalanced(search *s, batch_positions runs, bool *unbalanced)
{
    uint16_t *modules;
    uint32_t *weights;
    BATCH_NEW(s->batch, modules, runs.count);
    BATCH_NEW(s->batch, weights, runs.count);
    BATCH_PASS (s->batch, r, runs.count, IN(runs.at), IN_ALL(s->chunks, s->count), OUT(modules),
                OUT(weights), STEPS(1)) {
        bool in_l2 = s->levels[runs.at[r]] >= s->tree->l1_levels;
        modules[r] = in_l2 ? module_of(s->tree, s->chunks[runs.at[r]]) : BATCH_NOWHERE;
        weights[r] = runs.at[r + 1] - runs.at[r];
    }
    return search_is_unbalanced(s->batch, modules, weights, runs.count, s->count, unbalanced);
}

/* Marks for pulling the runs at `floor` or above that are longer than `threshold` or stand at an
 * unfinished node, and the other runs there for `otherwise`. Returns how many to pull. */
static size_t choose_actions(search *s, batch_positions runs, uint32_t floor, uint64_t threshold,
                             search_action otherwise, uint8_t *actions)
{
    size_t pulls = 0;
    BATCH_WORK(s->batch, runs.count, IN(runs.at), IN_ALL(s->levels, s->count), OUT(actions),
               STEPS(2));
#pragma omp parallel for reduction(+ : pulls) if (runs.count > BATCH_GRAIN)
    for (size_t r = 0; r < runs.count; r++) {
        uint32_t first = runs.at[r], level = s->levels[first];
        bool pull = runs.at[r + 1] - first > threshold ||
                    lazy_is_unfinished(s->tree, s->chunks[first], level);
        actions[r] = (uint8_t)(level < floor ? SEARCH_WAIT : pull ? SEARCH_PULL : otherwise);
        pulls += actions[r] == SEARCH_PULL;
    }
    return pulls;
}

static pim_error find_runs(search *s, batch_positions *runs, uint8_t **actions)
{
    TRY(batch_group(s->batch, s->chunks, sizeof *s->chunks, s->count, runs));
    BATCH_NEW(s->batch, *actions, runs->count);
    return PIM_OK;
}

/* Steps 2 and 3: pulls contended nodes while the load is unbalanced, then pushes through the rest
 * of L2 at once. Each pull goes down a level, so the loop ends. */
static pim_error pull_then_push_through_shadows(search *s)
{
    uint32_t floor = s->tree->l1_levels;
    for (size_t mark = batch_mark(s->batch), pulls = 1; pulls > 0; batch_rewind(s->batch, mark)) {
        batch_positions runs;
        uint8_t *actions;
        bool unbalanced;
        TRY(find_runs(s, &runs, &actions));
        TRY(is_unbalanced(s, runs, &unbalanced));
        pulls = choose_actions(s, runs, floor, unbalanced ? s->tree->l2_threshold : UINT64_MAX,
                               SEARCH_WAIT, actions);
        if (pulls == 0)
            choose_actions(s, runs, floor, UINT64_MAX, SEARCH_PUSH, actions);
        TRY(search_step(s, runs, actions));
        record_traces(s);
    }
    return PIM_OK;
}

/* Step 4: one level, pushing and pulling in the same round. */
static pim_error push_pull(search *s)
{
    size_t mark = batch_mark(s->batch);
    batch_positions runs;
    uint8_t *actions;
    TRY(find_runs(s, &runs, &actions));
    choose_actions(s, runs, 0, s->tree->l1_threshold, SEARCH_PUSH, actions);
    TRY(search_step(s, runs, actions));
    record_traces(s);
    batch_rewind(s->batch, mark);
    return PIM_OK;
}

pim_error search_descend(search *s, round_plan *first_round)
{
    BATCH_NEW(s->batch, s->chunks, s->count);
    BATCH_NEW(s->batch, s->levels, s->count);
    BATCH_NEW(s->batch, s->traces, s->traced.count * s->tree->levels);
    TRY(push_through_l3(s, first_round));
    if (s->tree->has_shadows)
        TRY(pull_then_push_through_shadows(s));
    while (s->count > 0 && s->levels[0] > 0)
        TRY(push_pull(s));
    return PIM_OK;
}

pim_error search_finish(search *s)
{
    BATCH_NEW(s->batch, s->found, s->count);
    return push_pull(s);
}
