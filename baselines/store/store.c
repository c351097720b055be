#include "baselines/store/store.h"

#include <inttypes.h>
#include <string.h>

/* Each cell brings one bucket. The spare cell lets the check read the buckets a cell at a time. */
static pim_error lay_out(module_store *store, batch *b, batch_extent mram, uint64_t seed)
{
    const uint32_t cell_and_bucket_bytes = CELL_BYTES + sizeof(uint32_t);
    uint32_t free_bytes = mram.end - mram.begin;
    if (free_bytes < 2 * cell_and_bucket_bytes + CELL_BYTES)
        return FAIL(batch_why(b), PIM_ERROR_MODULE_MEMORY,
                    "module memory is full: the task buffers leave %" PRIu32 " bytes of MRAM",
                    free_bytes);
    store->capacity_cells = (free_bytes - CELL_BYTES) / cell_and_bucket_bytes & ~1u;
    store->layout = (store_layout){.cells_at = mram.begin,
                                   .buckets_at = mram.begin + store->capacity_cells * CELL_BYTES,
                                   .max_buckets = store->capacity_cells,
                                   .seed = (uint32_t)random_next(&seed)};
    return PIM_OK;
}

pim_error store_open(module_store *store, batch *b, const index_setting *setting, uint64_t seed)
{
    store->allocator = setting->allocator;
    store->modules = batch_modules(b);
    TRY(lay_out(store, b, batch_channel_free_mram(setting->channel), seed));
    size_t status_bytes = store->modules * sizeof(store_status);
    store->status = pim_allocate(store->allocator, status_bytes);
    if (!store->status)
        return FAIL(batch_why(b), PIM_ERROR_HOST_MEMORY, "out of host memory for %zu bytes",
                    status_bytes);
    memset(store->status, 0, status_bytes);

    batch_section sections[] = {STORE_SECTION(TASK_SET_UP, &store->layout, NULL, 1),
                                store_status_section(store)};
    sections[0].route = BATCH_BROADCAST;
    return batch_round(b, sections, COUNT_OF(sections));
}

void store_close(module_store *store)
{
    pim_release(store->allocator, store->status);
}

batch_section store_signal(const module_store *store, uint8_t kind)
{
    static const uint32_t words[PIM_MAX_MODULES];
    batch_section section = STORE_SECTION(kind, words, NULL, store->modules);
    section.route = BATCH_EVENLY;
    return section;
}

batch_section store_status_section(module_store *store)
{
    batch_section section = store_signal(store, TASK_STATUS);
    section.replies = store->status;
    section.reply_bytes = sizeof(store_status);
    return section;
}

uint32_t store_free_cells(const module_store *store, uint32_t module)
{
    return store->capacity_cells - store->status[module].used_cells;
}

pim_error store_full(batch *b, uint32_t module, uint64_t needed_bytes, uint32_t free_bytes)
{
    return FAIL(batch_why(b), PIM_ERROR_MODULE_MEMORY,
                "module memory is full: the batch could need %" PRIu64
                " bytes of MRAM in module %" PRIu32 ", which has %" PRIu32 " free",
                needed_bytes, module, free_bytes);
}

pim_error store_check_room(const module_store *store, batch *b, const uint64_t *needs_cells)
{
    for (uint32_t m = 0; m < store->modules; m++)
        if (needs_cells[m] > store_free_cells(store, m))
            return store_full(b, m, needs_cells[m] * CELL_BYTES,
                              store_free_cells(store, m) * CELL_BYTES);
    return PIM_OK;
}

uint64_t store_list_cells(const module_store *store, const uint64_t *keys, size_t count)
{
    uint64_t cells = 0;
    for (size_t i = 0; i < count; i++)
        cells += local_height(local_hash(keys[i], store->layout.seed));
    return cells;
}

pim_error store_pairs(batch *b, change_list changes, wire_pair **pairs)
{
    wire_pair *tasks;
    size_t n = changes.count;
    BATCH_NEW(b, tasks, n);
    BATCH_PASS (b, i, n, IN(changes.keys), IN(changes.values), OUT(tasks))
        tasks[i] = (wire_pair){changes.keys[i], changes.values[i]};
    *pairs = tasks;
    return PIM_OK;
}

pim_error store_get(batch *b, const uint64_t *keys, const uint16_t *modules, size_t count,
                    pimtree_answer *answers)
{
    get_reply *replies;
    BATCH_NEW(b, replies, count);
    TRY(batch_round(b, &STORE_QUERIES(TASK_GET, keys, modules, count, replies), 1));
    BATCH_PASS (b, i, count, IN(keys), IN(replies), OUT(answers)) {
        bool found = replies[i].found;
        answers[i] = (pimtree_answer){found ? keys[i] : 0, whole_of(replies[i].value), found};
    }
    return PIM_OK;
}

pim_error store_update(batch *b, change_list changes, const uint16_t *modules)
{
    wire_pair *pairs;
    TRY(store_pairs(b, changes, &pairs));
    return batch_round(b, &STORE_SECTION(TASK_UPDATE, pairs, modules, changes.count), 1);
}

void store_describe(const module_store *store, pimtree_info *info)
{
    for (uint32_t m = 0; m < store->modules; m++) {
        const store_status *status = &store->status[m];
        info->keys += status->pairs;
        info->mram_bytes += (uint64_t)status->used_cells * CELL_BYTES;
        info->mram_bytes += (uint64_t)status->buckets * sizeof(uint32_t);
    }
}
