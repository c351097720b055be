#include "experiments/measure/oracle.h"

#include <inttypes.h>
#include <pim_fail.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* One sorted array, cut into pages so that an insert moves little. Pages split and never merge. */
#define PAGE_PAIRS 512
#define PAGES_PER_COMPARISON 4096

typedef struct page {
    uint64_t least_key; /* that belongs here */
    size_t count;
    pimtree_pair *pairs;
} page;

struct oracle {
    page *pages;
    size_t count, capacity;
};

static pim_error add_page(oracle *o, size_t at, uint64_t least_key, pim_message *why)
{
    if (o->count == o->capacity) {
        page *grown = reallocarray(o->pages, 2 * o->capacity + 1, sizeof *grown);
        if (!grown)
            return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the oracle's pages");
        o->pages = grown;
        o->capacity = 2 * o->capacity + 1;
    }
    pimtree_pair *pairs = calloc(PAGE_PAIRS, sizeof *pairs);
    if (!pairs)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the oracle's pairs");
    memmove(&o->pages[at + 1], &o->pages[at], (o->count++ - at) * sizeof(page));
    o->pages[at] = (page){.least_key = least_key, .pairs = pairs};
    return PIM_OK;
}

pim_error oracle_open(oracle **opened, pim_message *why)
{
    *opened = calloc(1, sizeof **opened);
    if (!*opened)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the oracle");
    return add_page(*opened, 0, 0, why);
}

void oracle_close(oracle *o)
{
    if (!o)
        return;
    for (size_t p = 0; p < o->count; p++)
        free(o->pages[p].pairs);
    free(o->pages);
    free(o);
}

uint64_t oracle_count(const oracle *o)
{
    uint64_t count = 0;
    for (size_t p = 0; p < o->count; p++)
        count += o->pages[p].count;
    return count;
}

/* ---- Places ---- */

typedef struct place {
    size_t page, slot;
} place;

/* Where `key` is, or would go. */
static place find(const oracle *o, uint64_t key)
{
    size_t first = 0;
    for (size_t count = o->count; count > 1; count -= count / 2)
        first += o->pages[first + count / 2].least_key <= key ? count / 2 : 0;
    const page *in = &o->pages[first];
    size_t low = 0, high = in->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (in->pairs[middle].key < key)
            low = middle + 1;
        else
            high = middle;
    }
    return (place){first, low};
}

static bool holds(const oracle *o, place at, uint64_t key)
{
    return at.slot < o->pages[at.page].count && o->pages[at.page].pairs[at.slot].key == key;
}

static pimtree_answer answer_of(pimtree_pair pair)
{
    return (pimtree_answer){pair.key, pair.value, true};
}

/* The first pair from *at on, which it steps past. */
static pimtree_answer take_next(const oracle *o, place *at)
{
    while (at->page < o->count && at->slot >= o->pages[at->page].count)
        *at = (place){at->page + 1, 0};
    if (at->page == o->count)
        return (pimtree_answer){0};
    return answer_of(o->pages[at->page].pairs[at->slot++]);
}

static pimtree_answer pair_before(const oracle *o, place at)
{
    while (at.slot == 0 && at.page > 0)
        at = (place){at.page - 1, o->pages[at.page - 1].count};
    return at.slot ? answer_of(o->pages[at.page].pairs[at.slot - 1]) : (pimtree_answer){0};
}

/* ---- Changes ---- */

static pim_error split(oracle *o, size_t full, pim_message *why)
{
    const pimtree_pair *upper_half = o->pages[full].pairs + PAGE_PAIRS / 2;
    TRY(add_page(o, full + 1, upper_half->key, why));
    memcpy(o->pages[full + 1].pairs, upper_half, PAGE_PAIRS / 2 * sizeof *upper_half);
    o->pages[full].count = o->pages[full + 1].count = PAGE_PAIRS / 2;
    return PIM_OK;
}

static pim_error change(oracle *o, operation_kind kind, pimtree_pair pair, pim_message *why)
{
    place at = find(o, pair.key);
    page *in = &o->pages[at.page];
    pimtree_pair *slot = &in->pairs[at.slot];
    bool present = holds(o, at, pair.key);
    if (present && kind == OP_DELETE) {
        memmove(slot, slot + 1, (--in->count - at.slot) * sizeof pair);
    } else if (present) {
        *slot = pair;
    } else if (kind == OP_INSERT) {
        memmove(slot + 1, slot, (in->count++ - at.slot) * sizeof pair);
        *slot = pair;
    }
    return in->count == PAGE_PAIRS ? split(o, at.page, why) : PIM_OK;
}

/* ---- Queries ---- */

static bool agree(pimtree_answer a, pimtree_answer b)
{
    return a.found == b.found && a.key == b.key && a.value == b.value;
}

static pim_error mismatch(const char *operation, pimtree_answer given, pimtree_answer expected,
                          pim_message *why)
{
    char texts[2][48] = {"none", "none"};
    const pimtree_answer answers[] = {given, expected};
    for (size_t i = 0; i < 2; i++)
        if (!agree(answers[i], (pimtree_answer){0}))
            snprintf(texts[i], sizeof texts[i], "%" PRIu64 " %" PRIu64, answers[i].key,
                     answers[i].value);
    return FAIL(why, PIM_ERROR_CORRUPT, "wrong answer to %s: the index gave %s, the oracle %s",
                operation, texts[0], texts[1]);
}

static pim_error check_point(const oracle *o, operation_kind kind, uint64_t key,
                             pimtree_answer given, pim_message *why)
{
    place at = find(o, key);
    pimtree_answer expected = {0};
    if (holds(o, at, key))
        expected = take_next(o, &at);
    else if (kind == OP_PREDECESSOR)
        expected = pair_before(o, at);
    if (agree(given, expected))
        return PIM_OK;
    char operation[48];
    snprintf(operation, sizeof operation, "%s %" PRIu64, operation_name(kind), key);
    return mismatch(operation, given, expected, why);
}

static pim_error check_scan(const oracle *o, operation_kind kind, uint64_t left, uint64_t bound,
                            const pimtree_scans *scans, size_t scan, pim_message *why)
{
    pimtree_span span = scans->spans[scan];
    place at = find(o, left);
    for (size_t i = 0; i <= span.count; i++) {
        pimtree_answer given = {0}, expected = take_next(o, &at);
        if (kind == OP_SCAN ? expected.key > bound : i >= bound)
            expected = (pimtree_answer){0};
        if (i < span.count)
            given = answer_of(scans->pairs[span.first + i]);
        if (agree(given, expected))
            continue;
        char operation[96];
        snprintf(operation, sizeof operation, "%s %" PRIu64 " %" PRIu64 ", at pair %zu",
                 operation_name(kind), left, bound, i + 1);
        return mismatch(operation, given, expected, why);
    }
    return PIM_OK;
}

pim_error oracle_follow(oracle *o, const op_batch *ops, const pimtree_answer *answers,
                        const pimtree_scans *scans, pim_message *why)
{
    for (size_t i = 0; i < ops->count; i++) {
        if (op_is_change(ops->kind))
            TRY(change(o, ops->kind, (pimtree_pair){ops->keys[i], ops->values[i]}, why));
        else if (op_is_scan(ops->kind))
            TRY(check_scan(o, ops->kind, ops->keys[i], ops->values[i], scans, i, why));
        else
            TRY(check_point(o, ops->kind, ops->keys[i], answers[i], why));
    }
    return PIM_OK;
}

/* For an index that cannot scan. It finds what is missing, but not what is left over. */
static pim_error compare_by_gets(const oracle *o, pimtree *index, pim_message *why)
{
    enum { KEYS_A_BATCH = 4096 };
    uint64_t keys[KEYS_A_BATCH];
    pimtree_answer answers[KEYS_A_BATCH], next;
    place at = {0, 0};
    for (size_t count = KEYS_A_BATCH; count == KEYS_A_BATCH;) {
        for (count = 0; count < KEYS_A_BATCH && (next = take_next(o, &at)).found;)
            keys[count++] = next.key;
        pim_error error = pimtree_get(index, keys, count, answers);
        if (error != PIM_OK)
            return FAIL(why, error, "%s", pimtree_message(index).text);
        for (size_t i = 0; i < count; i++)
            TRY(check_point(o, OP_GET, keys[i], answers[i], why));
    }
    return PIM_OK;
}

pim_error oracle_compare_contents(oracle *o, const pimtree_kind *kind, pimtree *index,
                                  pim_message *why)
{
    if (!kind->scan)
        return kind->get ? compare_by_gets(o, index, why) : PIM_OK;
    for (size_t first = 0; first < o->count; first += PAGES_PER_COMPARISON) {
        size_t end = first + PAGES_PER_COMPARISON;
        uint64_t left = o->pages[first].least_key;
        uint64_t right = end < o->count ? o->pages[end].least_key - 1 : UINT64_MAX;
        pimtree_scans scans;
        pim_error error = pimtree_scan(index, &left, &right, 1, &scans);
        if (error != PIM_OK)
            return FAIL(why, error, "%s", pimtree_message(index).text);
        error = check_scan(o, OP_SCAN, left, right, &scans, 0, why);
        pimtree_scans_free(&scans);
        TRY(error);
    }
    return PIM_OK;
}
