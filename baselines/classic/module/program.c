/* The PIM program of the classic range baseline. */
#include "baselines/classic/module/skip_list.h"
#include "baselines/module/store_tasks.h"

classic_state list;

static void set_up(const void *task, void *reply)
{
    store_set_up(task, reply);
    uint32_t head = store.layout.cells_at;
    __dma_aligned pair_cell node = {.right = head + CELL_BYTES};
    __dma_aligned tower_link nowhere = {0, 0};
    heap_write(&node, head, sizeof node);
    for (uint32_t level = 0; level < CLASSIC_LEVELS; level++) {
        heap_write(&nowhere, node.right + level * sizeof nowhere, sizeof nowhere);
        list.last[level] = head;
    }
    store.fresh_at = head + classic_node_bytes(CLASSIC_LEVELS);
}

static void report_status(const void *task, void *reply)
{
    store.status.used_cells =
        (store.fresh_at - store.layout.cells_at + CELL_BYTES - 1) / CELL_BYTES;
    store_report_status(task, reply);
}

static void report_state(const void *task, task_stream *stream)
{
    (void)task;
    list.fresh_at = store.fresh_at;
    task_emit(stream, (const uint32_t *)&list, sizeof list / sizeof(uint32_t));
}

/* ---- Bulk load ---- */

static void append(const void *task, void *reply)
{
    (void)reply;
    const append_task *run = task;
    skip_list_set_right(list.last[run->level], run->level, run->first);
    skip_list_set_left(run->first, run->level, list.last[run->level]);
    list.last[run->level] = run->last;
}

static void hash_nodes(const void *task, void *reply)
{
    (void)reply;
    store_hash_nodes(task, classic_bytes_for);
}

static const task_handler handlers[] = {
    [TASK_SET_UP] = {.each = set_up},
    [TASK_STATUS] = {.each = report_status},
    [TASK_STATE] = {.stream = report_state},
    [TASK_READ] = {.each = store_read_cell},
    [TASK_GET] = {.each = store_get},
    [TASK_UPDATE] = {.each = store_update},
    [TASK_PREDECESSOR] = {.each = skip_list_predecessor},
    [TASK_SCAN] = {.stream = skip_list_scan},
    [TASK_RANGE_DELETE] = {.whole = skip_list_delete},
    [TASK_RANGE_INSERT] = {.whole = skip_list_insert},
    [TASK_FRESH] = {.each = store_report_fresh},
    [TASK_COPY] = {.each = store_copy},
    [TASK_ADOPT] = {.whole = store_adopt},
    [TASK_APPEND] = {.each = append},
    [TASK_HASH] = {.each = hash_nodes},
};

int main(void)
{
    tasks_serve(handlers);
    return 0;
}
