/* The update rounds of lazy shadows. One pass walks down from each unfinished node to the lowest L2
 * chunk at its frontier, and appends to its shadows what it met on the way: O(B) entries a node. */
#include "pimtree/host/change/lazy.h"

typedef struct walk {
    pim_pointer chunk;
    bool has_more; /* some entry lies past the chunk, and the least is `next_frontier` */
    uint64_t next_frontier;
} walk;

/* Above the lowest layer it takes two entries: the one to follow, and the one after it. */
static pim_error read_layer(change *c, const walk *walks, uint32_t layer, task_group **reads)
{
    const tree *t = c->tree;
    round_plan plan = {.batch = c->batch};
    PLAN(*reads, &plan, TASK_READ_RANGE, .count = t->unfinished.count);
    range_task *tasks = (*reads)->tasks;
    BATCH_PASS (c->batch, i, t->unfinished.count, OUT(tasks)) {
        const unfinished_node *node = &t->unfinished.nodes[i];
        tasks[i] = range_task_of(set_of(t, walks[i].chunk, layer, layer), node->frontier,
                                 UINT64_MAX, layer > t->l1_levels ? 2 : READ_NO_LIMIT);
        (*reads)->modules[i] = node->level >= layer ? module_of(t, walks[i].chunk) : BATCH_NOWHERE;
    }
    TRY(plan_run(&plan));
    BATCH_PASS (c->batch, i, t->unfinished.count, IN((*reads)->modules))
        if ((*reads)->modules[i] == BATCH_NOWHERE)
            ((batch_stream *)(*reads)->replies)[i] = (batch_stream){0};
    return PIM_OK;
}

static pim_error append_layer(change *c, uint32_t layer, const task_group *reads)
{
    const tree *t = c->tree;
    const batch_stream *streams = reads->replies;
    task_group *moves;
    uint32_t *starts;
    TRY(change_plan_moves(c, layer, reads, &moves, &starts));
    BATCH_SEGMENTS (c->batch, at, starts, reads->count, PUTS_ENTRIES(moves, layer),
                    SCATTERS(change_streams_for_each(reads, moves))) {
        const unfinished_node *node = &t->unfinished.nodes[at.run];
        for (size_t i = at.begin; i < at.end; i++) {
            const uint32_t *entry = streams[at.run].words + (i - starts[at.run]) * LINK_WORDS;
            bool is_past = layer > t->l1_levels && i > starts[at.run];
            change_put_entry(t, moves, i, node->chunk, node->level, layer, entry);
            if (layer == node->level || is_past || entry_key(entry) < node->frontier)
                moves->modules[i] = BATCH_NOWHERE;
        }
    }
    return change_account(c, c->needed_words, moves, NULL, BLOCK_WORDS);
}

static void step_down(batch *b, walk *walks, const task_group *reads)
{
    BATCH_PASS (b, i, reads->count, OUT(walks), SCATTERS(1)) {
        batch_stream read = ((const batch_stream *)reads->replies)[i];
        if (read.count > 0)
            walks[i].chunk = read.words[KEY_WORDS];
        if (read.count > LINK_WORDS)
            walks[i] = (walk){walks[i].chunk, true, entry_key(read.words + LINK_WORDS)};
    }
}

static pim_error advance_frontiers(change *c, const walk *walks)
{
    const unfinished_list *before = &c->tree->unfinished;
    bool *stays;
    batch_positions kept;
    BATCH_NEW(c->batch, stays, before->count);
    BATCH_PASS (c->batch, i, before->count, IN(walks), OUT(stays))
        stays[i] = walks[i].has_more;
    TRY(batch_pack(c->batch, stays, before->count, &kept));
    BATCH_NEW(c->batch, c->unfinished.nodes, kept.count);
    c->unfinished.count = kept.count;
    BATCH_PASS (c->batch, i, kept.count, OUT(c->unfinished.nodes)) {
        c->unfinished.nodes[i] = before->nodes[kept.at[i]];
        c->unfinished.nodes[i].frontier = walks[kept.at[i]].next_frontier;
    }
    return PIM_OK;
}

static pim_error update_once(tree *t, batch *b)
{
    change c;
    walk *walks;
    TRY(change_begin(&c, t, b, true));
    BATCH_NEW(b, walks, t->unfinished.count);
    BATCH_PASS (b, i, t->unfinished.count, IN(t->unfinished.nodes), OUT(walks))
        walks[i] = (walk){.chunk = t->unfinished.nodes[i].chunk};
    for (uint32_t layer = t->levels; layer-- > t->l1_levels;) {
        task_group *reads;
        TRY(read_layer(&c, walks, layer, &reads));
        TRY(append_layer(&c, layer, reads));
        if (layer > t->l1_levels)
            step_down(b, walks, reads);
    }
    TRY(advance_frontiers(&c, walks));
    TRY(plan_run(&c.prepare));
    return change_commit(&c);
}

pim_error lazy_catch_up(tree *t, batch *b)
{
    size_t enough = (size_t)t->modules * t->module_bits, mark = batch_mark(b);
    pim_error error = PIM_OK;
    for (; error == PIM_OK && t->unfinished.count > 0 && t->unfinished.count >= enough;
         batch_rewind(b, mark))
        error = update_once(t, b);
    return error == PIM_ERROR_HOST_MEMORY || error == PIM_ERROR_MODULE_MEMORY ? PIM_OK : error;
}
