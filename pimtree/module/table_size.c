/* The size of the hash table. */
#include "pimtree/module/handlers.h"
#include "pimtree/module/table.h"

hash_table table;
static uint32_t planned_buckets; /* after the splits at hand */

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

/* Moves the data nodes whose hash has `bit` set to a new bucket. Each block is freed once read. */
static void divide(worker *w, uint32_t old_bucket, uint32_t new_bucket, uint32_t bit)
{
    struct {
        block *buffer;
        uint32_t at;
    } sides[2] = {{&w->out, old_bucket}, {&w->extra, new_bucket}};
    w->out.header = w->extra.header = (block_header){0};
    for (uint32_t at = old_bucket; at; at = w->in.header.next) {
        block_read(at, &w->in);
        if (at != old_bucket)
            pool_give(w, at);
        for (const uint32_t *node = w->in.words; node < block_end(&w->in); node += DATA_WORDS) {
            __typeof__(&sides[0]) side = &sides[(node[0] & bit) != 0];
            side->at = bucket_append(w, side->buffer, side->at, node);
        }
    }
    block_write(&w->out, sides[0].at);
    block_write(&w->extra, sides[1].at);
}

static void plan_splits(uint32_t incoming)
{
    uint32_t wanted = (count_keys() + incoming) / KEYS_PER_BUCKET;
    wanted = wanted < 2 * table.round ? wanted : 2 * table.round;
    planned_buckets = table.buckets;
    if (wanted > table.buckets)
        planned_buckets += pool_take_from_top(wanted - table.buckets);
}

/* Splits buckets side by side, up to a doubling at a time. */
void table_grow(uint32_t incoming)
{
    for (;;) {
        if (me() == 0)
            plan_splits(incoming);
        tasks_barrier();
        uint32_t first = table.buckets, end = planned_buckets, round = table.round;
        for (uint32_t bucket = first + me(); bucket < end; bucket += NR_TASKLETS)
            divide(&workers[me()], bucket_address(bucket - round), bucket_address(bucket), round);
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

void table_expect(const task_list *list)
{
    workers[me()].use = USE_DATA;
    table_grow(*task_at(list, 0));
}
