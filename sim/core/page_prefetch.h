/* The pages of MRAM that one run has reached. This only saves the host time.
 *
 * With gigabytes of MRAM the host's own page tables outgrow its cache, most of all under a
 * hypervisor, and the first access to a page stalls even a prefetch. Those stalls overlap when they
 * come in a row. So a run that has reached a share of its module's pages, and is likely to go on,
 * prefetches all of them at once.
 */
#ifndef SIM_CORE_PAGE_PREFETCH_H
#define SIM_CORE_PAGE_PREFETCH_H

#include "sim/core/mram.h"

typedef struct pim_page_prefetch {
    uint64_t pages[PIM_GUEST_MRAM / PIM_PAGE_BYTES / 64]; /* a bit for each */
    uint32_t left;                                        /* to reach before the prefetch */
} pim_page_prefetch;

/* `prefetch` starts zeroed. */
static inline void pim_page_prefetch_start(pim_page_prefetch *prefetch, const pim_mram *mram)
{
    enum { LEAST_PAGES = 16, SHARE = 8 };
    prefetch->left = LEAST_PAGES + mram->page_count / SHARE;
}

static inline void pim_page_prefetch_note(pim_page_prefetch *prefetch, const pim_mram *mram,
                                          uint32_t offset)
{
    uint32_t page = offset / PIM_PAGE_BYTES;
    uint64_t before = prefetch->pages[page / 64];
    prefetch->pages[page / 64] = before | (uint64_t)1 << page % 64;
    prefetch->left -= (uint32_t)(~before >> page % 64 & 1);
    if (__builtin_expect(prefetch->left == 0, 0)) {
        prefetch->left = UINT32_MAX;
        pim_mram_prefetch_pages(mram);
    }
}

#endif
