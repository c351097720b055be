#include "baselines/range/load.h"

#include <string.h>

enum {
    COPY_BYTES = sizeof((copy_task){0}.words),
    COPIES_PER_LAUNCH = 2048, /* to one module, which bounds how much of its task buffer is used */
    KEYS_PER_HASH_TASK = 512
};

/* What a piece adds to one module. */
typedef struct block {
    uint16_t module;
    change_list pairs;
    node_block nodes;
    uint32_t bucket_count; /* with the new pairs */
    uint32_t *buckets;     /* NULL unless the module is new */
    hash_task *hash_tasks;
} block;

static size_t parts_of(size_t count, size_t each)
{
    return (count + each - 1) / each;
}

static size_t hash_task_count(const block *of)
{
    return of->buckets ? 0 : parts_of(of->pairs.count, KEYS_PER_HASH_TASK);
}

/* ---- Building ---- */

static void measure(const list_builder *builder, const module_store *store, block *added)
{
    uint64_t bytes = 0;
    for (size_t i = 0; i < added->pairs.count; i++)
        bytes += builder->node_bytes(local_hash(added->pairs.keys[i], store->layout.seed));
    added->nodes.bytes = bytes < UINT32_MAX ? (uint32_t)bytes : UINT32_MAX;
    size_t pairs = store->status[added->module].pairs + added->pairs.count;
    added->bucket_count = (uint32_t)(pairs / builder->pairs_per_bucket) & ~1u;
}

static pim_error allocate(const module_store *store, batch *b, block *added)
{
    const store_status *status = &store->status[added->module];
    BATCH_NEW(b, added->nodes.memory, added->nodes.bytes);
    if (status->pairs == 0 && status->buckets == 2 && added->bucket_count > 2)
        BATCH_NEW(b, added->buckets, added->bucket_count);
    BATCH_NEW(b, added->hash_tasks, hash_task_count(added));
    BATCH_WORK(b, added->pairs.count, IN(added->pairs.keys), IN(added->pairs.values), HASHES(2),
               BRANCHES(2), OUT_ALL(added->nodes.memory, added->nodes.bytes),
               OUT_RANDOM(added->buckets, added->bucket_count));
    return PIM_OK;
}

/* Returns the node's `chain`. */
static uint32_t hash_node(block *added, size_t position, uint32_t node, uint32_t hash)
{
    if (added->buckets) {
        uint32_t count = added->bucket_count;
        uint32_t *first = &added->buckets[bucket_among(count, bucket_mask_of(count), hash)];
        uint32_t chain = *first;
        *first = node;
        return chain;
    }
    hash_task *task = &added->hash_tasks[position / KEYS_PER_HASH_TASK];
    if (position % KEYS_PER_HASH_TASK == 0)
        *task = (hash_task){node, 0};
    task->count++;
    return 0;
}

static void build(const list_builder *builder, uint32_t seed, block *added)
{
    if (added->buckets)
        memset(added->buckets, 0, added->bucket_count * sizeof(uint32_t));
    uint32_t at = added->nodes.at;
    for (size_t i = 0; i < added->pairs.count; i++) {
        uint64_t key = added->pairs.keys[i];
        uint32_t hash = local_hash(key, seed);
        *(pair_cell *)node_block_at(&added->nodes, at) =
            (pair_cell){key, 0, hash_node(added, i, at, hash), added->pairs.values[i]};
        builder->link(&added->nodes, at, key, hash);
        at += builder->node_bytes(hash);
    }
}

/* ---- Sending ---- */

/* Bytes that have yet to be copied to a module. */
typedef struct shipment {
    uint16_t module;
    const uint8_t *from;
    uint32_t at, bytes;
} shipment;

static size_t pack(shipment *left, copy_task *tasks, uint16_t *modules)
{
    size_t count = 0;
    for (; left->bytes && count < COPIES_PER_LAUNCH; count++) {
        uint32_t bytes = left->bytes < COPY_BYTES ? left->bytes : COPY_BYTES;
        tasks[count] = (copy_task){.at = left->at, .bytes = bytes};
        memcpy(tasks[count].words, left->from, bytes);
        modules[count] = left->module;
        *left = (shipment){left->module, left->from + bytes, left->at + bytes, left->bytes - bytes};
    }
    return count;
}

static pim_error ship(batch *b, shipment *shipments, size_t count)
{
    size_t most = 0;
    for (size_t i = 0; i < count; i++) {
        size_t copies = parts_of(shipments[i].bytes, COPY_BYTES);
        most += copies < COPIES_PER_LAUNCH ? copies : COPIES_PER_LAUNCH;
    }
    copy_task *tasks;
    uint16_t *modules;
    BATCH_NEW(b, tasks, most);
    BATCH_NEW(b, modules, most);
    for (;;) {
        size_t packed = 0;
        for (size_t i = 0; i < count; i++)
            packed += pack(&shipments[i], tasks + packed, modules + packed);
        if (packed == 0)
            return PIM_OK;
        BATCH_WORK(b, packed, OUT(tasks), OUT(modules));
        TRY(batch_round(b, &STORE_SECTION(TASK_COPY, tasks, modules, packed), 1));
    }
}

static pim_error copy_blocks(const range_index *index, batch *b, const block *blocks, size_t count)
{
    shipment *nodes, *tables;
    BATCH_NEW(b, nodes, count);
    BATCH_NEW(b, tables, count);
    const uint32_t kept_back = sizeof((adopt_task){0}.first_buckets);
    for (size_t i = 0; i < count; i++) {
        const block *added = &blocks[i];
        nodes[i] =
            (shipment){added->module, added->nodes.memory, added->nodes.at, added->nodes.bytes};
        tables[i] = (shipment){0};
        if (added->buckets)
            tables[i] = (shipment){added->module, (const uint8_t *)added->buckets + kept_back,
                                   index->store.layout.buckets_at + kept_back,
                                   added->bucket_count * (uint32_t)sizeof(uint32_t) - kept_back};
    }
    TRY(ship(b, nodes, count));
    return ship(b, tables, count);
}

/* A section that is filled one task at a time. */
static pim_error open_section(batch *b, uint8_t kind, uint32_t task_bytes, size_t most,
                              batch_section *section)
{
    *section = (batch_section){.kind = kind, .task_bytes = task_bytes};
    section->tasks = batch_allocate(b, most, task_bytes);
    BATCH_NEW(b, section->modules, most);
    return section->tasks ? PIM_OK : PIM_ERROR_HOST_MEMORY;
}

static void add_task(batch_section *section, uint16_t module, const void *task)
{
    memcpy((uint8_t *)section->tasks + section->count * section->task_bytes, task,
           section->task_bytes);
    ((uint16_t *)section->modules)[section->count++] = module;
}

enum { ADOPTING, APPENDING, HASHING, STATUS, SECTIONS };

static void add_tasks(const block *added, batch_section *sections)
{
    adopt_task adopt = {.bytes = added->nodes.bytes, .buckets = added->bucket_count};
    if (added->buckets) {
        adopt.pairs_in_table = (uint32_t)added->pairs.count;
        memcpy(adopt.first_buckets, added->buckets, sizeof adopt.first_buckets);
    }
    add_task(&sections[ADOPTING], added->module, &adopt);
    for (uint32_t level = 0; level < LOAD_MOST_LEVELS && added->nodes.runs[level].first; level++)
        add_task(&sections[APPENDING], added->module, &added->nodes.runs[level]);
    for (size_t i = 0; i < hash_task_count(added); i++)
        add_task(&sections[HASHING], added->module, &added->hash_tasks[i]);
}

static pim_error commit(range_index *index, batch *b, const block *blocks, size_t count,
                        size_t keys)
{
    batch_section sections[SECTIONS] = {[STATUS] = store_status_section(&index->store)};
    TRY(open_section(b, TASK_ADOPT, sizeof(adopt_task), count, &sections[ADOPTING]));
    TRY(open_section(b, TASK_APPEND, sizeof(append_task), count * LOAD_MOST_LEVELS,
                     &sections[APPENDING]));
    TRY(open_section(b, TASK_HASH, sizeof(hash_task), count + keys / KEYS_PER_HASH_TASK,
                     &sections[HASHING]));
    for (size_t i = 0; i < count; i++)
        add_tasks(&blocks[i], sections);
    return batch_round(b, sections, SECTIONS);
}

/* ---- The whole ---- */

/* A block for each module that the piece reaches. One round asks where they are to go. */
static pim_error divide(const range_index *index, batch *b, change_list piece, block **blocks,
                        size_t *count)
{
    size_t *firsts;
    uint32_t modules = index->store.modules, *fresh_at;
    TRY(range_divide(index, b, piece.keys, piece.count, &firsts));
    BATCH_NEW(b, *blocks, modules);
    BATCH_NEW(b, fresh_at, modules);
    batch_section asking = store_signal(&index->store, TASK_FRESH);
    asking.replies = fresh_at;
    asking.reply_bytes = sizeof *fresh_at;
    TRY(batch_round(b, &asking, 1));
    *count = 0;
    for (uint32_t m = 0; m < modules; m++) {
        change_list pairs = {piece.keys + firsts[m], piece.values + firsts[m],
                             firsts[m + 1] - firsts[m]};
        if (pairs.count)
            (*blocks)[(*count)++] =
                (block){.module = (uint16_t)m, .pairs = pairs, .nodes.at = fresh_at[m]};
    }
    return PIM_OK;
}

pim_error range_load_with(const list_builder *builder, range_index *index, batch *b,
                          change_list piece)
{
    const module_store *store = &index->store;
    block *blocks;
    size_t count;
    TRY(divide(index, b, piece, &blocks, &count));
    PARALLEL_PARTS (i, count)
        measure(builder, store, &blocks[i]);
    for (size_t i = 0; i < count; i++) {
        if (blocks[i].nodes.bytes > store->layout.buckets_at - blocks[i].nodes.at)
            return builder->insert(index, b, piece);
        TRY(allocate(store, b, &blocks[i]));
    }
    PARALLEL_PARTS (i, count)
        build(builder, store->layout.seed, &blocks[i]);
    TRY(copy_blocks(index, b, blocks, count));
    return commit(index, b, blocks, count, piece.count);
}
