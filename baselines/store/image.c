#include "baselines/store/image.h"

#include <inttypes.h>
#include <string.h>

static pim_error locate(const module_image *image, uint32_t at, uint32_t *position)
{
    uint32_t offset = at - image->state.layout.cells_at;
    *position = offset / CELL_BYTES;
    if (offset % CELL_BYTES || *position >= image->cell_count)
        return IMAGE_FAULT(image, "a link leads to %" PRIu32 ", which is no cell", at);
    return PIM_OK;
}

pim_error store_image_claim(module_image *image, uint32_t at, uint32_t *position)
{
    TRY(locate(image, at, position));
    if (image->claimed[*position])
        return IMAGE_FAULT(image, "cell %" PRIu32 " is reached twice", at);
    image->claimed[*position] = true;
    return PIM_OK;
}

pim_error store_image_check_no_leak(const module_image *image)
{
    for (uint32_t i = 0; i < image->cell_count; i++)
        if (!image->claimed[i])
            return IMAGE_FAULT(image, "cell %" PRIu32 " has leaked",
                               image->state.layout.cells_at + i * CELL_BYTES);
    return PIM_OK;
}

/* ---- The allocator and the hash table ---- */

static pim_error claim_chains(module_image *image, const uint32_t *heads, uint32_t *cells)
{
    *cells = 0;
    for (uint32_t list = 0; list < STORE_TASKLETS; list++) {
        for (uint32_t at = heads[list], position; at; ++*cells) {
            TRY(store_image_claim(image, at, &position));
            at = (uint32_t)image->cells[position].pair.value;
        }
    }
    return PIM_OK;
}

static pim_error check_counts(module_image *image, const store_status *known)
{
    const store_state *state = &image->state;
    uint32_t freed, reserved;
    TRY(claim_chains(image, state->freed, &freed));
    TRY(claim_chains(image, state->reserved, &reserved));
    if (freed != state->freed_cells || freed + state->status.used_cells != image->cell_count)
        return IMAGE_FAULT(image, "%" PRIu32 " cells are free, against its counts", freed);
    if (known->used_cells + reserved != state->status.used_cells ||
        known->pairs != state->status.pairs)
        return IMAGE_FAULT(image, "the host's count of its %" PRIu32 " pairs or its cells is stale",
                           state->status.pairs);
    return PIM_OK;
}

static pim_error check_table(module_image *image)
{
    const store_state *state = &image->state;
    uint32_t pairs = 0, position;
    for (uint32_t bucket = 0; bucket < state->status.buckets; bucket++) {
        for (uint32_t at = image->buckets[bucket]; at; pairs++) {
            TRY(locate(image, at, &position));
            const pair_cell *pair = &image->cells[position].pair;
            if (image->hashed[position] || image->claimed[position] ||
                bucket_of(state, local_hash(pair->key, state->layout.seed)) != bucket)
                return IMAGE_FAULT(image, "key %" PRIu64 " does not belong in bucket %" PRIu32,
                                   pair->key, bucket);
            image->hashed[position] = true;
            at = pair->chain;
        }
    }
    if (pairs != state->status.pairs)
        return IMAGE_FAULT(image, "the hash table holds %" PRIu32 " pairs, not %" PRIu32, pairs,
                           state->status.pairs);
    return PIM_OK;
}

/* ---- The local list ---- */

/* `passed` has the last cell so far on each level. Each level that `key` rises to must lead to it
 * next, and from there down to the level below. */
static pim_error check_tower(module_image *image, express_cell *passed, uint64_t key,
                             uint32_t below)
{
    uint32_t height = local_height(local_hash(key, image->state.layout.seed)), position;
    for (uint32_t level = 1; level < height; level++) {
        express_cell *last = &passed[level];
        uint32_t at = last->right;
        TRY(store_image_claim(image, at, &position));
        if (last->right_key != key || image->cells[position].express.down != below)
            return IMAGE_FAULT(image, "level %" PRIu32 " of its list misses key %" PRIu64, level,
                               key);
        *last = image->cells[position].express;
        below = at;
    }
    return PIM_OK;
}

pim_error store_image_check_list(module_image *image, batch *b, batch_positions *pairs)
{
    express_cell passed[LIST_LEVELS];
    memcpy(passed, image->state.head, sizeof passed);
    BATCH_NEW(b, pairs->at, image->cell_count);
    pairs->count = 0;
    const pair_cell *previous = NULL;
    for (uint32_t at = passed[0].right, position; at; at = previous->right) {
        TRY(store_image_claim(image, at, &position));
        const pair_cell *pair = &image->cells[position].pair;
        if (previous && previous->key >= pair->key)
            return IMAGE_FAULT(image, "key %" PRIu64 " is out of order", pair->key);
        TRY(check_tower(image, passed, pair->key, at));
        pairs->at[pairs->count++] = position;
        previous = pair;
    }
    for (uint32_t level = 1; level < LIST_LEVELS; level++)
        if (passed[level].right || passed[level].right_key != UINT64_MAX)
            return IMAGE_FAULT(image, "level %" PRIu32 " of its list runs past the end", level);
    return PIM_OK;
}

/* ---- Copying ---- */

static uint32_t bucket_cells(const module_image *image)
{
    return (image->state.status.buckets * (uint32_t)sizeof(uint32_t) + CELL_BYTES - 1) / CELL_BYTES;
}

static pim_error read_states(const module_store *store, batch *b, module_image *images)
{
    batch_section section = store_signal(store, TASK_STATE);
    BATCH_NEW(b, section.streams, store->modules);
    TRY(batch_round(b, &section, 1));
    for (uint32_t m = 0; m < store->modules; m++) {
        module_image *image = &images[m];
        *image = (module_image){.module = m, .why = batch_why(b)};
        memcpy(&image->state, section.streams[m].words, sizeof image->state);
        image->cell_count = (image->state.fresh_at - store->layout.cells_at) / CELL_BYTES;
        if (memcmp(&image->state.layout, &store->layout, sizeof store->layout) != 0 ||
            image->cell_count > store->capacity_cells ||
            image->state.status.buckets > store->layout.max_buckets)
            return IMAGE_FAULT(image, "its state does not fit %" PRIu32 " cells",
                               store->capacity_cells);
    }
    return PIM_OK;
}

static pim_error read_cells(const module_store *store, batch *b, module_image *images)
{
    size_t total = 0, next = 0;
    for (uint32_t m = 0; m < store->modules; m++)
        total += images[m].cell_count + bucket_cells(&images[m]);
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
        module_image *image = &images[m];
        uint32_t used = image->cell_count;
        image->cells = cells + next;
        image->buckets = (const uint32_t *)(image->cells + used);
        image->claimed = marks + next;
        image->hashed = marks + total + next;
        for (uint32_t i = 0; i < used + bucket_cells(image); i++, next++) {
            modules[next] = (uint16_t)m;
            places[next] = i < used ? store->layout.cells_at + i * CELL_BYTES
                                    : store->layout.buckets_at + (i - used) * CELL_BYTES;
        }
    }
    return batch_round(b, &STORE_QUERIES(TASK_READ, places, modules, total, cells), 1);
}

pim_error store_image_read_all(const module_store *store, batch *b, module_image **images)
{
    module_image *all;
    BATCH_NEW(b, all, store->modules);
    TRY(read_states(store, b, all));
    TRY(read_cells(store, b, all));
    for (uint32_t m = 0; m < store->modules; m++) {
        TRY(check_counts(&all[m], &store->status[m]));
        TRY(check_table(&all[m]));
    }
    *images = all;
    return PIM_OK;
}
