/* The chunks of L1 and L2, and their shadows. */
#include "pimtree/module/handlers.h"
#include "pimtree/module/set.h"

/* The keys ascend, so one answer often serves the next. */
static __attribute__((noinline)) void search(const uint32_t *task, uint32_t keys, uint32_t *reply)
{
    worker *w = &workers[me()];
    uint32_t root = set_open(w, *task++), found[LINK_WORDS];
    uint64_t last_key = set_search(w, root, entry_key(task), found);
    for (;;) {
        if (w->entry_words == LINK_WORDS) {
            *reply++ = found[2];
        } else {
            *reply++ = found[0];
            *reply++ = found[1];
        }
        if (--keys == 0)
            return;
        task += KEY_WORDS;
        if (entry_is_above(task, last_key))
            last_key = set_search(w, root, entry_key(task), found);
    }
}

void chunk_search(const void *task, void *reply)
{
    search(task, 1, reply);
}

void chunk_search_quad(const void *task, void *reply)
{
    search(task, QUAD, reply);
}

void chunk_read_range(const void *task, task_stream *stream)
{
    const range_task *range = task;
    worker *w = &workers[me()];
    set_read(w, set_open(w, range->set), entry_key(range->from), entry_key(range->to), range->limit,
             stream);
}

void chunk_read_from(const void *task, task_stream *stream)
{
    const key_task *from = task;
    worker *w = &workers[me()];
    set_read(w, set_open(w, from->set), entry_key(from->key), UINT64_MAX, READ_NO_LIMIT, stream);
}

void chunk_read_all(const void *task, task_stream *stream)
{
    key_task from = {.set = *(const uint32_t *)task};
    chunk_read_from(&from, stream);
}

/* The last layer of a record is the chunk itself. */
static uint32_t use_of_layer(uint32_t layers_left)
{
    return layers_left > 1 ? USE_SHADOW : USE_L2;
}

void chunk_create(const void *task, void *reply)
{
    (void)reply;
    uint32_t set = *(const uint32_t *)task, *root;
    worker *w = &workers[me()];
    w->blocks[set_use(set)]++;
    w->out.header = (block_header){0};
    root = w->out.words;
    for (uint32_t left = set_layer(set); left > 0; left--) {
        w->use = use_of_layer(left);
        header_write(*root++ = pool_take(w), 0, 0, false);
    }
    block_write(&w->out, pool_address(set_number(set)));
}

void chunk_drop(const void *task, void *reply)
{
    (void)reply;
    uint32_t set = *(const uint32_t *)task, layers = set_layer(set);
    worker *w = &workers[me()];
    for (uint32_t left = 1; left <= layers; left++, set -= 1u << SET_NUMBER_BITS) {
        uint32_t root = set_open(w, set);
        w->use = use_of_layer(left);
        set_trim(w, root, 0);
        pool_give(w, root);
    }
    uint32_t first_block = set_open(w, set);
    if (layers == 0)
        set_trim(w, first_block, 0);
    pool_give(w, first_block);
}

void chunk_trim(const void *task, void *reply)
{
    (void)reply;
    const key_task *cut = task;
    worker *w = &workers[me()];
    set_trim(w, set_open(w, cut->set), entry_key(cut->key));
}

/* One tasklet takes all the edits of a set. */
static __attribute__((noinline)) void edit(const task_list *list, bool removing)
{
    worker *w = &workers[me()];
    edits e = {.removing = removing, .list = list, .skipped_words = 1};
    e.end = tasks_share_of_runs(list, me() + 1, UINT32_MAX);
    for (edits_start(&e, tasks_share_of_runs(list, me(), UINT32_MAX)); e.entry;
         edits_start(&e, e.position)) {
        uint32_t root = set_open(w, e.entry[-1]);
        for (set_path path; e.entry;)
            if (set_edit_leaf(w, root, &e, &path))
                set_repair(w, &path);
    }
}

void chunk_add(const task_list *list)
{
    edit(list, false);
}

void chunk_remove(const task_list *list)
{
    edit(list, true);
}
