#include "baselines/cpu/line_cache.h"

#include <string.h>

bool line_cache_open(line_cache *cache, uint64_t capacity_bytes, const pim_allocator *allocator)
{
    uint64_t sets = capacity_bytes / LINE_BYTES / CACHE_WAYS;
    uint64_t most = CACHE_MAX_LINE / CACHE_WAYS;
    *cache = (line_cache){.set_count = (uint32_t)(sets < 1 ? 1 : sets < most ? sets : most)};
    size_t set_bytes = sizeof *cache->sets;
    cache->memory = pim_allocate(allocator, (cache->set_count + 1) * set_bytes);
    if (!cache->memory)
        return false;
    /* Aligned, so that looking at a set costs the real cache one line. */
    cache->sets = (void *)(((uintptr_t)cache->memory + set_bytes - 1) & ~(set_bytes - 1));
    memset(cache->sets, 0, cache->set_count * set_bytes);
    return true;
}

void line_cache_close(line_cache *cache, const pim_allocator *allocator)
{
    pim_release(allocator, cache->memory);
}

void line_cache_access(line_cache *cache, uint32_t line, bool written)
{
    /* Hashed, as real slices are: else the first lines of equal nodes would crowd a few sets. */
    uint32_t spread = line * 0x9e3779b9u, tag = (line + 1) * 2;
    uint32_t *ways = cache->sets[(uint64_t)spread * cache->set_count >> 32];
    uint32_t moving = tag;
    cache->counts.accesses++;
    for (size_t way = 0; way < CACHE_WAYS; way++) {
        uint32_t held = ways[way];
        ways[way] = moving;
        if ((held & ~1u) == tag) {
            ways[0] = held | written;
            return;
        }
        moving = held;
    }
    ways[0] |= written;
    cache->counts.misses++;
    cache->counts.write_backs += moving & 1;
}
