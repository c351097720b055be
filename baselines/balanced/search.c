/* What Jump-Push and push-pull share: the upper part, the traces, and the loop of rounds. */
#include "baselines/balanced/search.h"

static pim_error lay_out_traces(list_search *s)
{
    const balanced_index *index = s->index;
    size_t n = s->count;
    BATCH_NEW(s->batch, s->trace_firsts, n + 1);
    BATCH_PASS (s->batch, i, n, IN(s->tops), OUT(s->trace_firsts)) {
        uint32_t top = s->tops ? s->tops[i] : s->top;
        s->trace_firsts[i] = 1 + (index->jumps && balanced_is_sample(s, i) ? index->levels : top);
    }
    TRY(batch_scan(s->batch, s->trace_firsts, n));
    BATCH_NEW(s->batch, s->traces, s->trace_firsts[n]);
    return PIM_OK;
}

/* Any module will do, so each takes an equal share. */
static pim_error push_through_upper_part(const list_search *s)
{
    size_t n = s->count, mark = batch_mark(s->batch);
    uint64_t *targets;
    wire_pair *replies;
    BATCH_NEW(s->batch, targets, n);
    BATCH_NEW(s->batch, replies, n);
    BATCH_PASS (s->batch, i, n, IN(s->keys), OUT(targets))
        targets[i] = s->keys[i] - !s->inclusive;
    batch_section section = STORE_QUERIES(TASK_PREDECESSOR, targets, NULL, n, replies);
    section.route = BATCH_EVENLY;
    TRY(batch_round(s->batch, &section, 1));
    BATCH_PASS (s->batch, i, n, IN(replies), OUT(s->roots))
        s->roots[i] = replies[i].value ? replies[i].value : s->index->head;
    if (!s->inclusive && s->keys[0] == 0)
        s->roots[0] = s->index->head;
    batch_rewind(s->batch, mark);
    return PIM_OK;
}

pim_error balanced_search(list_search *s)
{
    TRY(lay_out_traces(s));
    size_t mark = batch_mark(s->batch);
    BATCH_NEW(s->batch, s->roots, s->count);
    TRY(push_through_upper_part(s));
    TRY(s->index->jumps ? balanced_jump_push(s) : balanced_push_pull(s));
    batch_rewind(s->batch, mark);
    return PIM_OK;
}

/* Records where the queries are, and keeps in *going those that have not arrived. */
static pim_error settle(const list_search *s, frontier at, frontier *going)
{
    size_t n = at.count;
    bool *keep;
    batch_positions kept;
    BATCH_NEW(s->batch, keep, n);
    BATCH_PASS (s->batch, i, n, IN(at.queries), IN(at.nodes), IN(s->trace_firsts), OUT(s->traces),
                OUT(keep), BRANCHES(0.25)) {
        search_record(s, at.queries[i], at.nodes[i]);
        keep[i] = pointer_level(at.nodes[i]) > 0;
    }
    TRY(batch_pack(s->batch, keep, n, &kept));
    size_t left = going->count = kept.count;
    BATCH_PASS (s->batch, i, left, IN(kept.at), IN_ALL(at.queries, n), IN_ALL(at.nodes, n),
                OUT(going->queries), OUT(going->nodes)) {
        going->queries[i] = at.queries[kept.at[i]];
        going->nodes[i] = at.nodes[kept.at[i]];
    }
    return PIM_OK;
}

pim_error balanced_chase(const list_search *s, frontier at, search_step *step)
{
    frontier going;
    BATCH_NEW(s->batch, going.queries, at.count);
    BATCH_NEW(s->batch, going.nodes, at.count);
    for (size_t mark = batch_mark(s->batch);; batch_rewind(s->batch, mark)) {
        TRY(settle(s, at, &going));
        if (going.count == 0)
            return PIM_OK;
        TRY(step(s, going, at.nodes));
        uint32_t *spare = at.queries;
        at = (frontier){going.queries, at.nodes, going.count};
        going.queries = spare;
    }
}
