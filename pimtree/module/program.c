/* PIM-tree's one PIM program. All operations fit IRAM together, so it is loaded only once, and the
 * allocator and the hash table can keep their state in WRAM. */
#include "pimtree/module/handlers.h"

static void format(const void *task, void *reply)
{
    (void)reply;
    pool_format(task);
    table_format(((const format_task *)task)->end);
    l3_format();
}

static void status(const void *task, void *reply)
{
    (void)task;
    pool_status(reply);
    table_status(reply);
}

static void inspect(const void *task, void *reply)
{
    (void)task;
    pool_inspect(reply);
}

static void reserve(const void *task, void *reply)
{
    (void)task;
    *(uint32_t *)reply = pool_reserve();
}

static void commit(const void *task, void *reply)
{
    (void)reply;
    pool_commit(*(const uint32_t *)task);
}

static const task_handler handlers[TASK_KINDS] = {
    [TASK_FORMAT] = {.each = format},
    [TASK_STATUS] = {.each = status},
    [TASK_INSPECT] = {.each = inspect},
    [TASK_RESERVE] = {.each = reserve},
    [TASK_SEARCH_L3] = {.several = l3_search},
    [TASK_SEARCH_LINKS] = {.several = chunk_search},
    [TASK_SEARCH_KEYS] = {.several = chunk_search},
    [TASK_TRACE] = {.several = chunk_search},
    [TASK_QUAD_LINKS] = {.several = chunk_search_quads},
    [TASK_QUAD_KEYS] = {.several = chunk_search_quads},
    [TASK_CONTAINS] = {.several = table_contains},
    [TASK_GET] = {.whole = table_get_or_update},
    [TASK_FETCH] = {.several = table_fetch},
    [TASK_UPDATE] = {.whole = table_get_or_update},
    [TASK_READ_L3] = {.stream = chunk_read_range},
    [TASK_READ_RANGE] = {.stream = chunk_read_range},
    [TASK_READ_FROM] = {.stream = chunk_read_from},
    [TASK_READ_ALL] = {.stream = chunk_read_all},
    [TASK_COMMIT] = {.each = commit},
    [TASK_DROP] = {.each = chunk_drop},
    [TASK_CREATE] = {.each = chunk_create},
    [TASK_COPY_KEYS] = {.each = chunk_copy_keys},
    [TASK_TRIM] = {.each = chunk_trim},
    [TASK_TRIM_LAZY] = {.each = chunk_trim},
    [TASK_REMOVE] = {.whole = chunk_remove},
    [TASK_MOVE_KEYS] = {.whole = chunk_add},
    [TASK_MOVE_LINKS] = {.whole = chunk_add},
    [TASK_ADD_KEYS] = {.whole = chunk_add},
    [TASK_ADD_LINKS] = {.whole = chunk_add},
    [TASK_ADD_L3] = {.whole = l3_edit},
    [TASK_FILL_L3] = {.whole = l3_edit},
    [TASK_REMOVE_L3] = {.whole = l3_edit},
    [TASK_GROW_TABLE] = {.whole = table_expect},
    [TASK_PUT_DATA] = {.whole = table_put},
    [TASK_ERASE_DATA] = {.whole = table_erase},
};

int main(void)
{
    tasks_serve(handlers);
    return 0;
}
