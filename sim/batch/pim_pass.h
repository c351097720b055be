/* pim_pass.h: passes over arrays on the host, which say once what they do.
 *
 *     BATCH_PASS (b, i, count, IN(keys), OUT(modules), HASHES(1))
 *         modules[i] = module_of(keys[i]);
 *
 * The first line is both a parallel loop and its account for the model of the host. The model
 * weighs each kind of work by the profile's host_*_items, and sends the arrays through its cache.
 * An array that is NULL costs nothing.
 */
#ifndef PIM_PASS_H
#define PIM_PASS_H

#include <pim_batch.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum batch_work_kind {
    WORK_STEP,       /* a few independent instructions on cached data; every item has one */
    WORK_BYTE,       /* of an array that is swept */
    WORK_SCATTER,    /* an access at a random place in a large array */
    WORK_DISTRIBUTE, /* an access to the next place of one of a thousand or so buffers */
    WORK_SEARCH,     /* a step of a binary search */
    WORK_BRANCH,     /* a branch that goes either way at random */
    WORK_HASH,       /* of one key */
    WORK_KINDS
} batch_work_kind;

/* One thing that a pass does. Write it with the macros below. */
typedef struct batch_use {
    batch_work_kind kind;
    double each; /* how much of that work an item takes */
    const void *array;
    size_t element_bytes, elements;
    bool written;
} batch_use;

#define BATCH_EACH_ITEM SIZE_MAX
#define BATCH_ARRAY_USE(kind, each, array, elements, written)                                      \
    {                                                                                              \
        kind, each, array, sizeof(__typeof__(*(array))), elements, written                         \
    }
#define BATCH_WORK_USE(kind, each)                                                                 \
    {                                                                                              \
        kind, (double)(each), NULL, 0, 0, false                                                    \
    }

/* Item i reads or writes array[i]. */
#define IN(array) IN_ALL(array, BATCH_EACH_ITEM)
#define OUT(array) OUT_ALL(array, BATCH_EACH_ITEM)

/* The pass goes through these elements in order. */
#define IN_ALL(array, elements) BATCH_ARRAY_USE(WORK_STEP, 0, array, elements, false)
#define OUT_ALL(array, elements) BATCH_ARRAY_USE(WORK_STEP, 0, array, elements, true)

/* Each item reads or writes a random one of these elements. */
#define IN_RANDOM(array, elements) BATCH_ARRAY_USE(WORK_SCATTER, 1, array, elements, false)
#define OUT_RANDOM(array, elements) BATCH_ARRAY_USE(WORK_SCATTER, 1, array, elements, true)

/* Further work of each item, on average. */
#define STEPS(each) BATCH_WORK_USE(WORK_STEP, each)
#define SCATTERS(each) BATCH_WORK_USE(WORK_SCATTER, each)
#define DISTRIBUTES(each) BATCH_WORK_USE(WORK_DISTRIBUTE, each)
#define BRANCHES(each) BATCH_WORK_USE(WORK_BRANCH, each)
#define HASHES(each) BATCH_WORK_USE(WORK_HASH, each)
#define SEARCHES(elements) BATCH_WORK_USE(WORK_SEARCH, search_steps(elements))

/* Counts one pass over `items`. Returns true, for the loops below. */
PIM_API bool batch_pass(batch *b, size_t items, const batch_use *uses, size_t use_count);

/* The same for a pass over runs of items, which also pays for going from one run to the next. */
PIM_API bool batch_pass_runs(batch *b, const uint32_t *starts, size_t runs, const batch_use *uses,
                             size_t use_count);

#define BATCH_USES(...)                                                                            \
    (const batch_use[]){__VA_ARGS__}, sizeof((const batch_use[]){__VA_ARGS__}) / sizeof(batch_use)

/* The account alone, for a loop that needs a form of its own, such as a reduction. */
#define BATCH_WORK(b, items, ...) batch_pass(b, items, BATCH_USES(__VA_ARGS__))

#define BATCH_PASS(b, i, items, ...)                                                               \
    for (bool once_ = BATCH_WORK(b, items, __VA_ARGS__); once_; once_ = false)                     \
        PARALLEL_FOR (i, items)

/* ---- Binary searches in ascending arrays ---- */

static inline size_t search_steps(size_t count)
{
    return count ? 64 - (size_t)__builtin_clzll(count) : 0;
}

/* How many keys are less than `key`. */
static inline size_t keys_below(const uint64_t *keys, size_t count, uint64_t key)
{
    size_t below = 0;
    for (; count > 1; count -= count / 2)
        below += keys[below + count / 2 - 1] < key ? count / 2 : 0;
    return below + (count > 0 && keys[below] < key);
}

static inline size_t keys_up_to(const uint64_t *keys, size_t count, uint64_t key)
{
    return key == UINT64_MAX ? count : keys_below(keys, count, key + 1);
}

static inline size_t positions_up_to(const uint32_t *positions, size_t count, size_t position)
{
    size_t passed = 0;
    for (; count > 1; count -= count / 2)
        passed += positions[passed + count / 2 - 1] <= position ? count / 2 : 0;
    return passed + (count > 0 && positions[passed] <= position);
}

/* ---- Runs of items, however uneven: under skew one run may be the whole batch ---- */

enum { SEGMENT_PART_ITEMS = 8192 };

/* The items are cut into equal parts, and a segment is what one run has in one part. */
typedef struct segment {
    size_t run;
    size_t begin, end; /* items */
    size_t part_end;
} segment;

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
    segment before = {positions_up_to(starts, runs, begin) - 2, 0, begin,
                      end < starts[runs] ? end : starts[runs]};
    return segment_after(starts, before);
}

/* A pass over segments `s`. Run r is the items starts[r] to starts[r + 1] - 1, and starts[0] is 0.
 * An empty run has no segment. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `s` is declared here */
#define BATCH_SEGMENTS(b, s, starts, runs, ...)                                                    \
    for (bool once_ = batch_pass_runs(b, starts, runs, BATCH_USES(__VA_ARGS__)); once_;            \
         once_ = false)                                                                            \
        PARALLEL_PARTS (part_,                                                                     \
                        ((size_t)(starts)[runs] + SEGMENT_PART_ITEMS - 1) / SEGMENT_PART_ITEMS)    \
            for (segment s = segment_first(starts, runs, part_); s.begin < s.part_end;             \
                 s = segment_after(starts, s))
/* NOLINTEND(bugprone-macro-parentheses) */

/* ---- A batch's keys in order, without their duplicates, and the way back ---- */

/* keys[k] stands in the batch at order[starts[k]] to order[starts[k + 1] - 1], which ascend. */
typedef struct distinct_keys {
    uint64_t *keys;
    size_t count;
    uint32_t *order, *starts;
} distinct_keys;

PIM_API pim_error batch_distinct(batch *b, const uint64_t *keys, size_t count,
                                 distinct_keys *distinct);

#ifdef __cplusplus
}
#endif

#endif
