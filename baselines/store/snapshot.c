#include "baselines/store/snapshot.h"

#include <inttypes.h>
#include <string.h>

static pim_error locate(const module_snapshot *snapshot, uint32_t at, uint32_t *position)
{
    uint32_t offset = at - snapshot->state.layout.cells_at;
    *position = offset / CELL_BYTES;
    if (offset % CELL_BYTES || *position >= snapshot->cell_count)
        return SNAPSHOT_FAULT(snapshot, "a link leads to %" PRIu32 ", which is no cell", at);
    return PIM_OK;
}

pim_error store_snapshot_claim(module_snapshot *snapshot, uint32_t at, uint32_t *position)
{
    TRY(locate(snapshot, at, position));
    if (snapshot->claimed[*position])
        return SNAPSHOT_FAULT(snapshot, "cell %" PRIu32 " is reached twice", at);
    snapshot->claimed[*position] = true;
    return PIM_OK;
}

pim_error store_snapshot_check_no_leak(const module_snapshot *snapshot)
{
    for (uint32_t i = 0; i < snapshot->cell_count; i++)
        if (!snapshot->claimed[i])
            return SNAPSHOT_FAULT(snapshot, "cell %" PRIu32 " has leaked",
                                  snapshot->state.layout.cells_at + i * CELL_BYTES);
    return PIM_OK;
}

/* ---- The allocator and the hash table ---- */

static pim_error claim_chains(module_snapshot *snapshot, const uint32_t *heads, uint32_t *cells)
{
    *cells = 0;
    for (uint32_t list = 0; list < STORE_TASKLETS; list++) {
        for (uint32_t at = heads[list], position; at; ++*cells) {
            TRY(store_snapshot_claim(snapshot, at, &position));
            at = (uint32_t)snapshot->cells[position].pair.value;
        }
    }
    return PIM_OK;
}

static pim_error check_counts(module_snapshot *snapshot, const store_status *known)
{
    const store_state *state = &snapshot->state;
    uint32_t freed, reserved;
    TRY(claim_chains(snapshot, state->freed, &freed));
    TRY(claim_chains(snapshot, state->reserved, &reserved));
    if (freed != state->freed_cells || freed + state->status.used_cells != snapshot->cell_count)
        return SNAPSHOT_FAULT(snapshot, "%" PRIu32 " cells are free, against its counts", freed);
    if (known->used_cells + reserved != state->status.used_cells ||
        known->pairs != state->status.pairs)
        return SNAPSHOT_FAULT(snapshot,
                              "the host's count of its %" PRIu32 " pairs or its cells is stale",
                              state->status.pairs);
    return PIM_OK;
}

static pim_error check_table(module_snapshot *snapshot)
{
    const store_state *state = &snapshot->state;
    uint32_t pairs = 0, position;
    for (uint32_t bucket = 0; bucket < state->status.buckets; bucket++) {
        for (uint32_t at = snapshot->buckets[bucket]; at; pairs++) {
            TRY(locate(snapshot, at, &position));
            const pair_cell *pair = &snapshot->cells[position].pair;
            if (snapshot->hashed[position] || snapshot->claimed[position] ||
                bucket_of(state, local_hash(pair->key, state->layout.seed)) != bucket)
                return SNAPSHOT_FAULT(snapshot,
                                      "key %" PRIu64 " does not belong in bucket %" PRIu32,
                                      pair->key, bucket);
            snapshot->hashed[position] = true;
            at = pair->chain;
        }
    }
    if (pairs != state->status.pairs)
        return SNAPSHOT_FAULT(snapshot, "the hash table holds %" PRIu32 " pairs, not %" PRIu32,
                              pairs, state->status.pairs);
    return PIM_OK;
}

/* ---- The local list ---- */

/* `passed` has the last cell so far on each level. Each level that `key` rises to must lead to it
 * next, and from there down to the level below. */
static pim_error check_tower(module_snapshot *snapshot, express_cell *passed, uint64_t key,
                             uint32_t below)
{
    uint32_t height = local_height(local_hash(key, snapshot->state.layout.seed)), position;
    for (uint32_t level = 1; level < height; level++) {
        express_cell *last = &passed[level];
        uint32_t at = last->right;
        TRY(store_snapshot_claim(snapshot, at, &position));
        if (last->right_key != key || snapshot->cells[position].express.down != below)
            return SNAPSHOT_FAULT(snapshot, "level %" PRIu32 " of its list misses key %" PRIu64,
                                  level, key);
        *last = snapshot->cells[position].express;
        below = at;
    }
    return PIM_OK;
}

pim_error store_snapshot_check_list(module_snapshot *snapshot, batch *b, batch_positions *pairs)
{
    express_cell passed[LIST_LEVELS];
    memcpy(passed, snapshot->state.head, sizeof passed);
    BATCH_NEW(b, pairs->at, snapshot->cell_count);
    pairs->count = 0;
    const pair_cell *previous = NULL;
    for (uint32_t at = passed[0].right, position; at; at = previous->right) {
        TRY(store_snapshot_claim(snapshot, at, &position));
        const pair_cell *pair = &snapshot->cells[position].pair;
        if (previous && previous->key >= pair->key)
            return SNAPSHOT_FAULT(snapshot, "key %" PRIu64 " is out of order", pair->key);
        TRY(check_tower(snapshot, passed, pair->key, at));
        pairs->at[pairs->count++] = position;
        previous = pair;
    }
    for (uint32_t level = 1; level < LIST_LEVELS; level++)
        if (passed[level].right || passed[level].right_key != UINT64_MAX)
            return SNAPSHOT_FAULT(snapshot, "level %" PRIu32 " of its list runs past the end",
                                  level);
    return PIM_OK;
}

/* ---- Copying ---- */

static uint32_t bucket_cells(const module_snapshot *snapshot)
{
    return (snapshot->state.status.buckets * (uint32_t)sizeof(uint32_t) + CELL_BYTES - 1) /
           CELL_BYTES;
}

static pim_error read_states(const module_store *store, batch *b, module_snapshot *snapshots)
{
    batch_section section = store_signal(store, TASK_STATE);
    BATCH_NEW(b, section.streams, store->modules);
    TRY(batch_round(b, &section, 1));
    for (uint32_t m = 0; m < store->modules; m++) {
        module_snapshot *snapshot = &snapshots[m];
        *snapshot = (module_snapshot){.module = m, .why = batch_why(b)};
        memcpy(&snapshot->state, section.streams[m].words, sizeof snapshot->state);
        snapshot->cell_count = (snapshot->state.fresh_at - store->layout.cells_at) / CELL_BYTES;
        if (memcmp(&snapshot->state.layout, &store->layout, sizeof store->layout) != 0 ||
            snapshot->cell_count > store->capacity_cells ||
            snapshot->state.status.buckets > store->layout.max_buckets)
            return SNAPSHOT_FAULT(snapshot, "its state does not fit %" PRIu32 " cells",
                                  store->capacity_cells);
    }
    return PIM_OK;
}

pim_error store_snapshot_read_cells(const module_store *store, batch *b, module_snapshot *snapshots)
{
    size_t total = 0, next = 0;
    for (uint32_t m = 0; m < store->modules; m++)
        total += snapshots[m].cell_count + bucket_cells(&snapshots[m]);
    uint32_t *places;
    uint16_t *modules;
    cell *cells;
    bool *marks;
    BATCH_NEW(b, places, total);
    BATCH_NEW(b, modules, total);
    BATCH_NEW(b, cells, total);
    BATCH_NEW(b, marks, 2 * total);
    memset(marks, 0, 2 * total);
    for (uint32_t m = 0; m < store->modules; m++) {
        module_snapshot *snapshot = &snapshots[m];
        uint32_t used = snapshot->cell_count;
        snapshot->cells = cells + next;
        snapshot->buckets = (const uint32_t *)(snapshot->cells + used);
        snapshot->claimed = marks + next;
        snapshot->hashed = marks + total + next;
        for (uint32_t i = 0; i < used + bucket_cells(snapshot); i++, next++) {
            modules[next] = (uint16_t)m;
            places[next] = i < used ? store->layout.cells_at + i * CELL_BYTES
                                    : store->layout.buckets_at + (i - used) * CELL_BYTES;
        }
    }
    return batch_round(b, &STORE_QUERIES(TASK_READ, places, modules, total, cells), 1);
}

pim_error store_snapshot_read_all(const module_store *store, batch *b, module_snapshot **snapshots)
{
    module_snapshot *all;
    BATCH_NEW(b, all, store->modules);
    TRY(read_states(store, b, all));
    TRY(store_snapshot_read_cells(store, b, all));
    for (uint32_t m = 0; m < store->modules; m++) {
        TRY(check_counts(&all[m], &store->status[m]));
        TRY(check_table(&all[m]));
    }
    *snapshots = all;
    return PIM_OK;
}
