#include "baselines/cpu/line_cache.h"

#include <string.h>

enum { DIRTY_BITS = 3 };

bool line_cache_open(line_cache *cache, uint64_t lines, bool paired, const pim_allocator *allocator)
{
    uint64_t sets = (lines >> paired) / CACHE_WAYS, most = CACHE_MAX_LINE / CACHE_WAYS;
    sets = sets < most ? sets : most;
    *cache = (line_cache){.set_count = sets ? (uint32_t)sets : 1, .paired = paired};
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

bool line_cache_access(line_cache *cache, uint32_t line, bool written)
{
    uint32_t block = line >> cache->paired, dirty = (uint32_t)written << (line & cache->paired);
    /* Hashed, as real slices are: else the first lines of equal nodes would crowd a few sets. */
    uint32_t spread = block * 0x9e3779b9u, tag = (block + 1) * (DIRTY_BITS + 1);
    uint32_t *ways = cache->sets[(uint64_t)spread * cache->set_count >> 32];
    uint32_t moving = tag | dirty;
    cache->counts.accesses++;
    for (size_t way = 0; way < CACHE_WAYS; way++) {
        uint32_t held = ways[way];
        ways[way] = moving;
        if ((held ^ tag) <= DIRTY_BITS) {
            ways[0] = held | dirty;
            return true;
        }
        moving = held;
    }
    cache->counts.misses += 1 + cache->paired;
    cache->counts.write_backs += (moving & 1) + (moving >> 1 & 1);
    return false;
}
