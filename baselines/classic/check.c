/* The invariant check, on a copy of each module's memory. */
#include <inttypes.h>
#include <string.h>

#include "baselines/classic/classic.h"
#include "baselines/store/snapshot.h"

typedef struct module_copy {
    uint32_t module;
    pim_message *why;
    const range_index *index;
    const classic_state *state;
    const uint8_t *nodes; /* from the head on */
    const uint32_t *buckets;
    uint64_t reached_bytes;
} module_copy;

static pim_error find_node(const module_copy *copy, uint32_t at, uint32_t height,
                           const pair_cell **node)
{
    uint32_t head = copy->index->store.layout.cells_at;
    if (at % 8 || at < head || (uint64_t)at + classic_node_bytes(height) > copy->state->fresh_at)
        return SNAPSHOT_FAULT(copy, "a link leads to %" PRIu32 ", which is no node", at);
    *node = (const pair_cell *)(copy->nodes + (at - head));
    return PIM_OK;
}

static const tower_link *tower_of(const pair_cell *node)
{
    return (const tower_link *)(node + 1);
}

/* Counts the node's memory. More than there is means a cycle, or nodes that overlap. */
static pim_error claim(module_copy *copy, uint32_t at, uint32_t height, const pair_cell **node)
{
    TRY(find_node(copy, at, height, node));
    copy->reached_bytes += classic_node_bytes(height);
    if ((*node)->right != at + CELL_BYTES || copy->reached_bytes > copy->state->fresh_at)
        return SNAPSHOT_FAULT(copy, "node %" PRIu32 " has lost its tower, or is reached twice", at);
    return PIM_OK;
}

/* `at` must be in its bucket. Adds that bucket's length to *chained if it is the first there. */
static pim_error check_hashed(const module_copy *copy, uint32_t at, uint64_t key, size_t *chained)
{
    const module_store *store = &copy->index->store;
    const store_status *status = &store->status[copy->module];
    uint32_t first = copy->buckets[bucket_among(status->buckets, bucket_mask_of(status->buckets),
                                                local_hash(key, store->layout.seed))];
    size_t length = 0;
    bool found = false;
    const pair_cell *node;
    for (uint32_t next = first; next && length <= status->pairs; next = node->chain, length++) {
        TRY(find_node(copy, next, 1, &node));
        found |= next == at;
    }
    if (!found)
        return SNAPSHOT_FAULT(copy, "key %" PRIu64 " is not in the hash table", key);
    *chained += first == at ? length : 0;
    return PIM_OK;
}

/* `passed` has, for each level, the last node so far and where it leads. */
static pim_error check_tower(module_copy *copy, uint32_t at, uint64_t key, tower_link *passed)
{
    uint32_t height = classic_height_of(copy->index, key);
    const pair_cell *node;
    TRY(claim(copy, at, height, &node));
    for (uint32_t level = 0; level < height; level++) {
        if (passed[level].right != at || tower_of(node)[level].left != passed[level].left)
            return SNAPSHOT_FAULT(copy, "level %" PRIu32 " of its list misses key %" PRIu64, level,
                                  key);
        passed[level] = (tower_link){tower_of(node)[level].right, at};
    }
    return PIM_OK;
}

static pim_error check_list(module_copy *copy)
{
    const module_store *store = &copy->index->store;
    const pair_cell *node;
    tower_link passed[CLASSIC_LEVELS];
    TRY(claim(copy, store->layout.cells_at, CLASSIC_LEVELS, &node));
    for (uint32_t level = 0; level < CLASSIC_LEVELS; level++)
        passed[level] = (tower_link){tower_of(node)[level].right, store->layout.cells_at};
    size_t pairs = 0, chained = 0;
    for (uint32_t at; (at = passed[0].right); pairs++) {
        uint64_t before = node->key;
        TRY(find_node(copy, at, 1, &node));
        if ((pairs && node->key <= before) ||
            range_module_of(copy->index, node->key) != copy->module)
            return SNAPSHOT_FAULT(copy, "key %" PRIu64 " is out of order, or of range", node->key);
        TRY(check_tower(copy, at, node->key, passed));
        TRY(check_hashed(copy, at, node->key, &chained));
    }
    for (uint32_t level = 0; level < CLASSIC_LEVELS; level++)
        if (passed[level].right || passed[level].left != copy->state->last[level])
            return SNAPSHOT_FAULT(copy, "level %" PRIu32 " of its list ends wrongly", level);
    if (pairs != store->status[copy->module].pairs || pairs != chained)
        return SNAPSHOT_FAULT(copy, "its list has %zu pairs, against its table or count", pairs);
    return PIM_OK;
}

static pim_error check_free_lists(module_copy *copy)
{
    for (uint32_t height = 1; height <= CLASSIC_LEVELS; height++) {
        uint32_t count = 0;
        const pair_cell *node;
        for (uint32_t at = copy->state->freed[height - 1]; at; at = (uint32_t)node->value, count++)
            TRY(claim(copy, at, height, &node));
        if (count != copy->state->freed_count[height - 1])
            return SNAPSHOT_FAULT(
                copy, "%" PRIu32 " nodes of one height are free, against its count", count);
    }
    uint32_t used_bytes = copy->state->fresh_at - copy->index->store.layout.cells_at;
    if (copy->reached_bytes != used_bytes)
        return SNAPSHOT_FAULT(copy, "its lists hold %" PRIu64 " bytes of %" PRIu32,
                              copy->reached_bytes, used_bytes);
    return PIM_OK;
}

pim_error classic_check(void *self, batch *b)
{
    const range_index *index = self;
    const module_store *store = &index->store;
    classic_state *states;
    module_snapshot *snapshots;
    TRY(classic_read_states(index, b, &states));
    BATCH_NEW(b, snapshots, store->modules);
    for (uint32_t m = 0; m < store->modules; m++) {
        snapshots[m] = (module_snapshot){.module = m,
                                         .why = batch_why(b),
                                         .state.status = store->status[m],
                                         .cell_count = store->status[m].used_cells};
        if (states[m].fresh_at - store->layout.cells_at > snapshots[m].cell_count * CELL_BYTES)
            return SNAPSHOT_FAULT(&snapshots[m], "the host's count of %" PRIu32 " cells is stale",
                                  snapshots[m].cell_count);
    }
    TRY(store_snapshot_read_cells(store, b, snapshots));
    for (uint32_t m = 0; m < store->modules; m++) {
        module_copy copy = {m,
                            batch_why(b),
                            index,
                            &states[m],
                            (const uint8_t *)snapshots[m].cells,
                            snapshots[m].buckets,
                            0};
        TRY(check_list(&copy));
        TRY(check_free_lists(&copy));
    }
    return PIM_OK;
}
