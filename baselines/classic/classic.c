#include "baselines/classic/classic.h"

#include <inttypes.h>
#include <string.h>

#include "baselines/kinds.h"
#include "baselines/range/load.h"

extern const pim_program classic_program;

/* The paper's host looks every key up in its table of cuts, even if they are evenly spaced. */
static pim_error open_classic(void *self, batch *b, const index_setting *setting,
                              const pimtree_options *options)
{
    TRY(range_open(self, b, setting, options));
    ((range_index *)self)->even = false;
    return PIM_OK;
}

pim_error classic_read_states(const range_index *index, batch *b, classic_state **states)
{
    batch_section section = store_signal(&index->store, TASK_STATE);
    BATCH_NEW(b, section.streams, section.count);
    BATCH_NEW(b, *states, section.count);
    TRY(batch_round(b, &section, 1));
    for (size_t m = 0; m < section.count; m++)
        memcpy(&(*states)[m], section.streams[m].words, sizeof **states);
    return PIM_OK;
}

/* What these tasks need beyond the module's free nodes. */
static uint64_t fresh_bytes_for(classic_state state, const insert_task *tasks, size_t count)
{
    uint64_t bytes = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t *freed = &state.freed_count[tasks[i].height - 1];
        if (*freed)
            --*freed;
        else
            bytes += classic_node_bytes((uint32_t)tasks[i].height);
    }
    return bytes;
}

static bool surely_fits(const range_index *index, uint32_t module, const insert_task *tasks,
                        size_t count)
{
    uint64_t room = (uint64_t)store_free_cells(&index->store, module) * CELL_BYTES;
    return count * classic_node_bytes(CLASSIC_LEVELS) <= room ||
           fresh_bytes_for((classic_state){0}, tasks, count) <= room;
}

/* Takes a round, to ask for the free nodes, only if some module's unused memory is too little. */
static pim_error check_room(const range_index *index, batch *b, change_list changes,
                            const insert_task *tasks)
{
    size_t *firsts;
    classic_state *states = NULL;
    TRY(range_divide(index, b, changes.keys, changes.count, &firsts));
    for (uint32_t m = 0; m < index->store.modules; m++) {
        size_t count = firsts[m + 1] - firsts[m];
        if (surely_fits(index, m, tasks + firsts[m], count))
            continue;
        if (!states)
            TRY(classic_read_states(index, b, &states));
        uint64_t needed = fresh_bytes_for(states[m], tasks + firsts[m], count);
        uint32_t room = index->store.layout.buckets_at - states[m].fresh_at;
        if (needed > room)
            return store_full(b, m, needed, room);
    }
    return PIM_OK;
}

static pim_error insert(void *self, batch *b, change_list changes)
{
    range_index *index = self;
    insert_task *tasks;
    uint16_t *modules;
    BATCH_NEW(b, tasks, changes.count);
    BATCH_PASS (b, i, changes.count, IN(changes.keys), IN(changes.values), OUT(tasks), HASHES(1))
        tasks[i] = (insert_task){{changes.keys[i], changes.values[i]},
                                 classic_height_of(index, changes.keys[i])};
    TRY(check_room(index, b, changes, tasks));
    TRY(range_route(index, b, changes.keys, changes.count, &modules));
    batch_section sections[] = {STORE_SECTION(TASK_RANGE_INSERT, tasks, modules, changes.count),
                                store_status_section(&index->store)};
    return batch_round(b, sections, COUNT_OF(sections));
}

static tower_link *tower_in(const node_block *block, uint32_t node)
{
    return node_block_at(block, node + CELL_BYTES);
}

static void link_node(node_block *block, uint32_t at, uint64_t key, uint32_t hash)
{
    ((pair_cell *)node_block_at(block, at))->right = at + CELL_BYTES;
    for (uint32_t level = 0; level < classic_height(hash); level++) {
        uint32_t left = node_block_extend(block, level, at, key);
        tower_in(block, at)[level] = (tower_link){0, left};
        if (left)
            tower_in(block, left)[level].right = at;
    }
}

static pim_error load(void *self, batch *b, change_list piece, uint64_t more_keys)
{
    (void)more_keys;
    static const list_builder builder = {CLASSIC_PAIRS_PER_BUCKET, classic_bytes_for, link_node,
                                         insert};
    return range_load_with(&builder, self, b, piece);
}

static pim_error describe(void *self, batch *b, pimtree_info *info)
{
    const range_index *index = self;
    const module_store *store = &index->store;
    classic_state *states;
    TRY(classic_read_states(index, b, &states));
    for (uint32_t m = 0; m < store->modules; m++) {
        info->keys += store->status[m].pairs;
        info->mram_bytes += states[m].fresh_at - store->layout.cells_at;
        info->mram_bytes += store->status[m].buckets * sizeof(uint32_t);
        for (uint32_t height = 1; height <= CLASSIC_LEVELS; height++)
            info->mram_bytes -=
                (uint64_t)states[m].freed_count[height - 1] * classic_node_bytes(height);
    }
    return PIM_OK;
}

const pimtree_kind baseline_range_classic = {
    .name = "range-classic",
    .program = &classic_program,
    .state_bytes = sizeof(range_index),
    .host_bytes_per_key = 43,
    .host_bytes_per_insert = 130,
    .open = open_classic,
    .close = range_close,
    .insert = insert,
    .update = range_update,
    .remove = range_remove,
    .load = load,
    .get = range_get,
    .predecessor = range_predecessor,
    .scan = range_scan,
    .scan_count = range_scan_count,
    .describe = describe,
    .check = classic_check,
};
