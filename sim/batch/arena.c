/* A slab holds the stack from its `base` up. An array that does not fit the newest slab starts
 * another, of the greatest size yet needed. Once the stack is empty, a slab that proved too small
 * is dropped, so that repeated batches settle on a single slab and stop allocating. */
#include "sim/batch/arena.h"

#include <stdlib.h>

#if defined(__has_feature) && !defined(__SANITIZE_ADDRESS__)
#if __has_feature(address_sanitizer)
#define __SANITIZE_ADDRESS__ 1
#endif
#endif
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(memory, bytes) ((void)(memory), (void)(bytes))
#define ASAN_UNPOISON_MEMORY_REGION(memory, bytes) ((void)(memory), (void)(bytes))
#endif

enum { ALIGNMENT = 64 };

struct arena_slab {
    arena_slab *older;
    uint8_t *memory;
    size_t base, size;
    size_t used_bytes; /* the most that it has held */
};

void *pim_allocate(const pim_allocator *allocator, size_t bytes)
{
    bytes += bytes == 0;
    if (allocator && allocator->allocate)
        return allocator->allocate(allocator->context, bytes);
    return malloc(bytes);
}

void pim_release(const pim_allocator *allocator, void *memory)
{
    if (memory && allocator && allocator->release)
        allocator->release(allocator->context, memory);
    else
        free(memory);
}

static size_t aligned(size_t bytes)
{
    return (bytes + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1);
}

static bool push_slab(arena *a, size_t size)
{
    arena_slab *slab = pim_allocate(a->allocator, sizeof *slab + ALIGNMENT + size);
    if (!slab)
        return false;
    *slab = (arena_slab){a->slabs, (uint8_t *)aligned((uintptr_t)(slab + 1)), a->top, size, 0};
    ASAN_POISON_MEMORY_REGION(slab->memory, size);
    a->slabs = slab;
    return true;
}

static void pop_slab(arena *a)
{
    arena_slab *slab = a->slabs;
    a->slabs = slab->older;
    ASAN_UNPOISON_MEMORY_REGION(slab->memory, slab->size);
    pim_release(a->allocator, slab);
}

void *arena_allocate(arena *a, size_t bytes, size_t *fresh_bytes)
{
    size_t size = aligned(bytes + 1); /* never empty, so that every array has a place of its own */
    if (!a->slabs || a->top + size > a->slabs->base + a->slabs->size) {
        size_t wanted = a->peak > a->top + size ? a->peak - a->top : size;
        if (!push_slab(a, aligned(wanted + wanted / 8)))
            return NULL;
    }
    uint8_t *memory = a->slabs->memory + (a->top - a->slabs->base);
    ASAN_UNPOISON_MEMORY_REGION(memory, bytes);
    size_t end = a->top - a->slabs->base + bytes, used = a->slabs->used_bytes;
    *fresh_bytes = end <= used ? 0 : end - used < bytes ? end - used : bytes;
    a->slabs->used_bytes = end > used ? end : used;
    a->top += size;
    if (a->top > a->peak)
        a->peak = a->top;
    return memory;
}

void arena_rewind(arena *a, size_t top)
{
    while (a->slabs && a->slabs->older && a->slabs->base >= top)
        pop_slab(a);
    a->top = top;
    if (!a->slabs)
        return;
    size_t used = top - a->slabs->base;
    ASAN_POISON_MEMORY_REGION(a->slabs->memory + used, a->slabs->size - used);
    if (top == 0 && a->slabs->size < a->peak)
        pop_slab(a);
}

void arena_free(arena *a)
{
    while (a->slabs)
        pop_slab(a);
}

bool arena_locate(const arena *a, const void *memory, size_t *offset)
{
    for (const arena_slab *slab = a->slabs; slab; slab = slab->older) {
        uintptr_t within = (uintptr_t)memory - (uintptr_t)slab->memory;
        if (within < slab->size) {
            *offset = slab->base + within;
            return true;
        }
    }
    return false;
}
