/* Queries on the local skip list. */
#include "baselines/module/local_list.h"

static bool leads_to(const express_cell *node, uint64_t key)
{
    return node->right_key <= key && node->right;
}

/* Where the bottom level is entered: no later than the predecessor of `key`, if it has one. */
static uint32_t descend(uint64_t key)
{
    uint32_t level = LIST_LEVELS - 1;
    while (level && !leads_to(&store.head[level], key))
        level--;
    uint32_t at = store.head[level].right;
    while (level) {
        __dma_aligned express_cell node;
        heap_read(at, &node, sizeof node);
        if (leads_to(&node, key)) {
            at = node.right;
        } else {
            at = node.down;
            level--;
        }
    }
    return at;
}

void list_predecessor(const void *task, void *reply)
{
    uint64_t key = *(const uint64_t *)task;
    wire_pair best = {UINT64_MAX, 0};
    __dma_aligned pair_cell pair;
    for (uint32_t at = descend(key); at; at = pair.right) {
        heap_read(at, &pair, sizeof pair);
        if (pair.key > key)
            break;
        best = (wire_pair){pair.key, pair.value};
    }
    *(wire_pair *)reply = best;
}

void list_scan(const void *task, task_stream *stream)
{
    const scan_task scan = *(const scan_task *)task;
    uint64_t wanted = scan.limit;
    __dma_aligned pair_cell pair;
    for (uint32_t at = descend(scan.left); at && wanted; at = pair.right) {
        heap_read(at, &pair, sizeof pair);
        if (pair.key > scan.right)
            break;
        if (pair.key < scan.left)
            continue;
        emit_pair(stream, pair.key, pair.value);
        wanted--;
    }
}
