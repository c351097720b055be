#include "sim/core/mram.h"

#include <omp.h>
#include <pim_random.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#define HUGE_PAGE_BYTES ((size_t)2 << 20)
#define LARGEST_ARENA_BYTES ((size_t)64 << 20)

typedef struct pim_arena {
    struct pim_arena *older;
    void *memory;
    size_t bytes;
} pim_arena;

void *pim_reserve(size_t bytes)
{
    void *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED)
        return NULL;
    /* Where huge pages are the default, one touch would back 2 MiB. */
    (void)madvise(memory, bytes, MADV_NOHUGEPAGE);
    return memory;
}

void pim_unreserve(void *memory, size_t bytes)
{
    if (memory)
        (void)munmap(memory, bytes);
}

void pim_page_pool_init(pim_page_pool *pool)
{
    *pool = (pim_page_pool){.lock = PTHREAD_MUTEX_INITIALIZER};
}

void pim_page_pool_free(pim_page_pool *pool)
{
    while (pool->arenas) {
        pim_arena *arena = pool->arenas;
        pool->arenas = arena->older;
        pim_unreserve(arena->memory, arena->bytes);
        free(arena);
    }
}

/* The first arena has small pages, so that a small machine stays small. */
static bool add_arena(pim_page_pool *pool)
{
    pim_arena *older = pool->arenas;
    size_t bytes = older ? 4 * older->bytes : HUGE_PAGE_BYTES;
    bytes = bytes < LARGEST_ARENA_BYTES ? bytes : LARGEST_ARENA_BYTES;
    pim_arena *arena = malloc(sizeof *arena);
    uint8_t *memory = arena ? pim_reserve(bytes) : NULL;
    if (!memory) {
        free(arena);
        return false;
    }
    *arena = (pim_arena){older, memory, bytes};
    pool->arenas = arena;
    pool->of_arena.next = memory;
    pool->of_arena.end = memory + bytes;
    if (older) {
        pool->of_arena.next += -(uintptr_t)memory % HUGE_PAGE_BYTES;
        pool->of_arena.end -= (uintptr_t)pool->of_arena.end % HUGE_PAGE_BYTES;
        (void)madvise(memory, bytes, MADV_HUGEPAGE);
    }
    return true;
}

static uint8_t *take(pim_unused *from, size_t bytes)
{
    from->next += bytes;
    return from->next - bytes;
}

static uint8_t *take_page(pim_page_pool *pool)
{
    pim_unused *slab = &pool->of_slab[omp_get_thread_num() % PIM_POOL_SLABS];
    pthread_mutex_lock(&pool->lock);
    if (slab->next == slab->end && (pool->of_arena.next != pool->of_arena.end || add_arena(pool))) {
        size_t bytes = pool->arenas->older ? HUGE_PAGE_BYTES : PIM_PAGE_BYTES;
        slab->next = take(&pool->of_arena, bytes);
        slab->end = slab->next + bytes;
    }
    uint8_t *page = slab->next != slab->end ? take(slab, PIM_PAGE_BYTES) : NULL;
    pthread_mutex_unlock(&pool->lock);
    return page;
}

void pim_fill_garbage(uint8_t *to, uint32_t offset, size_t bytes, uint64_t seed)
{
    size_t done = 0;
    while (done < bytes) {
        size_t inside = (offset + done) % 8;
        uint64_t word = mix64(seed + (offset + done) / 8);
        if (inside == 0 && bytes - done >= sizeof word) {
            memcpy(to + done, &word, sizeof word);
            done += sizeof word;
        } else {
            to[done++] = (uint8_t)(word >> 8 * inside);
        }
    }
}

/* The host's copy of a byte, in a page that is made if need be. */
static uint8_t *touch(pim_mram *mram, uint32_t offset)
{
    uint8_t **page = &mram->pages[offset / PIM_PAGE_BYTES];
    uint32_t inside = offset % PIM_PAGE_BYTES;
    if (!*page) {
        *page = take_page(mram->pool);
        if (!*page)
            return NULL;
        mram->page_count++;
        uint32_t line = offset / PIM_TABLE_LINE_BYTES;
        mram->used_lines[line / 64] |= (uint64_t)1 << line % 64;
        if (mram->garbled)
            pim_fill_garbage(*page, offset - inside, PIM_PAGE_BYTES, mram->garbage_seed);
    }
    return *page + inside;
}

/* The first line of the table among `lines`, which are some of the bits of used_lines[word]. */
static uint8_t **first_line(const pim_mram *mram, size_t word, uint64_t lines)
{
    return mram->pages + PIM_TABLE_LINE_PAGES * (64 * word + (size_t)__builtin_ctzll(lines));
}

void pim_mram_prefetch_table(const pim_mram *mram)
{
    for (size_t word = 0; word < PIM_TABLE_LINES / 64; word++)
        for (uint64_t rest = mram->used_lines[word]; rest; rest &= rest - 1)
            __builtin_prefetch(first_line(mram, word, rest));
}

void pim_mram_prefetch_pages(const pim_mram *mram)
{
    for (size_t word = 0; word < PIM_TABLE_LINES / 64; word++)
        for (uint64_t rest = mram->used_lines[word]; rest; rest &= rest - 1) {
            uint8_t **line = first_line(mram, word, rest);
            for (size_t i = 0; i < PIM_TABLE_LINE_PAGES; i++)
                if (line[i])
                    __builtin_prefetch(line[i], 0, 0);
        }
}

/* The part of a range that lies in one page. */
typedef struct piece {
    uint32_t offset, bytes;
    size_t done, left; /* before it, and from its start */
} piece;

static bool next_piece(piece *p)
{
    p->offset += p->bytes;
    p->done += p->bytes;
    p->left -= p->bytes;
    uint32_t room = PIM_PAGE_BYTES - p->offset % PIM_PAGE_BYTES;
    p->bytes = p->left < room ? (uint32_t)p->left : room;
    return p->bytes > 0;
}

/* As pim_mram_find, but reads no part of the table that was never written: on a kernel without a
 * shared page of zeros, that would make it resident. */
static uint8_t *find_written(const pim_mram *mram, piece p)
{
    uint32_t line = p.offset / PIM_TABLE_LINE_BYTES;
    bool is_used = mram->used_lines[line / 64] >> line % 64 & 1;
    return is_used ? pim_mram_find(mram, p.offset, p.bytes) : NULL;
}

void pim_mram_read(const pim_mram *mram, uint32_t offset, void *to, size_t bytes)
{
    for (piece p = {.offset = offset, .left = bytes}; next_piece(&p);) {
        const uint8_t *from = find_written(mram, p);
        if (from)
            memcpy((uint8_t *)to + p.done, from, p.bytes);
        else if (mram->garbled)
            pim_fill_garbage((uint8_t *)to + p.done, p.offset, p.bytes, mram->garbage_seed);
        else
            memset((uint8_t *)to + p.done, 0, p.bytes);
    }
}

bool pim_mram_write(pim_mram *mram, uint32_t offset, const void *from, size_t bytes)
{
    for (piece p = {.offset = offset, .left = bytes}; next_piece(&p);) {
        uint8_t *to = touch(mram, p.offset);
        if (!to)
            return false;
        memcpy(to, (const uint8_t *)from + p.done, p.bytes);
    }
    return true;
}

bool pim_mram_clear(pim_mram *mram, uint32_t offset, size_t bytes)
{
    for (piece p = {.offset = offset, .left = bytes}; next_piece(&p);) {
        if (!mram->garbled && !find_written(mram, p))
            continue;
        uint8_t *to = touch(mram, p.offset);
        if (!to)
            return false;
        memset(to, 0, p.bytes);
    }
    return true;
}

/* A page that does not exist reads as garbage already, so padding takes no memory. */
void pim_mram_garble(pim_mram *mram, uint32_t offset, size_t bytes, uint64_t seed)
{
    for (piece p = {.offset = offset, .left = bytes}; next_piece(&p);) {
        uint8_t *to = find_written(mram, p);
        if (to)
            pim_fill_garbage(to, p.offset, p.bytes, seed);
    }
}
