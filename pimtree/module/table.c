/* The data nodes: a hash table that grows a bucket at a time (linear hashing), so that it is always
 * nearly full and never stops to rehash. The host sends keys already hashed, by a bijection. */
#include <assert.h>

#include "pimtree/module/chain.h"
#include "pimtree/module/handlers.h"

static struct {
    uint32_t first_bucket; /* the others lie below it */
    uint32_t buckets;
    uint32_t round;   /* the greatest power of two up to `buckets` */
    uint32_t planned; /* the buckets that there will be after the splits at hand */
} table;

static uint32_t bucket_address(uint32_t bucket)
{
    return table.first_bucket - bucket * BLOCK_BYTES;
}

static uint32_t home_of(uint32_t hash)
{
    return bucket_address(bucket_of(hash, table.buckets, table.round));
}

void table_format(uint32_t end)
{
    table.first_bucket = end - BLOCK_BYTES;
    table.round = table.buckets = pool_take_from_top(MIN_BUCKETS);
    for (uint32_t bucket = 0; bucket < table.buckets; bucket++)
        header_write(bucket_address(bucket), 0, 0, false);
}

static __attribute__((noinline)) uint32_t count_keys(void)
{
    uint32_t keys = 0;
    for (uint32_t tasklet = 0; tasklet < NR_TASKLETS; tasklet++)
        keys += workers[tasklet].keys;
    return keys;
}

void table_status(module_status *status)
{
    status->keys = count_keys();
    status->buckets = table.buckets;
}

/* The value of a key, in WRAM, or NULL. Its place in MRAM goes to *at. */
static __attribute__((noinline)) const uint32_t *find(const void *task, uint32_t *at)
{
    worker *w = &workers[me()];
    uint64_t key = *(const uint64_t *)task;
    uint32_t home = home_of((uint32_t)key);
    block_read(home, &w->in);
    home = chain_seek(w, home, DATA_WORDS, key);
    for (const uint32_t *entry = w->in.words, *end = block_end(&w->in); entry < end;
         entry += DATA_WORDS)
        if (entry[0] == (uint32_t)key && entry[1] == (uint32_t)(key >> 32)) {
            *at = home + (uint32_t)((const uint8_t *)(entry + KEY_WORDS) - (uint8_t *)&w->in);
            return entry + KEY_WORDS;
        }
    return 0;
}

void table_contains(const void *task, void *reply)
{
    uint32_t at;
    *(uint32_t *)reply = find(task, &at) != 0;
}

void table_get(const void *task, void *reply)
{
    uint32_t at;
    const uint32_t *value = find(task, &at);
    *(get_reply *)reply = value ? (get_reply){{value[0], value[1]}, true} : (get_reply){0};
}

void table_fetch(const void *task, void *reply)
{
    uint32_t at;
    const uint32_t *value = find(task, &at);
    assert(value);
    ((uint32_t *)reply)[0] = value[0];
    ((uint32_t *)reply)[1] = value[1];
}

/* Writes the value alone, so that other tasklets may update the same block. */
void table_update(const void *task, void *reply)
{
    (void)reply;
    uint32_t at;
    if (find(task, &at))
        heap_write(&((const data_task *)task)->value, at, sizeof(uint64_t));
}

static void plan_splits(uint32_t incoming)
{
    uint32_t wanted = (count_keys() + incoming) / KEYS_PER_BUCKET;
    wanted = wanted < 2 * table.round ? wanted : 2 * table.round;
    table.planned = table.buckets;
    if (wanted > table.buckets)
        table.planned += pool_take_from_top(wanted - table.buckets);
}

/* Splits buckets side by side, up to a doubling at a time. */
static void grow(uint32_t incoming)
{
    for (;;) {
        if (me() == 0)
            plan_splits(incoming);
        tasks_barrier();
        uint32_t first = table.buckets, end = table.planned, round = table.round;
        for (uint32_t bucket = first + me(); bucket < end; bucket += NR_TASKLETS)
            chain_divide(&workers[me()], bucket_address(bucket - round), bucket_address(bucket),
                         round);
        tasks_barrier();
        if (me() == 0) {
            table.buckets = end;
            table.round = end == 2 * round ? end : round;
        }
        if (end < 2 * round)
            break;
    }
    tasks_barrier();
}

static void put_one(const void *task, void *reply)
{
    (void)reply;
    worker *w = &workers[me()];
    w->keys += !chain_edit_one(w, home_of(*(const uint32_t *)task), DATA_WORDS, task, false);
}

static void erase_one(const void *task, void *reply)
{
    (void)reply;
    worker *w = &workers[me()];
    w->keys -= chain_edit_one(w, home_of(*(const uint32_t *)task), DATA_WORDS, task, true);
}

/* One tasklet takes all the tasks of a lane, so buckets need no locks. */
static __attribute__((noinline)) void run_by_lanes(const task_list *list,
                                                   void (*each)(const void *, void *))
{
    uint32_t begin = tasks_share_of_runs(list, me(), LANE_MASK);
    tasks_run(list, begin, tasks_share_of_runs(list, me() + 1, LANE_MASK), each);
}

void table_put(const task_list *list)
{
    workers[me()].use = USE_DATA;
    grow(list->count);
    run_by_lanes(list, put_one);
}

void table_erase(const task_list *list)
{
    workers[me()].use = USE_DATA;
    run_by_lanes(list, erase_one);
}
