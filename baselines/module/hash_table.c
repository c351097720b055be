#include "baselines/module/hash_table.h"

/* A DMA moves 8 bytes at least, so buckets are read, written, locked and split in twos. */
typedef struct twins {
    __dma_aligned uint32_t first[2];
} twins;

static uint32_t twins_at(uint32_t bucket)
{
    return store.layout.buckets_at + (bucket & ~1u) * (uint32_t)sizeof(uint32_t);
}

static uint32_t bucket_of_key(uint64_t key)
{
    return bucket_of(&store, local_hash(key, store.layout.seed));
}

static void set_chain(uint32_t at, pair_cell *pair, uint32_t chain)
{
    pair->chain = chain;
    heap_write(&pair->right, at + offsetof(pair_cell, right), 8);
}

void table_set_up(void)
{
    twins empty = {{0, 0}};
    heap_write(&empty, twins_at(0), sizeof empty);
    store.status.buckets = 2;
    store.bucket_mask = 1;
}

uint32_t table_find(uint64_t key, pair_cell *pair)
{
    uint32_t bucket = bucket_of_key(key);
    twins heads;
    heap_read(twins_at(bucket), &heads, sizeof heads);
    uint32_t at = heads.first[bucket & 1];
    for (; at; at = pair->chain) {
        heap_read(at, pair, sizeof *pair);
        if (pair->key == key)
            break;
    }
    return at;
}

/* Moves to buckets `from` + `half` and the next what belongs there. */
static void split(uint32_t from, uint32_t half)
{
    twins old, parts[2] = {{{0, 0}}, {{0, 0}}};
    __dma_aligned pair_cell pair;
    heap_read(twins_at(from), &old, sizeof old);
    for (uint32_t twin = 0; twin < 2; twin++) {
        for (uint32_t at = old.first[twin], next; at; at = next) {
            heap_read(at, &pair, offsetof(pair_cell, value));
            next = pair.chain;
            twins *part = &parts[(local_hash(pair.key, store.layout.seed) & half) != 0];
            if (next != part->first[twin])
                set_chain(at, &pair, part->first[twin]);
            part->first[twin] = at;
        }
    }
    heap_write(&parts[0], twins_at(from), sizeof old);
    heap_write(&parts[1], twins_at(from + half), sizeof old);
}

void table_grow(uint32_t wanted)
{
    uint32_t buckets = store.status.buckets, mask = store.bucket_mask;
    wanted &= ~1u;
    if (wanted > store.layout.max_buckets)
        wanted = store.layout.max_buckets;
    tasks_barrier();
    while (buckets < wanted) {
        if (buckets > mask)
            mask = 2 * mask + 1;
        uint32_t half = mask / 2 + 1, end = wanted <= mask ? wanted : mask + 1;
        for (uint32_t bucket = buckets + 2 * me(); bucket < end; bucket += 2 * NR_TASKLETS)
            split(bucket - half, half);
        buckets = end;
        if (me() == 0) {
            store.status.buckets = buckets;
            store.bucket_mask = mask;
        }
        tasks_barrier();
    }
}

uint32_t table_add(uint32_t hash, uint32_t at)
{
    uint32_t bucket = bucket_of(&store, hash);
    twins heads;
    store_lock(bucket / 2);
    heap_read(twins_at(bucket), &heads, sizeof heads);
    uint32_t chain = heads.first[bucket & 1];
    heads.first[bucket & 1] = at;
    heap_write(&heads, twins_at(bucket), sizeof heads);
    store_unlock(bucket / 2);
    store_count_pairs(1);
    return chain;
}

uint32_t table_remove(uint64_t key)
{
    uint32_t bucket = bucket_of_key(key);
    twins heads;
    __dma_aligned pair_cell pair, before = {0};
    store_lock(bucket / 2);
    heap_read(twins_at(bucket), &heads, sizeof heads);
    uint32_t at = heads.first[bucket & 1], before_at = 0;
    for (; at; at = pair.chain) {
        heap_read(at, &pair, offsetof(pair_cell, value));
        if (pair.key == key)
            break;
        before.right = pair.right;
        before_at = at;
    }
    if (at && before_at) {
        set_chain(before_at, &before, pair.chain);
    } else if (at) {
        heads.first[bucket & 1] = pair.chain;
        heap_write(&heads, twins_at(bucket), sizeof heads);
    }
    store_unlock(bucket / 2);
    if (at)
        store_count_pairs(-1);
    return at;
}
