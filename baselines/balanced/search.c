/* What Jump-Push and push-pull share: the upper part, the traces, and the loop of rounds. */
#include "baselines/balanced/search.h"

static pim_error lay_out_traces(list_search *s)
{
    const balanced_index *index = s->index;
    size_t n = s->count;
    BATCH_NEW(s->b, s->trace_firsts, n + 1);
    BATCH_COUNT(s->b, n, READS(s->tops, n), WRITES(s->trace_firsts, n));
    PARALLEL_FOR (i, n) {
        uint32_t top = s->tops ? s->tops[i] : s->top;
        s->trace_firsts[i] = 1 + (index->jumps && balanced_is_sample(s, i) ? index->levels : top);
    }
    TRY(batch_scan(s->b, s->trace_firsts, n));
    BATCH_NEW(s->b, s->traces, s->trace_firsts[n]);
    return PIM_OK;
}

/* Any module will do, so each takes an equal share. */
static pim_error push_through_upper_part(const list_search *s)
{
    size_t n = s->count, mark = batch_mark(s->b);
    uint64_t *targets;
    wire_pair *replies;
    BATCH_NEW(s->b, targets, n);
    BATCH_NEW(s->b, replies, n);
    BATCH_COUNT(s->b, n, READS(s->keys, n), WRITES(targets, n));
    PARALLEL_FOR (i, n)
        targets[i] = s->keys[i] - !s->inclusive;
    batch_section section = STORE_QUERIES(TASK_PREDECESSOR, targets, NULL, n, replies);
    section.route = BATCH_EVENLY;
    TRY(batch_round(s->b, &section, 1));
    BATCH_COUNT(s->b, n, READS(replies, n), WRITES(s->roots, n));
    PARALLEL_FOR (i, n)
        s->roots[i] = replies[i].value ? replies[i].value : s->index->head;
    if (!s->inclusive && s->keys[0] == 0)
        s->roots[0] = s->index->head;
    batch_rewind(s->b, mark);
    return PIM_OK;
}

pim_error balanced_search(list_search *s)
{
    TRY(lay_out_traces(s));
    size_t mark = batch_mark(s->b);
    BATCH_NEW(s->b, s->roots, s->count);
    TRY(push_through_upper_part(s));
    TRY(s->index->jumps ? balanced_jump_push(s) : balanced_push_pull(s));
    batch_rewind(s->b, mark);
    return PIM_OK;
}

/* Records where the queries are, and keeps in *going those that have not arrived. */
static pim_error settle(const list_search *s, frontier at, frontier *going)
{
    size_t n = at.count;
    bool *keep;
    batch_positions kept;
    BATCH_NEW(s->b, keep, n);
    BATCH_COUNT(s->b, n, READS(at.queries, n), READS(at.nodes, n), READS(s->trace_firsts, n),
                WRITES(s->traces, n), WRITES(keep, n));
    PARALLEL_FOR (i, n) {
        search_record(s, at.queries[i], at.nodes[i]);
        keep[i] = pointer_level(at.nodes[i]) > 0;
    }
    TRY(batch_pack(s->b, keep, n, &kept));
    size_t left = going->count = kept.count;
    BATCH_COUNT(s->b, left, READS(kept.at, left), READS(at.queries, n), READS(at.nodes, n),
                WRITES(going->queries, left), WRITES(going->nodes, left));
    PARALLEL_FOR (i, left) {
        going->queries[i] = at.queries[kept.at[i]];
        going->nodes[i] = at.nodes[kept.at[i]];
    }
    return PIM_OK;
}

pim_error balanced_chase(const list_search *s, frontier at, search_step *step)
{
    frontier going;
    BATCH_NEW(s->b, going.queries, at.count);
    BATCH_NEW(s->b, going.nodes, at.count);
    for (size_t mark = batch_mark(s->b);; batch_rewind(s->b, mark)) {
        TRY(settle(s, at, &going));
        if (going.count == 0)
            return PIM_OK;
        TRY(step(s, going, at.nodes));
        uint32_t *spare = at.queries;
        at = (frontier){going.queries, at.nodes, going.count};
        going.queries = spare;
    }
}
