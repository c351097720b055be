/* Reads MRAM in order through a cache of two pages, so that an item may straddle the first. */
#ifndef PIM_SEQREAD_H
#define PIM_SEQREAD_H

#include <alloc.h>
#include <macro_utils.h>
#include <mram.h>

#ifndef SEQREAD_CACHE_SIZE
#define SEQREAD_CACHE_SIZE 256
#endif
_Static_assert(SEQREAD_CACHE_SIZE >= 32 && SEQREAD_CACHE_SIZE <= 1024 &&
                   (SEQREAD_CACHE_SIZE & (SEQREAD_CACHE_SIZE - 1)) == 0,
               "SEQREAD_CACHE_SIZE is a power of 2 from 32 to 1024");

typedef uintptr_t seqreader_buffer_t;

typedef struct {
    seqreader_buffer_t wram_cache;
    uintptr_t mram_addr; /* of the cache's first byte */
} seqreader_t;

static inline seqreader_buffer_t seqread_alloc(void)
{
    return (seqreader_buffer_t)mem_alloc(2 * SEQREAD_CACHE_SIZE);
}

static inline void __seqread_fill(seqreader_t *reader, uintptr_t page)
{
    reader->mram_addr = page;
    mram_read((__mram_ptr void *)page, (void *)reader->wram_cache, 2 * SEQREAD_CACHE_SIZE);
}

/* Moves to an address, and returns its copy in the cache. */
static inline void *seqread_seek(__mram_ptr void *address, seqreader_t *reader)
{
    uintptr_t offset = (uintptr_t)address % SEQREAD_CACHE_SIZE;
    if ((uintptr_t)address - offset != reader->mram_addr)
        __seqread_fill(reader, (uintptr_t)address - offset);
    return (void *)(reader->wram_cache + offset);
}

static inline void *seqread_init(seqreader_buffer_t cache, __mram_ptr void *address,
                                 seqreader_t *reader)
{
    *reader = (seqreader_t){cache, UINTPTR_MAX};
    return seqread_seek(address, reader);
}

/* The item `bytes` after `item`. */
static inline void *seqread_get(void *item, uint32_t bytes, seqreader_t *reader)
{
    uintptr_t next = (uintptr_t)item + bytes;
    if (__builtin_expect(next < reader->wram_cache + SEQREAD_CACHE_SIZE, 1))
        return (void *)next;
    __seqread_fill(reader, reader->mram_addr + SEQREAD_CACHE_SIZE);
    return (void *)(next - SEQREAD_CACHE_SIZE);
}

/* The address in MRAM of an item in the cache. */
static inline __mram_ptr void *seqread_tell(void *item, seqreader_t *reader)
{
    return (__mram_ptr void *)(reader->mram_addr + ((uintptr_t)item - reader->wram_cache));
}

#endif
