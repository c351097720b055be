/* The end of a bulk load, on the local skip list. */
#include "baselines/module/local_list.h"

/* The last cell on `level`, or 0 if it has none. */
static uint32_t last_on(uint32_t level)
{
    __dma_aligned cell node;
    uint32_t at = 0;
    for (uint32_t on = LIST_LEVELS - 1;; on--) {
        for (uint32_t next = at ? at : store.head[on].right; next;) {
            heap_read(at = next, &node, sizeof node);
            next = on ? node.express.right : node.pair.right;
        }
        if (on == level)
            return at;
        at = at ? node.express.down : 0;
    }
}

/* The levels above are still as they were, so they lead to the old end of this one. */
static void append(const void *task, void *reply)
{
    (void)reply;
    const append_task *run = task;
    uint32_t last = last_on(run->level);
    __dma_aligned cell node;
    if (last)
        heap_read(last, &node, sizeof node);
    if (last && run->level == 0) {
        node.pair.right = run->first;
    } else {
        express_cell *before = last ? &node.express : &store.head[run->level];
        before->right = run->first;
        before->right_key = whole_of(run->first_key);
    }
    if (last)
        heap_write(&node, last, sizeof node);
}

void list_append(const task_list *tasks)
{
    if (me() == 0)
        tasks_run(tasks, 0, tasks->count, append);
}
