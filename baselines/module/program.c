/* The PIM program of range partitioning and of the PIM-balanced skip list. */
#include "baselines/module/local_list.h"
#include "baselines/module/store_tasks.h"

/* ---- For both ---- */

static void set_up(const void *task, void *reply)
{
    store_set_up(task, reply);
    for (uint32_t level = 0; level < LIST_LEVELS; level++)
        store.head[level].right_key = UINT64_MAX;
}

static void report_state(const void *task, task_stream *stream)
{
    (void)task;
    task_emit(stream, (const uint32_t *)&store, sizeof store / sizeof(uint32_t));
}

static void run_share(const task_list *tasks, void (*each)(const void *task, void *reply))
{
    tasks_run(tasks, tasks_share(tasks, me()), tasks_share(tasks, me() + 1), each);
}

/* ---- Range partitioning ---- */

static void range_insert(const task_list *tasks)
{
    table_grow(store.status.pairs + tasks->count);
    list_insert(tasks, true);
}

static void unhash(const void *task, void *reply)
{
    (void)reply;
    table_remove(*(const uint64_t *)task);
}

/* A pair's two links share a word, so the table and the list take turns to change it. */
static void range_delete(const task_list *tasks)
{
    run_share(tasks, unhash);
    tasks_barrier();
    list_delete(tasks);
}

static void hash_nodes(const void *task, void *reply)
{
    (void)reply;
    store_hash_nodes(task, local_node_bytes);
}

/* ---- The PIM-balanced skip list ---- */

static void upper_insert(const task_list *tasks)
{
    list_insert(tasks, false);
}

static void push(const void *task, void *reply)
{
    const push_task *query = task;
    __dma_aligned lower_node node;
    heap_read(query->at & ~PUSH_INCLUSIVE, &node, sizeof node);
    *(pim_pointer *)reply = lower_next(&node, whole_of(query->key), query->at & PUSH_INCLUSIVE);
}

static void write_node(const void *task, void *reply)
{
    (void)reply;
    const node_task *write = task;
    heap_write(&write->node, (uint32_t)write->at, sizeof write->node);
}

static void link_node(const void *task, void *reply)
{
    (void)reply;
    const link_task *link = task;
    heap_write(link, (uint32_t)link->at, offsetof(lower_node, down));
}

static void free_node(const void *task, void *reply)
{
    (void)reply;
    cell_free(*(const uint32_t *)task);
}

static void insert_datum(const void *task, void *reply)
{
    (void)reply;
    const data_task *data = task;
    uint32_t at = (uint32_t)data->at;
    uint32_t chain = table_add(local_hash(data->pair.key, store.layout.seed), at);
    __dma_aligned pair_cell pair = {data->pair.key, 0, chain, data->pair.value};
    heap_write(&pair, at, sizeof pair);
}

static void insert_data(const task_list *tasks)
{
    table_grow(store.status.pairs + tasks->count);
    run_share(tasks, insert_datum);
}

/* The host sends only keys that are present. */
static void delete_datum(const void *task, void *reply)
{
    (void)reply;
    cell_free(table_remove(*(const uint64_t *)task));
}

static const task_handler handlers[] = {
    [TASK_SET_UP] = {.each = set_up},
    [TASK_STATUS] = {.each = store_report_status},
    [TASK_STATE] = {.stream = report_state},
    [TASK_READ] = {.each = store_read_cell},
    [TASK_GET] = {.each = store_get},
    [TASK_UPDATE] = {.each = store_update},
    [TASK_PREDECESSOR] = {.each = list_predecessor},
    [TASK_SCAN] = {.stream = list_scan},
    [TASK_RANGE_INSERT] = {.whole = range_insert},
    [TASK_RANGE_DELETE] = {.whole = range_delete},
    [TASK_UPPER_INSERT] = {.whole = upper_insert},
    [TASK_UPPER_DELETE] = {.whole = list_delete},
    [TASK_PUSH] = {.each = push},
    [TASK_RELEASE] = {.whole = cells_release},
    [TASK_RESERVE] = {.each = cells_reserve},
    [TASK_KEEP] = {.whole = cells_keep},
    [TASK_WRITE_NODE] = {.each = write_node},
    [TASK_LINK_NODE] = {.each = link_node},
    [TASK_FREE_NODE] = {.each = free_node},
    [TASK_INSERT_DATA] = {.whole = insert_data},
    [TASK_DELETE_DATA] = {.each = delete_datum},
    [TASK_FRESH] = {.each = store_report_fresh},
    [TASK_COPY] = {.each = store_copy},
    [TASK_ADOPT] = {.whole = store_adopt},
    [TASK_APPEND] = {.whole = list_append},
    [TASK_HASH] = {.each = hash_nodes},
};

int main(void)
{
    tasks_serve(handlers);
    return 0;
}
