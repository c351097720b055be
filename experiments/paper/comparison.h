/* Runs and marks that several figures share. */
#ifndef EXPERIMENTS_PAPER_COMPARISON_H
#define EXPERIMENTS_PAPER_COMPARISON_H

#include "experiments/paper/gains.h"

/* The paper compares indexes with bars in four cases: predecessor and insert, each with no skew and
 * with much. */
#define CASES 4
#define FIRST_INSERT_CASE 2

static inline settings case_settings(canvas *on, const char *index, size_t number)
{
    return canvas_settings(on, index, number < FIRST_INSERT_CASE ? OP_PREDECESSOR : OP_INSERT,
                           number % 2 ? HIGH_ALPHA : 0);
}

/* Link and DRAM traffic together: both use the memory bus. */
static inline mark bus_traffic_bar(const sample *from)
{
    mark bus = canvas_bar(from, FIELD_DRAM_MISS_BYTES), link = canvas_bar(from, FIELD_LINK_BYTES);
    bus.y += link.y;
    if (isfinite(link.hardware))
        bus.hardware += link.hardware;
    return bus;
}

#define MACHINE_STEPS 5

/* A smaller machine, in which each module keeps its keys and its share of the batch. */
static inline void shrink_machine(settings *s, size_t step)
{
    uint64_t divisor = (const uint64_t[MACHINE_STEPS]){32, 16, 8, 4, 1}[step];
    s->modules /= divisor;
    s->keys /= divisor;
    s->batch /= divisor;
}

#endif
