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
    *c = (change){.tree = t,
                  .batch = b,
                  .inserting = inserting,
                  .unfinished = t->unfinished,
                  .prepare = {.batch = b},
                  .commit = {.batch = b}};
    BATCH_NEW(b, c->needed_words, t->modules);
    BATCH_NEW(b, c->freed_words, t->modules);
    memset(c->needed_words, 0, t->modules * sizeof *c->needed_words);
    memset(c->freed_words, 0, t->modules * sizeof *c->freed_words);
    return plan_status(&c->prepare, &c->statuses);
}

pim_error change_number_entries(change *c, uint32_t layer, const batch_stream *streams,
                                size_t count, uint32_t **starts)
{
    BATCH_NEW(c->batch, *starts, count + 1);
    BATCH_PASS (c->batch, i, count, IN(streams), OUT(*starts))
        (*starts)[i] = (uint32_t)(streams[i].count / entry_words_at(layer));
    return batch_scan(c->batch, *starts, count);
}

pim_error change_plan_moves(change *c, uint32_t layer, const task_group *fetched,
                            task_group **moves, uint32_t **starts)
{
    TRY(change_number_entries(c, layer, fetched->replies, fetched->count, starts));
    size_t count = (*starts)[fetched->count];
    PLAN(*moves, &c->commit, layer == 0 ? TASK_MOVE_KEYS : TASK_MOVE_LINKS, .count = count);
    return PIM_OK;
}

pim_error change_account(change *c, uint64_t *totals, const task_group *group,
                         const uint32_t *weights, uint32_t words)
{
    if (group->count == 0)
        return PIM_OK;
    size_t mark = batch_mark(c->batch);
    uint64_t *sums;
    BATCH_NEW(c->batch, sums, c->tree->modules);
    TRY(batch_tally(c->batch, group->modules, weights, group->count, sums));
    for (size_t module = 0; module < c->tree->modules; module++)
        totals[module] += sums[module] * words;
    batch_rewind(c->batch, mark);
    return PIM_OK;
}

static pim_error plan_claims(change *c)
{
    const tree *t = c->tree;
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
            return FAIL(batch_why(c->batch), PIM_ERROR_MODULE_MEMORY,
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
    pim_release(c->tree->setting.allocator, error ? kept.nodes : c->tree->unfinished.nodes);
    TRY(error);
    size_t in_l3 = c->at[c->tree->levels].count;
    c->tree->l3_entries = c->inserting ? c->tree->l3_entries + in_l3 : c->tree->l3_entries - in_l3;
    c->tree->unfinished = kept;
    return PIM_OK;
}
