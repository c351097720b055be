/* A stable radix sort from the high bits down. Each pass splits on the highest bits in which its
 * keys differ, so shared high or low bits cost nothing. A bucket that is too large for one thread
 * is split by all of them again: skew does not leave one thread with the work. */
#include <string.h>

#include "sim/batch/batch.h"

enum {
    SHARED_BITS = 10,      /* of a pass that all threads share */
    LOCAL_BITS = 11,       /* at most, of a pass that one thread does in its own cache */
    LOCAL_ITEMS = 1 << 14, /* the largest bucket for one thread */
    INSERTION_ITEMS = 16
};

typedef struct items {
    uint64_t *keys;
    uint32_t *order; /* NULL in the caller's input, where it is 0, 1, 2... */
} items;

static items items_from(items all, size_t first)
{
    return (items){all.keys + first, all.order + first};
}

static uint32_t order_at(items from, size_t i)
{
    return from.order ? from.order[i] : (uint32_t)i;
}

/* What the threads' own sorting took, for the model. */
typedef struct local_work {
    size_t steps, surprises;
} local_work;

/* `from` and `to` may be the same. */
static void insertion_sort(items from, items to, size_t count, local_work *work)
{
    size_t displaced = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t key = from.keys[i];
        uint32_t position = order_at(from, i);
        size_t j = i;
        for (; j > 0 && to.keys[j - 1] > key; j--) {
            to.keys[j] = to.keys[j - 1];
            to.order[j] = to.order[j - 1];
        }
        to.keys[j] = key;
        to.order[j] = position;
        displaced += j < i;
    }
    work->steps += 2 * count;
    work->surprises += displaced;
}

/* The digit of a key: (key - least) >> shift. */
typedef struct digit {
    uint64_t least;
    unsigned shift;
} digit;

static digit digit_between(uint64_t least, uint64_t greatest, unsigned bits)
{
    unsigned width = 64 - (unsigned)__builtin_clzll((greatest - least) | 1);
    return (digit){least, width > bits ? width - bits : 0};
}

static void count_digits(items from, size_t begin, size_t end, digit d, uint32_t *counts)
{
    for (size_t i = begin; i < end; i++)
        counts[(from.keys[i] - d.least) >> d.shift]++;
}

static void distribute(items from, items to, size_t begin, size_t end, digit d, uint32_t *next)
{
    for (size_t i = begin; i < end; i++) {
        uint32_t slot = next[(from.keys[i] - d.least) >> d.shift]++;
        to.keys[slot] = from.keys[i];
        to.order[slot] = order_at(from, i);
    }
}

/* Sorts `from` into `to`, which is either `from` or `spare`. */
static void sort_locally(items from, items spare, items to, size_t count, local_work *work)
{
    uint64_t least = UINT64_MAX, greatest = 0;
    for (size_t i = 0; i < count; i++) {
        least = from.keys[i] < least ? from.keys[i] : least;
        greatest = from.keys[i] > greatest ? from.keys[i] : greatest;
    }
    if (count <= INSERTION_ITEMS || least == greatest) {
        insertion_sort(from, to, count, work);
        return;
    }
    unsigned bits = 64 - (unsigned)__builtin_clzll(count);
    bits = bits < LOCAL_BITS ? bits : LOCAL_BITS;
    digit d = digit_between(least, greatest, bits);
    uint32_t next[1 << LOCAL_BITS], buckets = 1u << bits, sum = 0, longest = 0;
    memset(next, 0, buckets * sizeof *next);
    count_digits(from, 0, count, d, next);
    for (uint32_t bucket = 0; bucket < buckets; bucket++) {
        uint32_t length = next[bucket];
        longest = length > longest ? length : longest;
        next[bucket] = sum;
        sum += length;
    }
    distribute(from, spare, 0, count, d, next);
    work->steps += 4 * count + buckets;
    for (uint32_t bucket = 0, first = 0; longest > INSERTION_ITEMS && bucket < buckets; bucket++) {
        items part = items_from(spare, first);
        if (next[bucket] - first > INSERTION_ITEMS)
            sort_locally(part, items_from(from, first), part, next[bucket] - first, work);
        first = next[bucket];
    }
    insertion_sort(spare, to, count, work); /* no key is far from its place */
}

/* Moves `from` to `to` by bucket, and sets starts[] for each bucket and the end. */
static pim_error split(batch *b, items from, items to, size_t count, uint32_t *starts, bool *sorted)
{
    enum { BUCKETS = 1 << SHARED_BITS };
    uint64_t least = UINT64_MAX, greatest = 0;
#pragma omp parallel for reduction(min : least) reduction(max : greatest) if (count > LOCAL_ITEMS)
    for (size_t i = 0; i < count; i++) {
        least = from.keys[i] < least ? from.keys[i] : least;
        greatest = from.keys[i] > greatest ? from.keys[i] : greatest;
    }
    digit d = digit_between(least, greatest, SHARED_BITS);
    *sorted = d.shift == 0;
    /* A large bucket is a short array, and still has all the threads to itself. */
    size_t parts = batch_parts(count / 16 < LOCAL_ITEMS ? 4 * count : count), mark = batch_mark(b);
    uint32_t(*next)[BUCKETS];
    BATCH_NEW(b, next, parts);
    PARALLEL_PARTS (part, parts)
        count_digits(from, part_start(count, parts, part), part_start(count, parts, part + 1), d,
                     memset(next[part], 0, sizeof *next));
    starts[0] = 0;
    batch_rank_rows(b, next[0], parts, BUCKETS, starts + 1);
    for (size_t bucket = 0; bucket < BUCKETS; bucket++)
        starts[bucket + 1] += starts[bucket];
    PARALLEL_PARTS (part, parts) {
        for (size_t bucket = 0; bucket < BUCKETS; bucket++)
            next[part][bucket] += starts[bucket];
        distribute(from, to, part_start(count, parts, part), part_start(count, parts, part + 1), d,
                   next[part]);
    }
    BATCH_WORK(b, count, IN(from.keys)); /* for the bounds */
    BATCH_WORK(b, count, IN(from.keys)); /* for the counts */
    BATCH_WORK(b, count, IN(from.keys), IN(from.order), OUT(to.keys), OUT(to.order),
               DISTRIBUTES(1));
    batch_rewind(b, mark);
    return PIM_OK;
}

/* Sorts `from` into `to`, which is one of `first` and `second`. `from` is not `first`. */
static pim_error sort_shared(batch *b, items from, items first, items second, bool to_first,
                             size_t count)
{
    uint32_t starts[(1 << SHARED_BITS) + 1];
    bool sorted;
    TRY(split(b, from, first, count, starts, &sorted));
    if (sorted && to_first)
        return PIM_OK;
    items to = to_first ? first : second;
    size_t steps = 0, surprises = 0;
#pragma omp parallel for schedule(dynamic, 4) reduction(+ : steps, surprises) if (count > BATCH_GRAIN)
    for (size_t bucket = 0; bucket < 1 << SHARED_BITS; bucket++) {
        size_t at = starts[bucket], length = starts[bucket + 1] - at;
        local_work work = {0};
        if (length <= LOCAL_ITEMS)
            sort_locally(items_from(first, at), items_from(second, at), items_from(to, at), length,
                         &work);
        steps += work.steps;
        surprises += work.surprises;
    }
    BATCH_WORK(b, count, IN(first.keys), IN(first.order), OUT(to.keys), OUT(to.order),
               STEPS((double)steps / (double)count), BRANCHES((double)surprises / (double)count));
    for (size_t bucket = 0; bucket < 1 << SHARED_BITS; bucket++) {
        size_t at = starts[bucket], length = starts[bucket + 1] - at;
        if (length > LOCAL_ITEMS)
            TRY(sort_shared(b, items_from(first, at), items_from(second, at), items_from(first, at),
                            !to_first, length));
    }
    return PIM_OK;
}

pim_error batch_sort(batch *b, const uint64_t *keys, size_t count, uint64_t *sorted,
                     uint32_t *order)
{
    if (count > BATCH_MAX_ITEMS)
        return FAIL(&b->why, PIM_ERROR_ARGUMENT, "cannot sort %zu keys; the limit is %zu", count,
                    BATCH_MAX_ITEMS);
    if (count == 0)
        return PIM_OK;
    size_t mark = batch_mark(b);
    items spare;
    BATCH_NEW(b, spare.keys, count);
    BATCH_NEW(b, spare.order, count);
    items input = {(uint64_t *)keys, NULL};
    TRY(sort_shared(b, input, spare, (items){sorted, order}, false, count));
    batch_rewind(b, mark);
    return PIM_OK;
}
