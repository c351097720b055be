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

static void step(host_cache *cache, cache_sweep sweep, cache_traffic *traffic)
{
    uint64_t begin = sweep.begin, end = begin + sweep.bytes;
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
    uint64_t absent = sweep.bytes - hit;
    uint64_t inherited = absent < cache->inherited_bytes ? absent : cache->inherited_bytes;
    cache->inherited_bytes -= inherited;
    dirty += sweep.is_reused ? inherited : 0;
    append(cache, (cache_range){begin, end, sweep.written || dirty == sweep.bytes});
    evict(cache);
    traffic->miss_bytes += absent - (sweep.is_reused ? inherited : 0);
    traffic->write_back_bytes += sweep.written ? sweep.bytes - dirty : 0;
}

host_cache host_cache_open(uint64_t capacity_bytes)
{
    return (host_cache){.capacity_bytes = capacity_bytes, .inherited_bytes = capacity_bytes};
}

cache_traffic host_cache_sweep(host_cache *cache, cache_sweep sweep)
{
    uint64_t stride = cache->capacity_bytes / STEPS_IN_CACHE + 1, end = sweep.begin + sweep.bytes;
    cache_traffic traffic = {0};
    /* Past one cacheful, only the sweep's own bytes are cached, so the middle of it all misses. */
    if (sweep.bytes > 3 * cache->capacity_bytes) {
        uint64_t middle = sweep.bytes - 2 * cache->capacity_bytes;
        sweep.bytes = cache->capacity_bytes;
        traffic = host_cache_sweep(cache, sweep);
        traffic.miss_bytes += middle;
        traffic.write_back_bytes += sweep.written ? middle : 0;
        sweep.begin += sweep.bytes + middle;
    }
    for (; sweep.begin < end; sweep.begin += stride) {
        sweep.bytes = end - sweep.begin < stride ? end - sweep.begin : stride;
        step(cache, sweep, &traffic);
    }
    return traffic;
}
