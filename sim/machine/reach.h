/* The pages of MRAM that one run has reached. This only saves the host time.
 *
 * With gigabytes of MRAM the host's own page tables outgrow its cache, most of all under a
 * hypervisor, and the first access to a page stalls even a prefetch. Those stalls overlap when they
 * come in a row. So a run that has reached a share of its module's pages, and is likely to go on,
 * prefetches all of them at once.
 */
#ifndef SIM_MACHINE_REACH_H
#define SIM_MACHINE_REACH_H

#include "sim/machine/mram.h"

typedef struct pim_reach {
    uint64_t pages[PIM_GUEST_MRAM / PIM_PAGE_BYTES / 64]; /* a bit for each */
    uint32_t left;                                        /* to reach before the prefetch */
} pim_reach;

/* `reach` starts zeroed. */
static inline void pim_reach_start(pim_reach *reach, const pim_mram *mram)
{
    enum { LEAST_PAGES = 16, SHARE = 8 };
    reach->left = LEAST_PAGES + mram->page_count / SHARE;
}

static inline void pim_reach_note(pim_reach *reach, const pim_mram *mram, uint32_t offset)
{
    uint32_t page = offset / PIM_PAGE_BYTES;
    uint64_t before = reach->pages[page / 64];
    reach->pages[page / 64] = before | (uint64_t)1 << page % 64;
    reach->left -= (uint32_t)(~before >> page % 64 & 1);
    if (__builtin_expect(reach->left == 0, 0)) {
        reach->left = UINT32_MAX;
        pim_mram_prefetch_pages(mram);
    }
}

#endif
