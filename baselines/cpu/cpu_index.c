#include "baselines/cpu/cpu_index.h"

#include <inttypes.h>
#include <math.h>

#include "sim/support/error.h"

pim_error cpu_index_open(cpu_index *index, batch *b, const index_setting *setting,
                         const tree_methods *methods)
{
    index->methods = methods;
    index->machine = setting->machine;
    node_pool *pool = &index->tree.pool;
    *pool = (node_pool){.allocator = setting->allocator, .node_bytes = methods->node_bytes};
    uint64_t cache_bytes = (uint64_t)PIM_ProfileValue(setting->machine, "cpu_cache_bytes");
    if (!line_cache_open(&pool->cache, cache_bytes, setting->allocator))
        return FAIL(batch_why(b), PIM_ERROR_HOST_MEMORY, "out of host memory for the cache model");
    return PIM_OK;
}

void cpu_index_close(void *self)
{
    node_pool_close(&((cpu_index *)self)->tree.pool);
}

/* Operations spread evenly over the cores, and each waits for its own misses one by one, unless the
 * memory's bandwidth is the limit. The batch's arrays stream past the cache: they cost bandwidth
 * but no waiting. The kit measures the time that this really took. */
static pim_error charge(cpu_index *index, size_t streamed_bytes)
{
    pim_machine *machine = index->machine;
    line_counts counts = index->tree.pool.cache.counts;
    index->tree.pool.cache.counts = (line_counts){0};
    pim_host_cost cost = {.work_items = counts.accesses,
                          .dram_bytes =
                              (counts.misses + counts.write_backs) * LINE_BYTES + streamed_bytes};
    double busy_s = (double)counts.accesses * PIM_ProfileValue(machine, "cpu_line_cycles") /
                    PIM_ProfileValue(machine, "cpu_clock_hz");
    double waiting_s = (double)counts.misses * PIM_ProfileValue(machine, "cpu_dram_latency_s");
    cost.modelled_s =
        fmax((busy_s + waiting_s) / PIM_ProfileValue(machine, "cpu_cores"),
             (double)cost.dram_bytes / PIM_ProfileValue(machine, "cpu_dram_bytes_per_s"));
    PIM_ChargeHost(machine, &cost);
    return PIM_OK;
}

/* ---- Point operations ---- */

enum { LOOK_AHEAD = 32 };

/* Before every LOOK_AHEAD-th operation, brings the next paths into the real cache, side by side so
 * that their misses overlap. This speeds up the simulation, and the model sees none of it. */
static void prefetch_paths(const cpu_index *index, const uint64_t *keys, size_t next, size_t count)
{
    if (next % LOOK_AHEAD)
        return;
    const node_pool *pool = &index->tree.pool;
    size_t lanes = count - next < LOOK_AHEAD ? count - next : LOOK_AHEAD;
    node_id at[LOOK_AHEAD];
    for (size_t lane = 0; lane < lanes; lane++)
        at[lane] = index->tree.root;
    for (bool going = true; going;) {
        going = false;
        for (size_t lane = 0; lane < lanes; lane++) {
            if (at[lane])
                at[lane] = index->methods->toward(node_at(pool, at[lane]), keys[next + lane]);
            if (!at[lane])
                continue;
            const uint8_t *node = node_at(pool, at[lane]);
            for (size_t offset = 0; offset < pool->node_bytes; offset += LINE_BYTES)
                __builtin_prefetch(node + offset);
            __builtin_prefetch(node + pool->node_bytes - 1);
            going = true;
        }
    }
}

static pim_error write_each(cpu_index *index, change_list changes,
                            void (*write)(cpu_tree *, uint64_t, uint64_t))
{
    for (size_t i = 0; i < changes.count; i++) {
        prefetch_paths(index, changes.keys, i, changes.count);
        write(&index->tree, changes.keys[i], changes.values[i]);
    }
    return charge(index, changes.count * sizeof(pimtree_pair));
}

pim_error cpu_index_insert(void *self, batch *b, change_list changes)
{
    cpu_index *index = self;
    node_pool *pool = &index->tree.pool;
    size_t most = index->methods->most_nodes(index->tree.keys + changes.count);
    TRY(node_pool_reserve(pool, most - pool->live, batch_why(b)));
    return write_each(index, changes, index->methods->insert);
}

pim_error cpu_index_update(void *self, batch *b, change_list changes)
{
    (void)b;
    cpu_index *index = self;
    return write_each(index, changes, index->methods->update);
}

pim_error cpu_index_remove(void *self, batch *b, change_list changes)
{
    (void)b;
    cpu_index *index = self;
    for (size_t i = 0; i < changes.count; i++) {
        prefetch_paths(index, changes.keys, i, changes.count);
        index->methods->remove(&index->tree, changes.keys[i]);
    }
    return charge(index, changes.count * sizeof(uint64_t));
}

static pim_error ask_each(cpu_index *index, const uint64_t *keys, size_t count,
                          pimtree_answer *answers, pimtree_answer (*ask)(cpu_tree *, uint64_t))
{
    for (size_t i = 0; i < count; i++) {
        prefetch_paths(index, keys, i, count);
        answers[i] = ask(&index->tree, keys[i]);
    }
    return charge(index, count * (sizeof *keys + sizeof *answers));
}

pim_error cpu_index_get(void *self, batch *b, const uint64_t *keys, size_t count,
                        pimtree_answer *answers)
{
    (void)b;
    cpu_index *index = self;
    return ask_each(index, keys, count, answers, index->methods->get);
}

pim_error cpu_index_predecessor(void *self, batch *b, const uint64_t *keys, size_t count,
                                pimtree_answer *answers)
{
    (void)b;
    cpu_index *index = self;
    return ask_each(index, keys, count, answers, index->methods->predecessor);
}

/* ---- Scans ---- */

typedef struct collector {
    batch *b;
    pair_list *found;
    size_t capacity;
    uint64_t right, wanted; /* of the walk at hand */
    bool failed;
} collector;

static pim_error grow(collector *c)
{
    pair_list old = *c->found;
    c->capacity = 2 * c->capacity + 256;
    BATCH_NEW(c->b, c->found->keys, c->capacity);
    BATCH_NEW(c->b, c->found->values, c->capacity);
    for (size_t i = 0; i < old.count; i++) {
        c->found->keys[i] = old.keys[i];
        c->found->values[i] = old.values[i];
    }
    return PIM_OK;
}

static bool collect(void *context, uint64_t key, uint64_t value)
{
    collector *c = context;
    if (key > c->right)
        return false;
    c->failed = c->found->count == c->capacity && grow(c) != PIM_OK;
    if (c->failed)
        return false;
    c->found->keys[c->found->count] = key;
    c->found->values[c->found->count++] = value;
    return --c->wanted > 0;
}

static pim_error end_scans(cpu_index *index, const collector *c, size_t scans)
{
    TRY(charge(index, (scans + c->found->count) * sizeof(pimtree_pair)));
    return c->failed ? PIM_ERROR_HOST_MEMORY : PIM_OK;
}

pim_error cpu_index_scan(void *self, batch *b, range_list ranges, pair_list *found)
{
    cpu_index *index = self;
    *found = (pair_list){0};
    collector c = {.b = b, .found = found, .wanted = UINT64_MAX};
    for (size_t i = 0; i < ranges.count && !c.failed; i++) {
        c.right = ranges.rights[i];
        index->methods->walk(&index->tree, ranges.lefts[i], collect, &c);
    }
    return end_scans(index, &c, ranges.count);
}

/* A scan that starts among the pairs already found goes on from the last of them. */
pim_error cpu_index_scan_count(void *self, batch *b, const uint64_t *starts, const uint64_t *limits,
                               size_t count, pair_list *found)
{
    cpu_index *index = self;
    *found = (pair_list){0};
    collector c = {.b = b, .found = found, .right = UINT64_MAX};
    for (size_t i = 0, first = 0; i < count && !c.failed; i++) {
        while (first < found->count && found->keys[first] < starts[i])
            first++;
        size_t held = found->count - first;
        if (held >= limits[i] || (held && found->keys[found->count - 1] == UINT64_MAX))
            continue;
        c.wanted = limits[i] - held;
        uint64_t from = held ? found->keys[found->count - 1] + 1 : starts[i];
        index->methods->walk(&index->tree, from, collect, &c);
    }
    return end_scans(index, &c, count);
}

/* ---- Inspection ---- */

pim_error cpu_index_describe(void *self, batch *b, pimtree_info *info)
{
    (void)b;
    info->keys = ((const cpu_index *)self)->tree.keys;
    return PIM_OK;
}

pim_error cpu_index_check(void *self, batch *b)
{
    const cpu_index *index = self;
    size_t nodes = 0, keys = 0;
    TRY(index->methods->check(&index->tree, &nodes, &keys, batch_why(b)));
    if (keys != index->tree.keys)
        return FAIL(batch_why(b), PIM_ERROR_CORRUPT, "the tree holds %zu keys, not %" PRIu64, keys,
                    index->tree.keys);
    return node_pool_check(&index->tree.pool, nodes, batch_why(b));
}
