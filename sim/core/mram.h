/* Sparse MRAM.
 *
 * Each module has a table of small pages, and a page comes from a pool that all modules share when
 * it is first written. The pool hands out huge pages of the host piece by piece, so the TLB covers
 * what is in use, and little is wasted whether all modules grow alike or one alone does.
 */
#ifndef SIM_CORE_MRAM_H
#define SIM_CORE_MRAM_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "sim/device/engine/pim_engine.h"

#define PIM_PAGE_BYTES 16384u
#define PIM_CACHE_LINE_BYTES 64u

/* The MRAM that one cache line of the table covers, and the lines that the largest MRAM has. */
#define PIM_TABLE_LINE_PAGES 8
#define PIM_TABLE_LINE_BYTES (PIM_TABLE_LINE_PAGES * PIM_PAGE_BYTES)
#define PIM_TABLE_LINES (PIM_GUEST_MRAM / PIM_TABLE_LINE_BYTES)

#define PIM_POOL_SLABS 64

typedef struct pim_unused {
    uint8_t *next, *end;
} pim_unused;

/* Each thread takes a slab at a time, or two would both stop to clear the same huge page. */
typedef struct pim_page_pool {
    pthread_mutex_t lock;
    struct pim_arena *arenas; /* the newest first */
    pim_unused of_arena, of_slab[PIM_POOL_SLABS];
} pim_page_pool;

typedef struct pim_mram {
    uint8_t **pages;                           /* NULL where nothing was written */
    uint64_t used_lines[PIM_TABLE_LINES / 64]; /* of that table */
    uint32_t page_count;
    pim_page_pool *pool;
    bool garbled; /* fresh memory holds garbage, not zeros */
    uint64_t garbage_seed;
} pim_mram;

/* Zeroed memory that the host backs only where it is touched, or NULL. */
void *pim_reserve(size_t bytes);
void pim_unreserve(void *memory, size_t bytes);

void pim_page_pool_init(pim_page_pool *pool);
void pim_page_pool_free(pim_page_pool *pool);

/* Garbage that depends only on the seed and on where each byte is, counting from `offset`. */
void pim_fill_garbage(uint8_t *to, uint32_t offset, size_t bytes, uint64_t seed);

/* Of the host's memory: the used part of the table, or the first line of each page. */
void pim_mram_prefetch_table(const pim_mram *mram);
void pim_mram_prefetch_pages(const pim_mram *mram);

void pim_mram_read(const pim_mram *mram, uint32_t offset, void *to, size_t bytes);

/* These return false if the host has no memory for a page. */
bool pim_mram_write(pim_mram *mram, uint32_t offset, const void *from, size_t bytes);
bool pim_mram_clear(pim_mram *mram, uint32_t offset, size_t bytes);

/* Overwrites a range of garbled MRAM with other garbage. */
void pim_mram_garble(pim_mram *mram, uint32_t offset, size_t bytes, uint64_t seed);

/* The host's copy of a range, or NULL unless all of it is in one page that exists. */
static inline uint8_t *pim_mram_find(const pim_mram *mram, uint32_t offset, uint32_t bytes)
{
    uint8_t *page = mram->pages[offset / PIM_PAGE_BYTES];
    uint32_t inside = offset % PIM_PAGE_BYTES;
    return page && inside + bytes <= PIM_PAGE_BYTES ? page + inside : NULL;
}

#endif
