/* The chunks of L1 and L2, and their shadows. */
#include "pimtree/module/handlers.h"
#include "pimtree/module/set.h"

void chunk_search(const void *tasks, void *replies, uint32_t count)
{
    set_search(tasks, replies, count, 1, false);
}

void chunk_search_quads(const void *tasks, void *replies, uint32_t count)
{
    set_search(tasks, replies, count, QUAD, false);
}

/* A tasklet opens sets in many places that need not be fast. */
static __attribute__((noinline)) uint32_t open_set(worker *w, uint32_t set)
{
    return set_open(w, set);
}

void chunk_read_range(const void *task, task_stream *stream)
{
    const range_task *range = task;
    worker *w = &workers[me()];
    set_read(w, open_set(w, range->set), entry_key(range->from), entry_key(range->to), range->limit,
             stream);
}

void chunk_read_from(const void *task, task_stream *stream)
{
    const key_task *from = task;
    worker *w = &workers[me()];
    set_read(w, open_set(w, from->set), entry_key(from->key), UINT64_MAX, READ_NO_LIMIT, stream);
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

void chunk_copy_keys(const void *task, void *reply)
{
    (void)reply;
    const copy_task *copy = task;
    workers[me()].blocks[USE_L1] += copy->blocks;
    heap_write(copy->bytes, copy->at, copy->length_bytes);
}

void chunk_drop(const void *task, void *reply)
{
    (void)reply;
    uint32_t set = *(const uint32_t *)task, layers = set_layer(set);
    worker *w = &workers[me()];
    for (uint32_t left = 1; left <= layers; left++, set -= 1u << SET_NUMBER_BITS) {
        uint32_t root = open_set(w, set);
        w->use = use_of_layer(left);
        set_trim(w, root, 0);
        pool_give(w, root);
    }
    uint32_t first_block = open_set(w, set);
    if (layers == 0)
        set_trim(w, first_block, 0);
    pool_give(w, first_block);
}

void chunk_trim(const void *task, void *reply)
{
    (void)reply;
    const key_task *cut = task;
    worker *w = &workers[me()];
    set_trim(w, open_set(w, cut->set), entry_key(cut->key));
}

/* One tasklet takes all the edits of a set. */
static __attribute__((noinline)) void edit(const task_list *list, bool removing)
{
    worker *w = &workers[me()];
    edits e = {
        .removing = removing, .list = list, .named = true, .task_words = list->task_bytes / 4};
    e.end = tasks_share_of_runs(list, me() + 1, UINT32_MAX);
    for (edits_start(&e, tasks_share_of_runs(list, me(), UINT32_MAX)); e.entry;)
        set_edit(w, set_open(w, e.set = e.entry[-1]), &e);
}

void chunk_add(const task_list *list)
{
    edit(list, false);
}

void chunk_remove(const task_list *list)
{
    edit(list, true);
}
