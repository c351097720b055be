/* A parallel loop over runs of items, however uneven: under skew one run may be the whole batch.
 * The items are cut into equal parts, and a stretch is what a run has in one part. */
#ifndef PIMTREE_HOST_STRETCH_H
#define PIMTREE_HOST_STRETCH_H

#include <pim_batch.h>

enum { STRETCH_PART_ITEMS = 8192 };

typedef struct stretch {
    size_t run;
    size_t begin, end; /* items */
    size_t part_end;
} stretch;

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

static inline stretch stretch_after(const uint32_t *starts, stretch s)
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

static inline stretch stretch_first(const uint32_t *starts, size_t runs, size_t part)
{
    size_t begin = part * STRETCH_PART_ITEMS, end = begin + STRETCH_PART_ITEMS;
    size_t run = positions_up_to(starts, runs, begin) - 1;
    return stretch_after(starts,
                         (stretch){run - 1, 0, begin, end < starts[runs] ? end : starts[runs]});
}

/* Run r is the items starts[r] to starts[r + 1] - 1, and starts[0] is 0. An empty run has no
 * stretch. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `s` is declared here */
#define FOR_STRETCHES(s, starts, runs)                                                             \
    PARALLEL_PARTS (part_, ((size_t)(starts)[runs] + STRETCH_PART_ITEMS - 1) / STRETCH_PART_ITEMS) \
        for (stretch s = stretch_first(starts, runs, part_); s.begin < s.part_end;                 \
             s = stretch_after(starts, s))
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
