/* The last stage of INSERT and DELETE: the account of module memory, and the commit. */
#include "pimtree/host/change/change.h"

#include <string.h>

#include "pimtree/host/change/lazy.h"

enum {
    /* Each tasklet may hold a spare block, and two more while it copies a chain. */
    WORKING_BLOCKS = 3 * MODULE_TASKLETS,
    /* Merging chunks takes memory too, so insertions leave this share of a module to deletions. */
    DELETION_SHARE = 32
};

pim_error change_begin(change *c, tree *t, batch *b, bool inserting)
{
    *c = (change){.t = t,
                  .b = b,
                  .inserting = inserting,
                  .unfinished = t->unfinished,
                  .prepare = {.b = b},
                  .commit = {.b = b}};
    BATCH_NEW(b, c->needed_words, t->modules);
    BATCH_NEW(b, c->freed_words, t->modules);
    memset(c->needed_words, 0, t->modules * sizeof *c->needed_words);
    memset(c->freed_words, 0, t->modules * sizeof *c->freed_words);
    return plan_status(&c->prepare, &c->statuses);
}

pim_error change_number_entries(change *c, uint32_t layer, const batch_stream *streams,
                                size_t count, uint32_t **starts)
{
    BATCH_NEW(c->b, *starts, count + 1);
    BATCH_COUNT(c->b, count, READS(streams, count));
    PARALLEL_FOR (i, count)
        (*starts)[i] = (uint32_t)(streams[i].count / entry_words_at(layer));
    return batch_scan(c->b, *starts, count);
}

pim_error change_plan_moves(change *c, uint32_t layer, const task_group *fetched,
                            task_group **moves, uint32_t **starts)
{
    TRY(change_number_entries(c, layer, fetched->replies, fetched->count, starts));
    size_t count = (*starts)[fetched->count];
    PLAN(*moves, &c->commit, layer == 0 ? TASK_MOVE_KEYS : TASK_MOVE_LINKS, .count = count);
    /* The caller's pass: it reads as many words, scattered over the streams, as it writes. */
    BATCH_COUNT(c->b, 2 * count,
                WRITES((uint32_t *)(*moves)->tasks, count * (1 + entry_words_at(layer))),
                WRITES((*moves)->modules, count));
    return PIM_OK;
}

pim_error change_account(change *c, uint64_t *totals, const task_group *group,
                         const uint32_t *weights, uint32_t words)
{
    if (group->count == 0)
        return PIM_OK;
    size_t mark = batch_mark(c->b);
    uint64_t *sums;
    BATCH_NEW(c->b, sums, c->t->modules);
    TRY(batch_tally(c->b, group->modules, weights, group->count, sums));
    for (size_t module = 0; module < c->t->modules; module++)
        totals[module] += sums[module] * words;
    batch_rewind(c->b, mark);
    return PIM_OK;
}

static pim_error plan_claims(change *c)
{
    const tree *t = c->t;
    const task_group *reserved = c->prepare.groups[TASK_RESERVE];
    for (; reserved; reserved = reserved->next)
        TRY(change_account(c, c->needed_words, reserved, NULL, BLOCK_WORDS));
    task_group *claims;
    PLAN(claims, &c->commit, TASK_COMMIT, .count = t->modules);
    uint64_t kept = t->format.max_blocks / DELETION_SHARE;
    for (uint32_t module = 0; module < t->modules; module++) {
        uint64_t needed =
            (c->needed_words[module] + BLOCK_WORDS - 1) / BLOCK_WORDS + WORKING_BLOCKS;
        uint64_t room = c->statuses[module].free_blocks + c->freed_words[module] / BLOCK_WORDS;
        if (c->needed_words[module] > 0 && needed + (c->inserting ? kept : 0) > room)
            return FAIL(batch_why(c->b), PIM_ERROR_MODULE_MEMORY,
                        "the MRAM of module %u is full: the batch may need %llu bytes there, and "
                        "%llu are free",
                        module,
                        (unsigned long long)(needed + (c->inserting ? kept : 0)) * BLOCK_BYTES,
                        (unsigned long long)room * BLOCK_BYTES);
        ((uint32_t *)claims->tasks)[module] =
            room > needed + kept ? (uint32_t)(room - needed - kept) : 0;
        claims->modules[module] = (uint16_t)module;
    }
    return PIM_OK;
}

pim_error change_commit(change *c)
{
    TRY(plan_claims(c));
    unfinished_list kept;
    TRY(lazy_copy(c, &kept));
    pim_error error = plan_run(&c->commit);
    pim_release(c->t->setting.allocator, error ? kept.nodes : c->t->unfinished.nodes);
    TRY(error);
    size_t in_l3 = c->at[c->t->levels].count;
    c->t->l3_entries = c->inserting ? c->t->l3_entries + in_l3 : c->t->l3_entries - in_l3;
    c->t->unfinished = kept;
    return PIM_OK;
}
