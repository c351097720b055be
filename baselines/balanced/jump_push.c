/* Jump-Push search (section 2.4). If the paths of keys l and r share a node, any key between them
 * passes it too, and so may start from their lowest common ancestor. Every step is a push.
 *
 *     stage 0   x...............x     the two ends, from their roots
 *     stage 1   o.......x.......o     samples, twice as many each time, with whole traces
 *     stage 2   o...x...o...x...o
 *     main      oxxxoxxxoxxxoxxxo     the rest
 *
 * In a sampling stage, a node gets at most a few queries. In the main stage it gets those of a few
 * strides, and a stride is at most the batch over P log P, which keeps the modules balanced.
 */
#include "baselines/balanced/search.h"

static size_t power_of_two_up_to(size_t bound)
{
    return (size_t)1 << (63 - __builtin_clzll(bound | 1));
}

static size_t sample_stride(const list_search *s)
{
    return power_of_two_up_to(s->count / ((size_t)s->index->store.modules * s->index->levels));
}

bool balanced_is_sample(const list_search *s, size_t query)
{
    return (query & (sample_stride(s) - 1)) == 0 || query + 1 == s->count;
}

static pim_error push(const list_search *s, frontier at, pim_pointer *next)
{
    size_t n = at.count;
    push_task *tasks;
    uint16_t *modules;
    BATCH_NEW(s->batch, tasks, n);
    BATCH_NEW(s->batch, modules, n);
    BATCH_PASS (s->batch, i, n, IN(at.nodes), IN(at.queries), IN(s->keys), OUT(tasks),
                OUT(modules)) {
        tasks[i] = search_push_task(s, at.queries[i], at.nodes[i]);
        modules[i] = pointer_module(at.nodes[i]);
    }
    return batch_round(s->batch, &STORE_QUERIES(TASK_PUSH, tasks, modules, n, next), 1);
}

/* The paths part on the highest level that they leave at different nodes, where the left one goes
 * down and the right one goes on. Above that, the query's trace is theirs. */
static pim_pointer common_ancestor(const list_search *s, size_t query, size_t left, size_t right)
{
    if (s->roots[left] != s->roots[right])
        return s->roots[query];
    uint32_t level = s->index->levels;
    for (; level > 0 && search_trace(s, left, level) == search_trace(s, right, level); level--)
        search_record(s, query, search_trace(s, left, level));
    return search_trace(s, left, level);
}

/* Searches the multiples of `step`, given the traces of the multiples of `known` and of the end. */
static pim_error run_stage(const list_search *s, size_t step, size_t known)
{
    size_t last = s->count - 1, each = known / step - 1, multiples = (last - 1) / step;
    size_t mark = batch_mark(s->batch), n = multiples - multiples / (each + 1);
    if (each == 0 || n == 0)
        return PIM_OK;
    frontier stage = {.count = n};
    BATCH_NEW(s->batch, stage.queries, n);
    BATCH_NEW(s->batch, stage.nodes, n);
    size_t compared = (n / each + 1) * (s->index->levels + 1); /* the samples' traces */
    BATCH_PASS (s->batch, i, n, IN_ALL(s->traces, compared), IN(s->roots), OUT(stage.queries),
                OUT(stage.nodes), STEPS(s->index->levels), BRANCHES(1)) {
        size_t left = i / each * known, query = left + (i % each + 1) * step;
        stage.queries[i] = (uint32_t)query;
        stage.nodes[i] = common_ancestor(s, query, left, left + known < last ? left + known : last);
    }
    TRY(balanced_chase(s, stage, push));
    batch_rewind(s->batch, mark);
    return PIM_OK;
}

pim_error balanced_jump_push(const list_search *s)
{
    size_t last = s->count - 1, stride = sample_stride(s);
    frontier ends = {.count = last ? 2 : 1};
    BATCH_NEW(s->batch, ends.queries, 2);
    BATCH_NEW(s->batch, ends.nodes, 2);
    for (size_t i = 0; i < 2; i++) {
        ends.queries[i] = (uint32_t)(i * last);
        ends.nodes[i] = s->roots[i * last];
    }
    TRY(balanced_chase(s, ends, push));
    if (last < 2)
        return PIM_OK;
    for (size_t step = power_of_two_up_to(last); step >= stride; step /= 2)
        TRY(run_stage(s, step, 2 * step));
    return run_stage(s, 1, stride);
}
