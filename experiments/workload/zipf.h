/* Zipf's law, exactly: of `items` ranks from 1, rank k comes in proportion to k^-alpha. */
#ifndef EXPERIMENTS_WORKLOAD_ZIPF_H
#define EXPERIMENTS_WORKLOAD_ZIPF_H

#include <stdint.h>

typedef struct zipf_law {
    uint64_t items;
    double alpha;
    double least_area, most_area;
} zipf_law;

/* Takes constant time and memory. Any alpha from 0 up will do; there is one item at least. */
zipf_law zipf_law_of(uint64_t items, double alpha);

/* A rank less one, from the random stream whose state is *random. */
uint64_t zipf_draw(const zipf_law *law, uint64_t *random);

#endif
