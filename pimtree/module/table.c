/* Finding, adding and removing data nodes. */
#include "pimtree/module/table.h"

#include <assert.h>

#include "pimtree/module/handlers.h"

/* The block of a bucket that is in w->in. */
typedef struct place {
    uint32_t at, previous;
} place;

static inline void read_next(worker *w, place *p)
{
    p->previous = p->at;
    block_read(p->at = w->in.header.next, &w->in);
}

/* For the checker. A search compares a block's unused words too, and drops a match there. An update
 * writes a value while others read its block for the keys alone. */
__asm__(".set pim_unwritten_find, 0\n.set pim_racy_table_update, 0");

/* A key's data node, in w->in. If there is none, that holds the bucket's last block. */
static inline __attribute__((always_inline)) uint32_t *find(worker *w, const uint32_t *key,
                                                            place *p)
{
    uint32_t low = key[0], high = key[1];
    *p = (place){0};
    w->in.header.next = bucket_address(bucket_of(low, table.buckets, table.round));
    do {
        read_next(w, p);
#pragma clang loop unroll(full)
        for (uint32_t word = 0; word < BLOCK_WORDS; word += DATA_WORDS)
            if (__builtin_expect(w->in.words[word] == low, 0) && w->in.words[word + 1] == high)
                return word < w->in.header.used_words ? w->in.words + word : 0;
    } while (w->in.header.next);
    return 0;
}

static inline uint32_t address_of(worker *w, place p, const uint32_t *word)
{
    return p.at + (uint32_t)((const uint8_t *)word - (const uint8_t *)&w->in);
}

/* One loop serves the four kinds that leave the buckets as they are, to save IRAM. `kind` comes
 * last for the same reason: the callers then move no arguments. */
static __attribute__((noinline)) void look_up(const uint32_t *task, uint32_t *reply, uint32_t count,
                                              task_kind kind)
{
    worker *w = &workers[me()];
    for (place p; count > 0; count--, task += KEY_WORDS) {
        const uint32_t *node = find(w, task, &p);
        if (kind == TASK_FETCH) {
            assert(node);
            *reply++ = node[2], *reply++ = node[3];
        } else if (kind == TASK_GET) {
            *(get_reply *)reply = node ? (get_reply){{node[2], node[3]}, true} : (get_reply){0};
            reply += sizeof(get_reply) / sizeof *reply;
        } else if (kind == TASK_CONTAINS) {
            *reply++ = node != 0;
        } else {
            /* Only the value is written, so that other tasklets may update the same block. */
            task += KEY_WORDS;
            if (node)
                heap_write(task, address_of(w, p, node + KEY_WORDS), sizeof(uint64_t));
        }
    }
}

void table_contains(const void *tasks, void *replies, uint32_t count)
{
    look_up(tasks, replies, count, TASK_CONTAINS);
}

void table_fetch(const void *tasks, void *replies, uint32_t count)
{
    look_up(tasks, replies, count, TASK_FETCH);
}

static void table_get(const void *tasks, void *replies, uint32_t count)
{
    look_up(tasks, replies, count, TASK_GET);
}

static void table_update(const void *tasks, void *replies, uint32_t count)
{
    look_up(tasks, replies, count, TASK_UPDATE);
}

/* Tasks come in the order of their keys, and keys that were added in that order lie ever deeper in
 * their buckets. So each tasklet takes half of its own share, and half of the opposite one. */
void table_get_or_update(const task_list *list)
{
    static const task_handler gets = {.several = table_get}, updates = {.several = table_update};
    const task_handler *handler = list->reply_bytes ? &gets : &updates;
#pragma clang loop unroll(disable)
    for (uint32_t half = 0, share = me(); half < 2; half++, share = NR_TASKLETS - 1 - share) {
        uint32_t begin = tasks_share(list, share), end = tasks_share(list, share + 1);
        uint32_t middle = begin + (end - begin) / 4 * 2;
        tasks_run_handler(list, half ? middle : begin, half ? end : middle, handler);
    }
}

static inline void copy_node(uint32_t *to, const uint32_t *from)
{
    __builtin_memcpy(__builtin_assume_aligned(to, 8), __builtin_assume_aligned(from, 8),
                     DATA_WORDS * sizeof *to);
}

uint32_t bucket_append(worker *w, block *last, uint32_t at, const uint32_t *node)
{
    if (last->header.used_words == BLOCK_WORDS) {
        last->header.next = pool_take(w);
        block_write(last, at);
        at = last->header.next;
        last->header = (block_header){0};
    }
    copy_node(block_end(last), node);
    last->header.used_words += DATA_WORDS;
    return at;
}

/* The bucket's last node fills the hole. */
static inline void erase_node(worker *w, place p, const uint32_t *node)
{
    uint32_t hole = address_of(w, p, node);
    while (w->in.header.next)
        read_next(w, &p);
    w->in.header.used_words -= DATA_WORDS;
    w->keys--;
    heap_write(block_end(&w->in), hole, DATA_WORDS * sizeof *node);
    if (w->in.header.used_words || !p.previous) {
        heap_write(&w->in, p.at, sizeof(block_header));
    } else {
        header_write(p.previous, 0, BLOCK_WORDS, false);
        pool_give(w, p.at);
    }
}

/* One loop serves both kinds that change the buckets. A task to erase is a key alone. */
static __attribute__((noinline)) void change(const uint32_t *task, uint32_t task_words,
                                             uint32_t count)
{
    worker *w = &workers[me()];
    for (place p; count > 0; count--, task += task_words) {
        uint32_t *node = find(w, task, &p);
        if (task_words == KEY_WORDS) {
            if (node)
                erase_node(w, p, node);
            continue;
        }
        if (node) {
            copy_node(node, task);
        } else {
            p.at = bucket_append(w, &w->in, p.at, task);
            w->keys++;
        }
        block_write(&w->in, p.at);
    }
}

static void put(const void *tasks, void *replies, uint32_t count)
{
    (void)replies;
    change(tasks, DATA_WORDS, count);
}

static void erase(const void *tasks, void *replies, uint32_t count)
{
    (void)replies;
    change(tasks, KEY_WORDS, count);
}

/* One tasklet takes all the tasks of a lane, so buckets need no locks. */
static __attribute__((noinline)) void run_by_lanes(const task_list *list,
                                                   const task_handler *handler)
{
    uint32_t begin = tasks_share_of_runs(list, me(), LANE_MASK);
    tasks_run_handler(list, begin, tasks_share_of_runs(list, me() + 1, LANE_MASK), handler);
}

void table_put(const task_list *list)
{
    static const task_handler handler = {.several = put};
    workers[me()].use = USE_DATA;
    table_grow(list->count);
    run_by_lanes(list, &handler);
}

void table_erase(const task_list *list)
{
    static const task_handler handler = {.several = erase};
    workers[me()].use = USE_DATA;
    run_by_lanes(list, &handler);
}
