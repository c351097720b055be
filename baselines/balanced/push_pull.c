/* Push-pull search (section 3.2): in each round, pull a node that has more than K queries, and push
 * the queries of any other.
 *
 * The search paths form a tree, and all queries start together. So those at one node arrive in one
 * round, and as their keys ascend they are neighbours in the frontier. */
#include "baselines/balanced/search.h"
#include "pimtree/host/segments.h"

/* For nodes of constant size, this K gives the least traffic. */
enum { PULL_THRESHOLD = 1 };

_Static_assert(PULL_THRESHOLD == 1, "a group that is pushed has one task");

static bool is_contended(batch_positions groups, size_t g)
{
    return groups.at[g + 1] - groups.at[g] > PULL_THRESHOLD;
}

static pim_error exchange(const list_search *s, frontier at, batch_positions groups,
                          pim_pointer *pushed, cell *pulled)
{
    size_t n = groups.count;
    push_task *pushes;
    uint32_t *pulls;
    uint16_t *push_to, *pull_from;
    BATCH_NEW(s->b, pushes, n);
    BATCH_NEW(s->b, pulls, n);
    BATCH_NEW(s->b, push_to, n);
    BATCH_NEW(s->b, pull_from, n);
    BATCH_COUNT(s->b, n, READS(groups.at, n), READS(at.nodes, at.count),
                READS(at.queries, at.count), READS(s->keys, at.count), WRITES(pushes, n),
                WRITES(pulls, n), WRITES(push_to, n), WRITES(pull_from, n));
    PARALLEL_FOR (g, n) {
        pim_pointer node = at.nodes[groups.at[g]];
        bool pull = is_contended(groups, g);
        pushes[g] = search_push_task(s, at.queries[groups.at[g]], node);
        pulls[g] = pointer_cell(node);
        push_to[g] = pull ? BATCH_NOWHERE : pointer_module(node);
        pull_from[g] = pull ? pointer_module(node) : BATCH_NOWHERE;
    }
    batch_section sections[] = {STORE_QUERIES(TASK_PUSH, pushes, push_to, n, pushed),
                                STORE_QUERIES(TASK_READ, pulls, pull_from, n, pulled)};
    return batch_round(s->b, sections, COUNT_OF(sections));
}

static pim_error push_or_pull(const list_search *s, frontier at, pim_pointer *next)
{
    batch_positions groups;
    pim_pointer *pushed;
    cell *pulled;
    TRY(batch_group(s->b, at.nodes, sizeof *at.nodes, at.count, &groups));
    size_t n = groups.count;
    BATCH_NEW(s->b, pushed, n);
    BATCH_NEW(s->b, pulled, n);
    TRY(exchange(s, at, groups, pushed, pulled));

    BATCH_COUNT(s->b, at.count, READS(groups.at, n), READS(pushed, n), READS(pulled, n),
                READS(at.queries, at.count), READS(s->keys, at.count), WRITES(next, at.count));
    FOR_SEGMENTS (part, groups.at, n)
        for (size_t i = part.begin; i < part.end; i++)
            next[i] =
                is_contended(groups, part.run)
                    ? lower_next(&pulled[part.run].lower, s->keys[at.queries[i]], s->inclusive)
                    : pushed[part.run];
    return PIM_OK;
}

pim_error balanced_push_pull(const list_search *s)
{
    frontier all = {.nodes = s->roots, .count = s->count};
    BATCH_NEW(s->b, all.queries, all.count);
    BATCH_COUNT(s->b, all.count, WRITES(all.queries, all.count));
    PARALLEL_FOR (i, all.count)
        all.queries[i] = (uint32_t)i;
    return balanced_chase(s, all, push_or_pull);
}
