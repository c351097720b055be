/* Push-pull search (section 3.2): in each round, pull a node that has more than K queries, and push
 * the queries of any other.
 *
 * The search paths form a tree, and all queries start together. So those at one node arrive in one
 * round, and as their keys ascend they are neighbours in the frontier. */
#include "baselines/balanced/search.h"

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
    BATCH_NEW(s->batch, pushes, n);
    BATCH_NEW(s->batch, pulls, n);
    BATCH_NEW(s->batch, push_to, n);
    BATCH_NEW(s->batch, pull_from, n);
    BATCH_PASS (s->batch, g, n, IN(groups.at), IN_ALL(at.nodes, at.count),
                IN_ALL(at.queries, at.count), IN_ALL(s->keys, at.count), OUT(pushes), OUT(pulls),
                OUT(push_to), OUT(pull_from)) {
        pim_pointer node = at.nodes[groups.at[g]];
        bool pull = is_contended(groups, g);
        pushes[g] = search_push_task(s, at.queries[groups.at[g]], node);
        pulls[g] = pointer_cell(node);
        push_to[g] = pull ? BATCH_NOWHERE : pointer_module(node);
        pull_from[g] = pull ? pointer_module(node) : BATCH_NOWHERE;
    }
    batch_section sections[] = {STORE_QUERIES(TASK_PUSH, pushes, push_to, n, pushed),
                                STORE_QUERIES(TASK_READ, pulls, pull_from, n, pulled)};
    return batch_round(s->batch, sections, COUNT_OF(sections));
}

static pim_error push_or_pull(const list_search *s, frontier at, pim_pointer *next)
{
    batch_positions groups;
    pim_pointer *pushed;
    cell *pulled;
    TRY(batch_group(s->batch, at.nodes, sizeof *at.nodes, at.count, &groups));
    size_t n = groups.count;
    BATCH_NEW(s->batch, pushed, n);
    BATCH_NEW(s->batch, pulled, n);
    TRY(exchange(s, at, groups, pushed, pulled));

    BATCH_SEGMENTS (s->batch, part, groups.at, n, IN_ALL(pushed, n), IN_ALL(pulled, n),
                    IN(at.queries), IN(s->keys), OUT(next), BRANCHES(0.25))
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
    BATCH_NEW(s->batch, all.queries, all.count);
    BATCH_PASS (s->batch, i, all.count, OUT(all.queries))
        all.queries[i] = (uint32_t)i;
    return balanced_chase(s, all, push_or_pull);
}
