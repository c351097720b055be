/* Keeping the list of unfinished nodes through a batch of changes. */
#include "pimtree/host/change/lazy.h"

#include <string.h>

/* What a batch does to a chunk: its shadows stop at a key, or its range now ends before one.
 * A chunk stays unfinished if the first of these comes before the second. */
typedef struct note {
    unfinished_node node;
    bool ends;
} note;

const unfinished_node *lazy_find(const unfinished_list *list, pim_pointer chunk)
{
    for (size_t low = 0, high = list->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (list->nodes[middle].chunk == chunk)
            return &list->nodes[middle];
        if (list->nodes[middle].chunk < chunk)
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

static void note_pivots(const change *c, uint32_t level, note *notes)
{
    const level_keys *pivots = &c->at[level + 1];
    BATCH_PASS (c->batch, p, pivots->count, IN(pivots->keys), OUT_ALL(notes, 2 * pivots->count)) {
        uint64_t key = pivots->keys[p];
        pim_pointer old = change_chunk(c, level, level + 1, p);
        notes[2 * p] = (note){{c->inserting ? key : 0, old, level}, true};
        notes[2 * p + 1] = (note){{key, c->heirs[level][p], level}, false};
    }
}

/* A chunk that stays takes its first K shadow updates, and its shadows stop at the next. */
static pim_error find_contended(change *c, uint32_t level, batch_positions *firsts_skipped)
{
    uint32_t layer = c->tree->l1_levels, *pivots;
    size_t count = c->at[layer].count, most = c->tree->l2_threshold;
    bool *is_first;
    TRY(change_find_pivots(c, level, layer, &pivots));
    BATCH_NEW(c->batch, is_first, count);
    BATCH_PASS (c->batch, i, count, IN(pivots), OUT(is_first)) {
        pim_pointer chunk = change_chunk(c, level, layer, i);
        is_first[i] = i >= most && pivots[i] == NO_PIVOT &&
                      change_chunk(c, level, layer, i - most) == chunk &&
                      (i == most || change_chunk(c, level, layer, i - most - 1) != chunk);
    }
    return batch_pack(c->batch, is_first, count, firsts_skipped);
}

static pim_error note_contended(change *c, uint32_t level, batch_positions skipped, note *notes)
{
    const tree *t = c->tree;
    BATCH_PASS (c->batch, i, skipped.count, OUT(notes))
        notes[i] = (note){{c->at[t->l1_levels].keys[skipped.at[i]],
                           change_chunk(c, level, t->l1_levels, skipped.at[i]), level},
                          false};
    for (uint32_t layer = t->l1_levels; layer < level; layer++) {
        task_group *trims;
        PLAN(trims, &c->commit, TASK_TRIM_LAZY, .count = skipped.count);
        BATCH_PASS (c->batch, i, skipped.count, IN(notes), OUT((key_task *)trims->tasks)) {
            const unfinished_node *node = &notes[i].node;
            ((key_task *)trims->tasks)[i] =
                key_task_of(set_of(t, node->chunk, level, layer), node->frontier);
            trims->modules[i] = module_of(t, node->chunk);
        }
    }
    return PIM_OK;
}

static bool fold_notes(const note *notes, const uint32_t *order, size_t count,
                       unfinished_node *folded)
{
    const unfinished_node *least[2] = {NULL, NULL}; /* by `ends` */
    for (size_t i = 0; i < count; i++) {
        const note *n = &notes[order[i]];
        if (!least[n->ends] || n->node.frontier < least[n->ends]->frontier)
            least[n->ends] = &n->node;
    }
    if (!least[false])
        return false;
    *folded = *least[false];
    return !least[true] || folded->frontier < least[true]->frontier;
}

static pim_error settle(change *c, const note *notes, size_t count)
{
    uint64_t *chunks;
    distinct_keys distinct;
    unfinished_node *folded;
    bool *stays;
    batch_positions kept;
    BATCH_NEW(c->batch, chunks, count);
    BATCH_PASS (c->batch, i, count, IN(notes), OUT(chunks))
        chunks[i] = notes[i].node.chunk;
    TRY(batch_distinct(c->batch, chunks, count, &distinct));
    BATCH_NEW(c->batch, folded, distinct.count);
    BATCH_NEW(c->batch, stays, distinct.count);
    BATCH_PASS (c->batch, k, distinct.count, IN_RANDOM(notes, count), OUT(folded), BRANCHES(1))
        stays[k] = fold_notes(notes, distinct.order + distinct.starts[k],
                              distinct.starts[k + 1] - distinct.starts[k], &folded[k]);
    TRY(batch_pack(c->batch, stays, distinct.count, &kept));
    BATCH_NEW(c->batch, c->unfinished.nodes, kept.count);
    c->unfinished.count = kept.count;
    BATCH_PASS (c->batch, i, kept.count, IN(kept.at), OUT(c->unfinished.nodes))
        c->unfinished.nodes[i] = folded[kept.at[i]];
    return PIM_OK;
}

pim_error lazy_plan(change *c)
{
    const tree *t = c->tree;
    if (!t->is_lazy)
        return PIM_OK;
    batch_positions skipped[MAX_LEVELS];
    size_t count = t->unfinished.count;
    for (uint32_t level = t->l1_levels + 1; level < t->levels; level++) {
        TRY(find_contended(c, level, &skipped[level]));
        count += 2 * c->at[level + 1].count + skipped[level].count;
    }
    note *notes;
    BATCH_NEW(c->batch, notes, count);
    BATCH_PASS (c->batch, i, t->unfinished.count, IN(t->unfinished.nodes), OUT(notes))
        notes[i] = (note){t->unfinished.nodes[i], false};
    note *next = notes + t->unfinished.count;
    for (uint32_t level = t->l1_levels + 1; level < t->levels; level++) {
        note_pivots(c, level, next);
        next += 2 * c->at[level + 1].count;
        TRY(note_contended(c, level, skipped[level], next));
        next += skipped[level].count;
    }
    return settle(c, notes, count);
}

pim_error lazy_copy(const change *c, unfinished_list *copy)
{
    size_t bytes = c->unfinished.count * sizeof *copy->nodes;
    *copy = (unfinished_list){NULL, c->unfinished.count};
    if (bytes == 0)
        return PIM_OK;
    if (!(copy->nodes = pim_allocate(c->tree->setting.allocator, bytes)))
        return FAIL(batch_why(c->batch), PIM_ERROR_HOST_MEMORY,
                    "out of host memory for %zu unfinished nodes", copy->count);
    memcpy(copy->nodes, c->unfinished.nodes, bytes);
    return PIM_OK;
}
