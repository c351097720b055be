/* Queries on the skip list. */
#include "baselines/classic/module/skip_list.h"

/* Every search starts on the top level, and a step reads three words: the address of the tower,
 * the pointer in it, and the next node's key. */
uint32_t skip_list_search(uint64_t key, tower_link *around, uint32_t height)
{
    uint32_t node = store.layout.cells_at;
    for (uint32_t level = CLASSIC_LEVELS; level-- > 0;) {
        uint32_t next;
        while ((next = right_of(node, level)) && key_of(next) <= key)
            node = next;
        if (level < height)
            around[level] = (tower_link){next, node};
    }
    return node;
}

void skip_list_predecessor(const void *task, void *reply)
{
    uint32_t node = skip_list_search(*(const uint64_t *)task, NULL, 0);
    bool found = node != store.layout.cells_at;
    *(wire_pair *)reply =
        found ? (wire_pair){key_of(node), value_of(node)} : (wire_pair){UINT64_MAX, 0};
}

void skip_list_scan(const void *task, task_stream *stream)
{
    const scan_task scan = *(const scan_task *)task;
    uint32_t node = scan.left ? skip_list_search(scan.left - 1, NULL, 0) : store.layout.cells_at;
    for (uint64_t wanted = scan.limit; wanted && (node = right_of(node, 0)); wanted--) {
        uint64_t key = key_of(node);
        if (key > scan.right)
            break;
        emit_pair(stream, key, value_of(node));
    }
}
