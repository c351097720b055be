/* This module's replica of L3: a B+-tree that all tasklets change at once, as in PALM (Sewall et
 * al.). Each leaf belongs to one tasklet. One leaf in some 24 then needs a repair, and tasklet 0
 * does those while the others wait. */
#include "pimtree/module/handlers.h"
#include "pimtree/module/set.h"

enum { MOST_REPAIRS = 8 };

static struct {
    uint64_t keys[MOST_REPAIRS - 1]; /* one in each leaf to repair */
    uint32_t count;
    bool unfinished;
} repairs[NR_TASKLETS];

static bool any_unfinished;

void l3_format(void)
{
    worker *w = &workers[me()];
    w->use = USE_L3;
    header_write(pool_take(w), 0, 0, false);
}

void l3_search(const void *keys, void *replies, uint32_t count)
{
    set_search(keys, replies, 1, count, true);
}

/* Where a tasklet's edits start: past those in the leaf of the edit before its equal share. */
static __attribute__((noinline)) uint32_t share_of_leaves(worker *w, const task_list *list,
                                                          uint32_t root, uint32_t tasklet)
{
    uint32_t position = tasks_share(list, tasklet);
    if (position == 0 || position == list->count)
        return position;
    set_path path;
    set_descend(w, root, entry_key(task_at(list, position - 1)), &path);
    if (path.last_key == UINT64_MAX) /* as when keys are appended, and all go to the last leaf */
        return list->count;
    while (position < list->count && !entry_is_above(task_at(list, position), path.last_key))
        position++;
    return position;
}

static void repair_leaves(worker *w, uint32_t root)
{
    any_unfinished = false;
    for (uint32_t tasklet = 0; tasklet < NR_TASKLETS; tasklet++) {
        any_unfinished |= repairs[tasklet].unfinished;
        for (uint32_t i = 0; i < repairs[tasklet].count; i++) {
            set_path path;
            set_descend(w, root, repairs[tasklet].keys[i], &path);
            set_repair(w, &path);
        }
    }
}

void l3_edit(const task_list *list)
{
    worker *w = &workers[me()];
    __typeof__(&repairs[0]) own = &repairs[me()];
    uint32_t root = set_open(w, SET_L3);
    edits e = {.removing = list->task_bytes == KEY_WORDS * 4,
               .list = list,
               .task_words = list->task_bytes / 4};
    e.end = share_of_leaves(w, list, root, me() + 1);
    edits_start(&e, share_of_leaves(w, list, root, me()));
    tasks_barrier();
    do {
        for (own->count = 0; e.entry && own->count < MOST_REPAIRS - 1;) {
            set_path path;
            own->keys[own->count] = entry_key(e.entry);
            own->count += set_edit_leaf(w, root, &e, &path);
        }
        own->unfinished = e.entry != 0;
        tasks_barrier();
        if (me() == 0)
            repair_leaves(w, root);
        tasks_barrier();
    } while (any_unfinished);
}
