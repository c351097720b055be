/* A parallel loop over runs of items, however uneven: under skew one run may be the whole batch.
 * The items are cut into equal parts, and a segment is what a run has in one part. */
#ifndef PIMTREE_HOST_SEGMENTS_H
#define PIMTREE_HOST_SEGMENTS_H

#include <pim_batch.h>

enum { SEGMENT_PART_ITEMS = 8192 };

typedef struct segment {
    size_t run;
    size_t begin, end; /* items */
    size_t part_end;
} segment;

/* How many of the ascending positions are at most `position`. */
static inline size_t positions_up_to(const uint32_t *positions, size_t count, size_t position)
{
    size_t low = 0;
    while (low < count) {
        size_t middle = low + (count - low) / 2;
        if (positions[middle] <= position)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

static inline segment segment_after(const uint32_t *starts, segment s)
{
    s.run++;
    s.begin = s.end;
    if (s.begin == s.part_end)
        return s;
    while (starts[s.run + 1] == s.begin)
        s.run++;
    s.end = starts[s.run + 1] < s.part_end ? starts[s.run + 1] : s.part_end;
    return s;
}

static inline segment segment_first(const uint32_t *starts, size_t runs, size_t part)
{
    size_t begin = part * SEGMENT_PART_ITEMS, end = begin + SEGMENT_PART_ITEMS;
    size_t run = positions_up_to(starts, runs, begin) - 1;
    return segment_after(starts,
                         (segment){run - 1, 0, begin, end < starts[runs] ? end : starts[runs]});
}

/* Run r is the items starts[r] to starts[r + 1] - 1, and starts[0] is 0. An empty run has no
 * segment. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `s` is declared here */
#define FOR_SEGMENTS(s, starts, runs)                                                              \
    PARALLEL_PARTS (part_, ((size_t)(starts)[runs] + SEGMENT_PART_ITEMS - 1) / SEGMENT_PART_ITEMS) \
        for (segment s = segment_first(starts, runs, part_); s.begin < s.part_end;                 \
             s = segment_after(starts, s))
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
