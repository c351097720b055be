/* The point operations of range partitioning. Each takes one round. */
#include "baselines/range/range.h"

#include <inttypes.h>
#include <string.h>

#include "baselines/kinds.h"
#include "baselines/range/load.h"
#include "baselines/store/snapshot.h"

/* The least key that scale_below maps to `module`. */
static uint64_t even_cut(uint32_t module, uint32_t modules)
{
    return (uint64_t)(__extension__(((unsigned __int128)module << 64) + modules - 1) / modules);
}

pim_error range_open(void *self, batch *b, const index_setting *setting,
                     const pimtree_options *options)
{
    range_index *index = self;
    TRY(store_open(&index->store, b, setting, options->seed));
    uint32_t modules = index->store.modules;
    index->lows = pim_allocate(setting->allocator, modules * sizeof(uint64_t));
    if (!index->lows)
        return FAIL(batch_why(b), PIM_ERROR_HOST_MEMORY, "out of host memory for the cuts");
    index->even = !options->cuts;
    index->lows[0] = 0;
    for (uint32_t m = 1; m < modules; m++) {
        index->lows[m] = options->cuts ? options->cuts[m - 1] : even_cut(m, modules);
        if (index->lows[m] < index->lows[m - 1])
            return FAIL(batch_why(b), PIM_ERROR_ARGUMENT,
                        "the cuts must ascend, but cut %" PRIu32 " is less than the one before",
                        m - 1);
    }
    return PIM_OK;
}

void range_close(void *self)
{
    range_index *index = self;
    pim_release(index->store.allocator, index->lows);
    store_close(&index->store);
}

pim_error range_route(const range_index *index, batch *b, const uint64_t *keys, size_t count,
                      uint16_t **routed)
{
    uint16_t *modules;
    BATCH_NEW(b, modules, count);
    BATCH_PASS (b, i, count, IN(keys), OUT(modules), ROUTES(index))
        modules[i] = range_module_of(index, keys[i]);
    *routed = modules;
    return PIM_OK;
}

pim_error range_divide(const range_index *index, batch *b, const uint64_t *keys, size_t count,
                       size_t **firsts)
{
    size_t modules = index->store.modules, *at;
    BATCH_NEW(b, at, modules + 1);
    BATCH_PASS (b, m, modules, OUT(at), SEARCHES(count))
        at[m] = keys_below(keys, count, index->lows[m]);
    at[modules] = count;
    *firsts = at;
    return PIM_OK;
}

/* ---- Changes ---- */

/* Heights are worked out only for a module that the tallest possible keys would overfill. */
static pim_error check_room(const range_index *index, batch *b, change_list changes)
{
    const module_store *store = &index->store;
    size_t *firsts, hashed = 0;
    uint64_t *needs_cells;
    TRY(range_divide(index, b, changes.keys, changes.count, &firsts));
    BATCH_NEW(b, needs_cells, store->modules);
#pragma omp parallel for schedule(dynamic) reduction(+ : hashed) if (changes.count > BATCH_GRAIN)
    for (uint32_t m = 0; m < store->modules; m++) {
        size_t count = firsts[m + 1] - firsts[m];
        needs_cells[m] = count * LIST_LEVELS;
        if (needs_cells[m] > store_free_cells(store, m)) {
            needs_cells[m] = store_list_cells(store, changes.keys + firsts[m], count);
            hashed += count;
        }
    }
    BATCH_WORK(b, hashed, IN(changes.keys), HASHES(3));
    return store_check_room(store, b, needs_cells);
}

static pim_error insert(void *self, batch *b, change_list changes)
{
    range_index *index = self;
    uint16_t *modules;
    wire_pair *pairs;
    TRY(check_room(index, b, changes));
    TRY(range_route(index, b, changes.keys, changes.count, &modules));
    TRY(store_pairs(b, changes, &pairs));
    batch_section sections[] = {STORE_SECTION(TASK_RANGE_INSERT, pairs, modules, changes.count),
                                store_status_section(&index->store)};
    return batch_round(b, sections, COUNT_OF(sections));
}

pim_error range_update(void *self, batch *b, change_list changes)
{
    uint16_t *modules;
    TRY(range_route(self, b, changes.keys, changes.count, &modules));
    return store_update(b, changes, modules);
}

pim_error range_remove(void *self, batch *b, change_list changes)
{
    range_index *index = self;
    uint16_t *modules;
    TRY(range_route(index, b, changes.keys, changes.count, &modules));
    batch_section sections[] = {
        STORE_SECTION(TASK_RANGE_DELETE, changes.keys, modules, changes.count),
        store_status_section(&index->store)};
    return batch_round(b, sections, COUNT_OF(sections));
}

/* A node is the pair's cell, and then one for each level above. */
static void link_node(node_block *block, uint32_t at, uint64_t key, uint32_t hash)
{
    uint32_t left = node_block_extend(block, 0, at, key);
    if (left)
        ((pair_cell *)node_block_at(block, left))->right = at;
    for (uint32_t level = 1, height = local_height(hash); level < height; level++) {
        at += CELL_BYTES;
        memset(node_block_at(block, at), 0, CELL_BYTES);
        *(express_cell *)node_block_at(block, at) = (express_cell){UINT64_MAX, 0, at - CELL_BYTES};
        if ((left = node_block_extend(block, level, at, key))) {
            express_cell *before = node_block_at(block, left);
            *before = (express_cell){key, at, before->down};
        }
    }
}

static pim_error load(void *self, batch *b, change_list piece, uint64_t more_keys)
{
    (void)more_keys;
    static const list_builder builder = {1, local_node_bytes, link_node, insert};
    return range_load_with(&builder, self, b, piece);
}

/* ---- Queries ---- */

pim_error range_get(void *self, batch *b, const uint64_t *keys, size_t count,
                    pimtree_answer *answers)
{
    uint16_t *modules;
    TRY(range_route(self, b, keys, count, &modules));
    return store_get(b, keys, modules, count, answers);
}

/* Asks each module for its greatest pair. */
static pim_error ask_for_greatest(batch *b, uint32_t modules, batch_section *section)
{
    uint64_t *keys;
    wire_pair *greatest;
    BATCH_NEW(b, keys, modules);
    BATCH_NEW(b, greatest, modules);
    for (uint32_t m = 0; m < modules; m++)
        keys[m] = UINT64_MAX;
    *section = STORE_QUERIES(TASK_PREDECESSOR, keys, NULL, modules, greatest);
    section->route = BATCH_EVENLY;
    return PIM_OK;
}

/* The greatest pair of all the modules before each. */
static void find_earlier(const module_store *store, const wire_pair *greatest,
                         pimtree_answer *earlier)
{
    pimtree_answer best = {0};
    for (uint32_t m = 0; m < store->modules; m++) {
        earlier[m] = best;
        if (store->status[m].pairs)
            best = (pimtree_answer){greatest[m].key, greatest[m].value, true};
    }
}

/* A reply has no flag. A module with no answer gives the key UINT64_MAX, which is greater than the
 * query; or else the query is UINT64_MAX too, and the module is empty, which the host knows. */
pim_error range_predecessor(void *self, batch *b, const uint64_t *keys, size_t count,
                            pimtree_answer *answers)
{
    const module_store *store = &((const range_index *)self)->store;
    uint16_t *modules;
    wire_pair *replies;
    pimtree_answer *earlier;
    TRY(range_route(self, b, keys, count, &modules));
    BATCH_NEW(b, replies, count);
    BATCH_NEW(b, earlier, store->modules);
    batch_section sections[2] = {STORE_QUERIES(TASK_PREDECESSOR, keys, modules, count, replies)};
    TRY(ask_for_greatest(b, store->modules, &sections[1]));
    TRY(batch_round(b, sections, COUNT_OF(sections)));

    find_earlier(store, sections[1].replies, earlier);
    BATCH_PASS (b, i, count, IN(keys), IN(modules), IN(replies), OUT(answers)) {
        bool local = replies[i].key <= keys[i] && store->status[modules[i]].pairs;
        answers[i] =
            local ? (pimtree_answer){replies[i].key, replies[i].value, true} : earlier[modules[i]];
    }
    return PIM_OK;
}

/* ---- Inspection ---- */

static pim_error describe(void *self, batch *b, pimtree_info *info)
{
    (void)b;
    store_describe(&((const range_index *)self)->store, info);
    return PIM_OK;
}

static pim_error check_module(const range_index *index, batch *b, module_snapshot *snapshot)
{
    batch_positions pairs;
    TRY(store_snapshot_check_list(snapshot, b, &pairs));
    for (size_t i = 0; i < pairs.count; i++) {
        uint64_t key = snapshot->cells[pairs.at[i]].pair.key;
        if (range_module_of(index, key) != snapshot->module)
            return SNAPSHOT_FAULT(snapshot, "key %" PRIu64 " is outside its range", key);
        if (!snapshot->hashed[pairs.at[i]])
            return SNAPSHOT_FAULT(snapshot, "key %" PRIu64 " is not in the hash table", key);
    }
    if (pairs.count != snapshot->state.status.pairs)
        return SNAPSHOT_FAULT(snapshot, "the hash table holds more than the list's %zu pairs",
                              pairs.count);
    return store_snapshot_check_no_leak(snapshot);
}

static pim_error check(void *self, batch *b)
{
    const range_index *index = self;
    module_snapshot *snapshots;
    TRY(store_snapshot_read_all(&index->store, b, &snapshots));
    for (uint32_t m = 0; m < index->store.modules; m++)
        TRY(check_module(index, b, &snapshots[m]));
    return PIM_OK;
}

const pimtree_kind baseline_range = {
    .name = "range",
    .program = &baseline_program,
    .state_bytes = sizeof(range_index),
    .host_bytes_per_key = 40,
    .host_bytes_per_insert = 100,
    .open = range_open,
    .close = range_close,
    .insert = insert,
    .load = load,
    .update = range_update,
    .remove = range_remove,
    .get = range_get,
    .predecessor = range_predecessor,
    .scan = range_scan,
    .scan_count = range_scan_count,
    .describe = describe,
    .check = check,
};
