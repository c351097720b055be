#include "sim/batch/cache.h"

#include <string.h>

/* A sweep goes in steps, so that its start can evict what its end would have hit. */
enum { STEPS_IN_CACHE = 16 };

static void append(host_cache *cache, cache_range range)
{
    if (range.begin >= range.end)
        return;
    cache_range *last = cache->count ? &cache->ranges[cache->count - 1] : NULL;
    if (last && last->end == range.begin && last->dirty == range.dirty) {
        last->end = range.end;
        return;
    }
    if (cache->count == CACHE_MAX_RANGES)
        memmove(cache->ranges, cache->ranges + 1, --cache->count * sizeof(cache_range));
    cache->ranges[cache->count++] = range;
}

static void evict(host_cache *cache)
{
    uint64_t room = cache->capacity_bytes;
    size_t first = cache->count;
    while (first > 0 && room > 0) {
        cache_range *range = &cache->ranges[--first];
        if (range->end - range->begin > room)
            range->begin = range->end - room;
        room -= range->end - range->begin;
    }
    cache->count -= first;
    memmove(cache->ranges, cache->ranges + first, cache->count * sizeof(cache_range));
}

static uint64_t step(host_cache *cache, uint64_t begin, uint64_t end, bool written)
{
    cache_range before[CACHE_MAX_RANGES];
    size_t count = cache->count;
    memcpy(before, cache->ranges, count * sizeof *before);
    uint64_t hit = 0, dirty = 0;
    cache->count = 0;
    for (size_t i = 0; i < count; i++) {
        cache_range old = before[i];
        uint64_t low = old.begin > begin ? old.begin : begin, high = old.end < end ? old.end : end;
        if (low >= high) {
            append(cache, old);
            continue;
        }
        hit += high - low;
        dirty += old.dirty ? high - low : 0;
        append(cache, (cache_range){old.begin, low, old.dirty});
        append(cache, (cache_range){high, old.end, old.dirty});
    }
    append(cache, (cache_range){begin, end, written || dirty == end - begin});
    evict(cache);
    return (end - begin - hit) + (written ? end - begin - dirty : 0);
}

uint64_t host_cache_sweep(host_cache *cache, uint64_t begin, uint64_t bytes, bool written)
{
    uint64_t stride = cache->capacity_bytes / STEPS_IN_CACHE + 1, traffic = 0;
    /* Past one cacheful, only the sweep's own bytes are cached, so the middle of it all misses. */
    if (bytes > 3 * cache->capacity_bytes) {
        uint64_t head = cache->capacity_bytes, middle = bytes - 2 * head;
        traffic = host_cache_sweep(cache, begin, head, written) + (written ? 2 : 1) * middle;
        begin += head + middle;
        bytes = head;
    }
    for (uint64_t end = begin + bytes; begin < end; begin += stride)
        traffic += step(cache, begin, end - begin < stride ? end : begin + stride, written);
    return traffic;
}
