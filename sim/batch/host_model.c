#include "sim/batch/batch.h"

#include <math.h>

/* The model's addresses: scratch from 0, then the wire buffers, then everything else. */
#define WIRE_BASE ((uint64_t)1 << 48)
#define FOREIGN_BASE ((uint64_t)2 << 48)

/* Random accesses to an array of up to this size stay in a core's own cache. */
#define CORE_CACHE_BYTES ((size_t)1 << 20)

host_constants host_constants_of(const pim_machine *machine)
{
    static const char *const weight_keys[WORK_KINDS] = {
        [WORK_STEP] = "host_step_items",       [WORK_BYTE] = "host_byte_items",
        [WORK_SCATTER] = "host_scatter_items", [WORK_DISTRIBUTE] = "host_distribute_items",
        [WORK_SEARCH] = "host_search_items",   [WORK_BRANCH] = "host_branch_items",
        [WORK_HASH] = "host_hash_items"};
    double cache_bytes = PIM_ProfileValue(machine, "host_cache_bytes");
    host_constants host = {
        .cores = PIM_ProfileValue(machine, "host_cores"),
        .item_s = PIM_ProfileValue(machine, "host_cycles_per_item") /
                  PIM_ProfileValue(machine, "host_clock_hz"),
        .dram_bytes_per_s = PIM_ProfileValue(machine, "host_dram_bytes_per_s"),
        .pass_items = PIM_ProfileValue(machine, "host_pass_items"),
        .round_items = PIM_ProfileValue(machine, "host_round_items"),
        .cache_bytes = (uint64_t)cache_bytes,
        .miss_cache_bytes =
            (uint64_t)(cache_bytes * PIM_ProfileValue(machine, "host_miss_cache_share"))};
    for (size_t kind = 0; kind < WORK_KINDS; kind++)
        host.weights_items[kind] = PIM_ProfileValue(machine, weight_keys[kind]);
    return host;
}

host_account host_account_open(const host_constants *host)
{
    return (host_account){.cache = host_cache_open(host->cache_bytes),
                          .miss_cache = host_cache_open(host->miss_cache_bytes)};
}

pim_host_cost host_account_settle(host_account *account, const host_constants *host)
{
    pim_host_cost cost = account->cost;
    cost.modelled_s =
        account->elapsed_items * host->item_s + (double)cost.dram_bytes / host->dram_bytes_per_s;
    account->cost = (pim_host_cost){0};
    account->elapsed_items = 0;
    return cost;
}

static void sweep(batch *b, const void *memory, size_t bytes, bool written)
{
    host_account *account = &b->account;
    cache_sweep swept = {.bytes = bytes, .written = written, .is_reused = true};
    size_t offset;
    if (arena_locate(&b->scratch, memory, &offset)) {
        swept.begin = offset;
    } else if (arena_locate(&b->wire, memory, &offset)) {
        swept.begin = WIRE_BASE + offset;
    } else {
        swept.begin = FOREIGN_BASE + account->foreign_bytes;
        swept.is_reused = false;
        account->foreign_bytes += bytes;
    }
    cache_traffic traffic = host_cache_sweep(&account->cache, swept);
    account->cost.dram_bytes += traffic.miss_bytes + traffic.write_back_bytes;
    account->cost.dram_miss_bytes += host_cache_sweep(&account->miss_cache, swept).miss_bytes;
}

void batch_count(batch *b, size_t items, const batch_touch *touches, size_t touch_count)
{
    b->account.cost.work_items += items;
    b->account.elapsed_items += (double)items / b->channel->host.cores;
    for (const batch_touch *touch = touches; touch < touches + touch_count; touch++)
        if (touch->memory && touch->bytes)
            sweep(b, touch->memory, touch->bytes, touch->written);
}

/* Returns its work, in items. */
static double count_use(batch *b, size_t items, const batch_use *use)
{
    const double *weights = b->channel->host.weights_items;
    if (use->element_bytes == 0)
        return use->each * (double)items * weights[use->kind];
    size_t elements = use->elements == BATCH_EACH_ITEM ? items : use->elements;
    size_t bytes = elements * use->element_bytes;
    if (!use->array || bytes == 0)
        return 0;
    sweep(b, use->array, bytes, use->written);
    batch_work_kind kind = bytes <= CORE_CACHE_BYTES ? WORK_STEP : use->kind;
    return (double)bytes * weights[WORK_BYTE] + use->each * (double)items * weights[kind];
}

static bool count_pass(batch *b, size_t items, const batch_use *uses, size_t use_count, double work)
{
    const host_constants *host = &b->channel->host;
    if (items == 0)
        return true;
    work += (double)items * host->weights_items[WORK_STEP];
    for (size_t i = 0; i < use_count; i++)
        work += count_use(b, items, &uses[i]);
    b->account.cost.work_items += (uint64_t)ceil(work);
    b->account.elapsed_items += fmin(work, work / host->cores + host->pass_items);
    return true;
}

bool batch_pass(batch *b, size_t items, const batch_use *uses, size_t use_count)
{
    return count_pass(b, items, uses, use_count, 0);
}

/* The end of a run is a surprise, unless nearly all runs have one item. */
bool batch_pass_runs(batch *b, const uint32_t *starts, size_t runs, const batch_use *uses,
                     size_t use_count)
{
    const double *weights = b->channel->host.weights_items;
    size_t items = starts[runs];
    double surprises = fmin((double)runs, fabs((double)items - (double)runs));
    double work = count_use(b, runs, &(batch_use)IN(starts)) + surprises * weights[WORK_BRANCH] +
                  2 * (double)runs * weights[WORK_STEP];
    return count_pass(b, items, uses, use_count, work);
}

void batch_count_launch(batch *b, size_t sections)
{
    double work = b->channel->host.round_items * (double)(b->channel->modules * (1 + sections));
    b->account.cost.work_items += (uint64_t)ceil(work);
    b->account.elapsed_items += work;
}
