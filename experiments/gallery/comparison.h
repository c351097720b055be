/* The four cases in which the paper compares indexes with bars: predecessor and insert, each with
 * no skew and with much. */
#ifndef EXPERIMENTS_GALLERY_COMPARISON_H
#define EXPERIMENTS_GALLERY_COMPARISON_H

#include "experiments/figures/sheet.h"

#define CASES 4
#define FIRST_INSERT_CASE 2

static inline settings case_settings(sheet *on, const char *index, size_t number)
{
    return sheet_settings(on, index, number < FIRST_INSERT_CASE ? OP_PREDECESSOR : OP_INSERT,
                          number % 2 ? HIGH_ALPHA : 0);
}

/* Link and DRAM traffic together: both use the memory bus. */
static inline mark bus_traffic_bar(const sample *from)
{
    mark bus = sheet_bar(from, FIELD_DRAM_BYTES), link = sheet_bar(from, FIELD_LINK_BYTES);
    bus.y += link.y;
    if (isfinite(link.hardware))
        bus.hardware += link.hardware;
    return bus;
}

#endif
