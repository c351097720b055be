#include "pimtree/host/check/snapshot.h"

#include <string.h>

#include "pimtree/host/plan.h"

enum { MAX_SET_DEPTH = 16 };

static pim_error gather(snapshot *copy, bool buckets, uint32_t offset)
{
    pim_machine *machine = copy->tree->setting.machine;
    void **to;
    size_t *bytes;
    pim_symbol heap;
    BATCH_NEW(copy->batch, to, copy->tree->modules);
    BATCH_NEW(copy->batch, bytes, copy->tree->modules);
    for (size_t module = 0; module < copy->tree->modules; module++) {
        module_snapshot *m = &copy->modules[module];
        to[module] = buckets ? m->buckets : m->blocks;
        bytes[module] = (buckets ? m->bucket_room : m->block_count) * BLOCK_BYTES;
    }
    pim_error error = PIM_Symbol(machine, PIM_MRAM_HEAP, &heap);
    if (error == PIM_OK)
        error = PIM_Gather(machine, to, bytes, heap.address + offset);
    return error ? FAIL(batch_why(copy->batch), error, "%s", PIM_Message(machine)) : PIM_OK;
}

static pim_error allocate_module(snapshot *copy, uint32_t module, uint32_t bucket_room)
{
    module_snapshot *m = &copy->modules[module];
    const format_task *format = &copy->tree->format;
    if (m->pool.untouched < format->begin ||
        m->pool.untouched + (uint64_t)m->status.buckets * BLOCK_BYTES > format->end)
        return CORRUPT(copy, "module %u: its pool and its hash table overlap", module);
    m->block_count = (m->pool.untouched - format->begin) / BLOCK_BYTES;
    m->bucket_room = bucket_room;
    BATCH_NEW(copy->batch, m->blocks, m->block_count);
    BATCH_NEW(copy->batch, m->buckets, bucket_room);
    BATCH_NEW(copy->batch, m->reached, m->block_count);
    memset(m->reached, 0, m->block_count);
    return PIM_OK;
}

pim_error snapshot_take(const tree *t, batch *b, snapshot *copy)
{
    round_plan plan = {.batch = b};
    const module_status *statuses;
    void *pools;
    TRY(plan_status(&plan, &statuses));
    TRY(plan_for_each_module(&plan, TASK_INSPECT, &pools));
    TRY(plan_run(&plan));
    *copy = (snapshot){t, b, NULL};
    BATCH_NEW(b, copy->modules, t->modules);
    uint32_t most_buckets = 0;
    for (uint32_t module = 0; module < t->modules; module++) {
        copy->modules[module] = (module_snapshot){.status = statuses[module],
                                                  .pool = ((pool_inspection *)pools)[module]};
        if (statuses[module].buckets > most_buckets)
            most_buckets = statuses[module].buckets;
    }
    for (uint32_t module = 0; module < t->modules; module++)
        TRY(allocate_module(copy, module, most_buckets));
    TRY(gather(copy, false, t->format.begin));
    return gather(copy, true, t->format.end - most_buckets * BLOCK_BYTES);
}

pim_error snapshot_list(const snapshot *copy, uint32_t entry_words, bool for_all, entry_list *list)
{
    size_t blocks = 0;
    for (const module_snapshot *m = copy->modules; m < copy->modules + copy->tree->modules; m++)
        blocks = for_all                   ? blocks + m->block_count
                 : m->block_count > blocks ? m->block_count
                                           : blocks;
    *list = (entry_list){.entry_words = entry_words};
    BATCH_NEW(copy->batch, list->words, (blocks + 1) * BLOCK_WORDS);
    return PIM_OK;
}

static pim_error reach(snapshot *copy, uint32_t module, uint32_t at, const block **found)
{
    module_snapshot *m = &copy->modules[module];
    uint32_t offset = at - copy->tree->format.begin, number = offset / BLOCK_BYTES;
    if (offset % BLOCK_BYTES != 0 || number >= m->block_count)
        return CORRUPT(copy, "module %u: a link to %#x, which is no block", module, at);
    if (m->reached[number])
        return CORRUPT(copy, "module %u: two links to block %u", module, number);
    m->reached[number] = true;
    *found = &m->blocks[number];
    return PIM_OK;
}

pim_error snapshot_block(snapshot *copy, uint32_t module, uint32_t at, block_use use,
                         const block **found)
{
    copy->modules[module].used[use]++;
    return reach(copy, module, at, found);
}

static pim_error check_fill(snapshot *copy, uint32_t module, const block *b, bool is_first,
                            uint32_t entry_words)
{
    uint32_t used = b->header.used_words;
    if (used > BLOCK_WORDS || used % entry_words != 0 || (b->header.next && used < BLOCK_WORDS) ||
        (used == 0 && !is_first))
        return CORRUPT(copy, "module %u: a block of a chain holds %u words", module, used);
    return PIM_OK;
}

pim_error snapshot_read_chain(snapshot *copy, uint32_t module, const block *first, block_use use,
                              entry_list *list)
{
    uint32_t width = list->entry_words;
    for (const block *b = first;;) {
        TRY(check_fill(copy, module, b, b == first, width));
        for (const uint32_t *entry = b->words; entry < b->words + b->header.used_words;
             entry += width) {
            uint32_t *to = list->words + list->count++ * width;
            if (use != USE_DATA && list->count > 1 && entry_key(to - width) >= entry_key(entry))
                return CORRUPT(copy, "module %u: key %llu is out of order", module,
                               (unsigned long long)entry_key(entry));
            memcpy(to, entry, width * sizeof *to);
        }
        if (!b->header.next)
            return PIM_OK;
        TRY(snapshot_block(copy, module, b->header.next, use, &b));
    }
}

/* `leaf_depth` starts at -1, and the first leaf sets it for the others. */
static pim_error read_node(snapshot *copy, uint32_t module, uint32_t at, block_use use,
                           entry_list *list, int depth, int *leaf_depth)
{
    const block *first;
    TRY(snapshot_block(copy, module, at, use, &first));
    if (depth > MAX_SET_DEPTH ||
        (*leaf_depth >= 0 && (depth == *leaf_depth) == first->header.inner))
        return CORRUPT(copy, "module %u: the leaves of a B+-tree differ in depth", module);
    if (!first->header.inner) {
        *leaf_depth = depth;
        return snapshot_read_chain(copy, module, first, use, list);
    }
    for (const block *b = first;;) {
        TRY(check_fill(copy, module, b, false, LINK_WORDS));
        for (const uint32_t *entry = b->words; entry < b->words + b->header.used_words;
             entry += LINK_WORDS) {
            size_t before = list->count;
            TRY(read_node(copy, module, entry[KEY_WORDS], use, list, depth + 1, leaf_depth));
            if (list->count == before ||
                entry_key(list->words + before * list->entry_words) != entry_key(entry))
                return CORRUPT(copy, "module %u: key %llu of a B+-tree is not its child's least",
                               module, (unsigned long long)entry_key(entry));
        }
        if (!b->header.next)
            return PIM_OK;
        TRY(snapshot_block(copy, module, b->header.next, use, &b));
    }
}

pim_error snapshot_read_set(snapshot *copy, uint32_t module, uint32_t root, block_use use,
                            entry_list *list)
{
    int leaf_depth = -1;
    return read_node(copy, module, root, use, list, 0, &leaf_depth);
}

pim_error snapshot_check_blocks(snapshot *copy, uint32_t module)
{
    const module_snapshot *m = &copy->modules[module];
    const format_task *format = &copy->tree->format;
    const block *b;
    size_t listed = 0;
    for (uint32_t at = m->pool.first_free; at; at = b->header.next, listed++)
        TRY(reach(copy, module, at, &b));
    for (size_t tasklet = 0; tasklet < MODULE_TASKLETS; tasklet++)
        if (m->pool.spares[tasklet])
            TRY(reach(copy, module, m->pool.spares[tasklet], &b));
    const bool *leaked = memchr(m->reached, false, m->block_count);
    if (leaked)
        return CORRUPT(copy, "module %u: block %td has leaked", module, leaked - m->reached);
    size_t ceiling = (format->end - format->begin) / BLOCK_BYTES - m->status.buckets;
    ceiling = ceiling < format->max_blocks ? ceiling : format->max_blocks;
    if (m->status.free_blocks != listed + ceiling - m->block_count ||
        memcmp(m->used, m->status.blocks, sizeof m->used) != 0)
        return CORRUPT(copy, "module %u: its counts of blocks are wrong", module);
    return PIM_OK;
}
