#include "baselines/cpu/cpu_index.h"

#include <inttypes.h>

pim_error cpu_index_open(cpu_index *index, batch *b, const index_setting *setting,
                         const tree_methods *methods)
{
    index->methods = methods;
    index->machine = setting->machine;
    return node_pool_open(&index->tree.pool, methods->layout, setting->machine, setting->allocator,
                          batch_why(b));
}

void cpu_index_close(void *self)
{
    node_pool_close(&((cpu_index *)self)->tree.pool);
}

/* The kit measures the time that the batch really took. */
static pim_error charge(cpu_index *index, size_t streamed_bytes)
{
    pim_host_cost cost = cpu_end_batch(&index->tree.pool.cpu, streamed_bytes);
    PIM_ChargeHost(index->machine, &cost);
    return PIM_OK;
}

/* ---- Bulk load ---- */

/* It is charged for streaming the pairs in and the nodes out. */
pim_error cpu_index_load(void *self, batch *b, change_list piece, uint64_t more_keys)
{
    (void)more_keys;
    cpu_index *index = self;
    node_pool *pool = &index->tree.pool;
    size_t live = pool->live;
    TRY(node_pool_reserve(pool, index->methods->most_new_nodes(&index->tree, piece.count, true),
                          batch_why(b)));
    if (!index->loaded)
        index->last_settled = pool->last_fresh;
    index->loaded = pool->loading = true;
    index->methods->load(&index->tree, piece);
    pool->loading = false;
    return charge(index, piece.count * sizeof(pimtree_pair) +
                             (pool->live - live) * pool->layout.slot_bytes);
}

/* Searches for random new nodes, free of charge: for all, or for as many as the cache has lines. */
static void warm_cache(cpu_index *index)
{
    node_pool *pool = &index->tree.pool;
    uint64_t nodes = pool->last_fresh - index->last_settled;
    uint64_t lines = (uint64_t)pool->cpu.cache.set_count * CACHE_WAYS << pool->cpu.cache.paired;
    for (uint64_t i = 0; i < nodes && i < lines; i++) {
        uint64_t position = nodes <= lines ? i : scale_below(mix64(i), nodes);
        node_id id = (node_id)(index->last_settled + 1 + position);
        node_touch(pool, id, 0, pool->layout.slot_bytes - pool->layout.first_slot_at, false);
        index->methods->get(&index->tree, index->methods->key_of(node_at(pool, id)));
        cpu_next_operation(&pool->cpu);
    }
    cpu_end_batch(&pool->cpu, 0);
}

/* Leaves the memory and the cache as inserts would have. Where a loaded node lies depends on how
 * many follow it, so this waits for the first operation that is not a load. */
static pim_error settle(cpu_index *index, batch *b)
{
    if (!index->loaded)
        return PIM_OK;
    TRY(node_pool_scatter(&index->tree.pool, b, index->last_settled + 1));
    warm_cache(index);
    index->loaded = false;
    return PIM_OK;
}

/* ---- Point operations ---- */

enum { LOOK_AHEAD = 32 };

/* Brings the next paths into the real cache, side by side so that their misses overlap.
 * This speeds up the simulation, and the model sees none of it. */
static void prefetch_paths(const cpu_index *index, const uint64_t *keys, size_t next, size_t count)
{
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
            for (size_t offset = 0; offset < pool->layout.kept_bytes; offset += LINE_BYTES)
                __builtin_prefetch(node + offset);
            __builtin_prefetch(node + pool->layout.kept_bytes - 1);
            going = true;
        }
    }
}

static void begin_operation(cpu_index *index, const uint64_t *keys, size_t next, size_t count)
{
    if (next % LOOK_AHEAD == 0)
        prefetch_paths(index, keys, next, count);
    cpu_next_operation(&index->tree.pool.cpu);
}

static pim_error write_each(cpu_index *index, batch *b, change_list changes,
                            void (*write)(cpu_tree *, uint64_t, uint64_t))
{
    TRY(settle(index, b));
    for (size_t i = 0; i < changes.count; i++) {
        begin_operation(index, changes.keys, i, changes.count);
        write(&index->tree, changes.keys[i], changes.values[i]);
    }
    return charge(index, changes.count * sizeof(pimtree_pair));
}

pim_error cpu_index_insert(void *self, batch *b, change_list changes)
{
    cpu_index *index = self;
    size_t most = index->methods->most_new_nodes(&index->tree, changes.count, false);
    TRY(node_pool_reserve(&index->tree.pool, most, batch_why(b)));
    return write_each(index, b, changes, index->methods->insert);
}

pim_error cpu_index_update(void *self, batch *b, change_list changes)
{
    cpu_index *index = self;
    return write_each(index, b, changes, index->methods->update);
}

pim_error cpu_index_remove(void *self, batch *b, change_list changes)
{
    cpu_index *index = self;
    TRY(settle(index, b));
    for (size_t i = 0; i < changes.count; i++) {
        begin_operation(index, changes.keys, i, changes.count);
        index->methods->remove(&index->tree, changes.keys[i]);
    }
    return charge(index, changes.count * sizeof(uint64_t));
}

static pim_error ask_each(cpu_index *index, batch *b, const uint64_t *keys, size_t count,
                          pimtree_answer *answers, pimtree_answer (*ask)(cpu_tree *, uint64_t))
{
    TRY(settle(index, b));
    for (size_t i = 0; i < count; i++) {
        begin_operation(index, keys, i, count);
        answers[i] = ask(&index->tree, keys[i]);
    }
    return charge(index, count * (sizeof *keys + sizeof *answers));
}

pim_error cpu_index_get(void *self, batch *b, const uint64_t *keys, size_t count,
                        pimtree_answer *answers)
{
    cpu_index *index = self;
    return ask_each(index, b, keys, count, answers, index->methods->get);
}

pim_error cpu_index_predecessor(void *self, batch *b, const uint64_t *keys, size_t count,
                                pimtree_answer *answers)
{
    cpu_index *index = self;
    return ask_each(index, b, keys, count, answers, index->methods->predecessor);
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
    TRY(settle(index, b));
    *found = (pair_list){0};
    collector c = {.b = b, .found = found, .wanted = UINT64_MAX};
    for (size_t i = 0; i < ranges.count && !c.failed; i++) {
        c.right = ranges.rights[i];
        cpu_next_operation(&index->tree.pool.cpu);
        index->methods->walk(&index->tree, ranges.lefts[i], collect, &c);
    }
    return end_scans(index, &c, ranges.count);
}

/* A scan that starts among the pairs already found goes on from the last of them. */
pim_error cpu_index_scan_count(void *self, batch *b, const uint64_t *starts, const uint64_t *limits,
                               size_t count, pair_list *found)
{
    cpu_index *index = self;
    TRY(settle(index, b));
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
        cpu_next_operation(&index->tree.pool.cpu);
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
    tree_census seen = {.tree = &index->tree, .why = batch_why(b)};
    if (index->tree.root)
        TRY(index->methods->check(&seen));
    if (seen.keys != index->tree.keys)
        return FAIL(batch_why(b), PIM_ERROR_CORRUPT, "the tree holds %zu keys, not %" PRIu64,
                    seen.keys, index->tree.keys);
    return node_pool_check(&index->tree.pool, b, seen.nodes);
}
