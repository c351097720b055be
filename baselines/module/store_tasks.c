#include "baselines/module/store_tasks.h"

void store_set_up(const void *task, void *reply)
{
    (void)reply;
    store.layout = *(const store_layout *)task;
    store.fresh_at = store.layout.cells_at;
    table_set_up();
}

void store_report_status(const void *task, void *reply)
{
    (void)task;
    *(store_status *)reply = store.status;
}

void store_read_cell(const void *task, void *reply)
{
    heap_read(*(const uint32_t *)task, reply, CELL_BYTES);
}

void store_get(const void *task, void *reply)
{
    __dma_aligned pair_cell pair;
    bool found = table_find(*(const uint64_t *)task, &pair);
    *(get_reply *)reply = (get_reply){halves_of(found ? pair.value : 0), found};
}

/* For the checker: an update writes a value while others read its cell for the key and the chain.
 */
__asm__(".set pim_racy_store_update, 0");

void store_update(const void *task, void *reply)
{
    (void)reply;
    const wire_pair *change = task;
    __dma_aligned pair_cell pair;
    uint32_t at = table_find(change->key, &pair);
    if (at)
        cell_set_value(at, change->value);
}

/* ---- Bulk load ---- */

void store_report_fresh(const void *task, void *reply)
{
    (void)task;
    *(uint32_t *)reply = store.fresh_at;
}

void store_copy(const void *task, void *reply)
{
    (void)reply;
    const copy_task *piece = task;
    heap_write(piece->words, piece->at, piece->bytes);
}

static void adopt_table(const adopt_task *block)
{
    __dma_aligned uint32_t first[2] = {block->first_buckets[0], block->first_buckets[1]};
    heap_write(first, store.layout.buckets_at, sizeof first);
    store.status.pairs = block->pairs_in_table;
    store.status.buckets = block->buckets;
    store.bucket_mask = bucket_mask_of(block->buckets);
}

void store_adopt(const task_list *tasks)
{
    if (tasks->count == 0)
        return;
    const adopt_task *block = (const adopt_task *)task_at(tasks, 0);
    if (!block->pairs_in_table)
        table_grow(block->buckets);
    if (me() != 0)
        return;
    store.fresh_at += block->bytes;
    store.status.used_cells += block->bytes / CELL_BYTES;
    if (block->pairs_in_table)
        adopt_table(block);
}

void store_hash_nodes(const hash_task *run, uint32_t (*node_bytes)(uint32_t hash))
{
    __dma_aligned pair_cell pair;
    for (uint32_t at = run->first, left = run->count; left > 0; left--) {
        heap_read(at, &pair, offsetof(pair_cell, value));
        uint32_t hash = local_hash(pair.key, store.layout.seed);
        pair.chain = table_add(hash, at);
        heap_write(&pair.right, at + offsetof(pair_cell, right), 8);
        at += node_bytes(hash);
    }
}
