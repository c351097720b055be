/* The module's half of the example index: one sorted array of pairs. */
#include <pim_tasks.h>

#include "wire.h"

static uint32_t array_at, spare_at, length;

static pair pair_at(uint32_t position)
{
    __dma_aligned pair read;
    heap_read(array_at + position * (uint32_t)sizeof read, &read, sizeof read);
    return read;
}

static uint32_t keys_up_to(uint64_t key)
{
    uint32_t low = 0, high = length;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (pair_at(middle).key <= key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void set_up(const void *task, void *reply)
{
    (void)reply;
    const layout *given = task;
    array_at = given->at;
    spare_at = given->at + given->capacity * (uint32_t)sizeof(pair);
}

static void predecessor(const void *task, void *reply)
{
    uint32_t rank = keys_up_to(*(const uint64_t *)task);
    *(answer *)reply = (answer){rank ? pair_at(rank - 1) : (pair){0, 0}, rank};
}

static void scan(const void *task, task_stream *stream)
{
    bounds range = *(const bounds *)task;
    uint32_t end = keys_up_to(range.right);
    for (uint32_t i = range.left ? keys_up_to(range.left - 1) : 0; i < end; i++) {
        union {
            pair whole;
            uint32_t words[4];
        } next = {pair_at(i)};
        task_emit(stream, next.words, 4);
    }
}

static void append(uint32_t *written, pair added)
{
    __dma_aligned pair aligned = added;
    heap_write(&aligned, spare_at + (*written)++ * (uint32_t)sizeof aligned, sizeof aligned);
}

/* One tasklet rewrites the whole array, which is simple and slow. */
static void merge(const task_list *changes, enum task_kind kind)
{
    if (me() != 0)
        return;
    uint32_t read = 0, written = 0;
    for (uint32_t i = 0; i < changes->count; i++) {
        pair change = *(const pair *)task_at(changes, i), old = {0, 0};
        for (; read < length && (old = pair_at(read)).key < change.key; read++)
            append(&written, old);
        bool is_present = read < length && old.key == change.key;
        read += is_present;
        if (kind == TASK_INSERT || (kind == TASK_UPDATE && is_present))
            append(&written, change);
    }
    while (read < length)
        append(&written, pair_at(read++));
    uint32_t old_at = array_at;
    array_at = spare_at;
    spare_at = old_at;
    length = written;
}

static void insert(const task_list *changes)
{
    merge(changes, TASK_INSERT);
}

static void update(const task_list *changes)
{
    merge(changes, TASK_UPDATE);
}

static void erase(const task_list *changes)
{
    merge(changes, TASK_DELETE);
}

static const task_handler handlers[] = {
    [TASK_SET_UP] = {.each = set_up},           [TASK_INSERT] = {.whole = insert},
    [TASK_UPDATE] = {.whole = update},          [TASK_DELETE] = {.whole = erase},
    [TASK_PREDECESSOR] = {.each = predecessor}, [TASK_SCAN] = {.stream = scan},
};

int main(void)
{
    tasks_serve(handlers);
    return 0;
}
