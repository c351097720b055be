/* SCAN, from the merged ranges on (ranges.c has the merging and the rearranging). Level by level,
 * each fragment becomes the fragments of its children: the two at the ends are SearchRequired, and
 * those between them FetchAll. */
#include "pimtree/host/data.h"
#include "pimtree/host/scan/fragments.h"

/* A range is split into parts that would each have this many entries of L3, given even keys. */
enum { L3_ENTRIES_A_PART = 128 };

/* Step 1d. */
static pim_error split_large_ranges(const tree *t, batch *b, range_list ranges, fragment_list *list)
{
    uint64_t span = UINT64_MAX / (t->l3_entries / L3_ENTRIES_A_PART + 1);
    uint32_t *starts;
    BATCH_NEW(b, starts, ranges.count + 1);
    BATCH_PASS (b, r, ranges.count, IN(ranges.lefts), IN(ranges.rights))
        starts[r] = (uint32_t)((ranges.rights[r] - ranges.lefts[r]) / span) + 1;
    TRY(batch_scan(b, starts, ranges.count));
    TRY(fragments_allocate(b, starts[ranges.count], list));
    BATCH_SEGMENTS (b, at, starts, ranges.count, OUT(list->fragments))
        for (size_t i = at.begin; i < at.end; i++) {
            uint64_t from = ranges.lefts[at.run] + (i - starts[at.run]) * span;
            uint64_t to = i + 1 < starts[at.run + 1] ? from + span - 1 : ranges.rights[at.run];
            list->fragments[i] = (fragment){from, to, 0, t->levels};
        }
    return PIM_OK;
}

/* Where the entries of each slice start, in a list of them all. One that was not read counts 1. */
static pim_error number_entries(batch *b, const slice *slices, size_t count, uint32_t **starts)
{
    BATCH_NEW(b, *starts, count + 1);
    BATCH_PASS (b, i, count, IN(slices))
        (*starts)[i] = slices[i].words ? slices[i].count : 1;
    return batch_scan(b, *starts, count);
}

static pim_error expand(batch *b, fragment_list *list, const slice *slices)
{
    fragment_list parents = *list;
    uint32_t *starts;
    TRY(number_entries(b, slices, parents.count, &starts));
    TRY(fragments_allocate(b, starts[parents.count], list));
    BATCH_SEGMENTS (b, at, starts, parents.count, OUT(list->fragments), OUT(list->chunks),
                    STEPS(2)) {
        const fragment *parent = &parents.fragments[at.run];
        const slice *s = &slices[at.run];
        for (size_t i = at.begin; i < at.end; i++) {
            size_t child = i - starts[at.run];
            list->chunks[i] =
                s->words ? s->words[child * LINK_WORDS + KEY_WORDS] : parents.chunks[at.run];
            list->fragments[i] =
                !s->words
                    ? *parent
                    : (fragment){child == 0 ? parent->from : 0,
                                 child + 1 == s->count ? parent->to : UINT64_MAX, 0, s->layer - 1};
        }
    }
    return PIM_OK;
}

static pim_error collect_keys(batch *b, const slice *slices, size_t count, pair_list *found)
{
    uint32_t *starts;
    TRY(number_entries(b, slices, count, &starts));
    found->count = starts[count];
    BATCH_NEW(b, found->keys, found->count);
    BATCH_SEGMENTS (b, at, starts, count, IN_ALL(slices, count), OUT(found->keys))
        for (size_t i = at.begin; i < at.end; i++)
            found->keys[i] = entry_key(slices[at.run].words + (i - starts[at.run]) * KEY_WORDS);
    return PIM_OK;
}

pim_error scan_keys(const tree *t, batch *b, range_list ranges, pair_list *found)
{
    fragment_list list;
    slice *slices;
    TRY(split_large_ranges(t, b, ranges, &list));
    TRY(fragments_read_l3(t, b, &list, &slices));
    TRY(expand(b, &list, slices));
    for (uint32_t floor = t->l1_levels; floor > 0; floor--)
        while (fragments_reach(b, &list, floor)) {
            TRY(fragments_read(t, b, &list, floor, &slices));
            TRY(expand(b, &list, slices));
        }
    TRY(fragments_read(t, b, &list, 0, &slices));
    return collect_keys(b, slices, list.count, found);
}

pim_error tree_scan(void *self, batch *b, range_list ranges, pair_list *found)
{
    TRY(scan_keys(self, b, ranges, found));
    return data_retrieve(self, b, found);
}
