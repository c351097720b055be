/* Scan-count, which the paper does not have. One key in B^l has an entry at level l, so the entries
 * that follow a start tell how far to scan for n keys. The few scans that come up short go on from
 * where they stopped. Values are retrieved last, for just the keys that are wanted. */
#include "pimtree/host/data.h"
#include "pimtree/host/scan/fragments.h"
#include "pimtree/index/ranges.h"

/* Narrows a fragment by what it read. It follows its first child while that is likely to hold all
 * of its keys; otherwise its bound is settled, and it drops to level 0, where it is read no more.
 */
static void narrow(const tree *t, fragment *p, pim_pointer *chunk, slice s)
{
    bool fits_a_child = s.layer > t->l1_levels &&
                        fragments_limit(t, p->wanted, s.layer) == fragments_limit(t, 1, s.layer);
    if (fits_a_child && s.count > 1)
        p->to = entry_key(s.words + LINK_WORDS) - 1;
    else if (!fits_a_child && s.count == fragments_limit(t, p->wanted, s.layer))
        p->to = entry_key(s.words + (size_t)(s.count - 1) * LINK_WORDS) - 1;
    p->level = fits_a_child ? s.layer - 1 : 0;
    *chunk = fits_a_child ? s.words[KEY_WORDS] : 0;
}

static pim_error guess_ends(const tree *t, batch *b, const counted_scans *scans, uint64_t *ends)
{
    size_t mark = batch_mark(b);
    fragment_list list;
    slice *slices;
    TRY(fragments_allocate(b, scans->count, &list));
    BATCH_PASS (b, i, list.count, IN(scans->starts), IN(scans->limits), OUT(list.fragments))
        list.fragments[i] =
            (fragment){scans->starts[i], UINT64_MAX, (uint32_t)scans->limits[i], t->levels};
    TRY(fragments_read_l3(t, b, &list, &slices));
    for (;;) {
        BATCH_PASS (b, i, list.count, IN(slices), OUT(ends)) {
            if (slices[i].words)
                narrow(t, &list.fragments[i], &list.chunks[i], slices[i]);
            ends[i] = list.fragments[i].to;
        }
        if (!fragments_reach(b, &list, t->l1_levels))
            break;
        TRY(fragments_read(t, b, &list, t->l1_levels, &slices));
    }
    batch_rewind(b, mark);
    return PIM_OK;
}

/* Replaces `scans` by the rest of those that `found` does not satisfy. */
static pim_error keep_short_scans(batch *b, counted_scans *scans, const uint64_t *ends,
                                  const pair_list *found)
{
    uint64_t *missing, *starts, *limits;
    bool *is_short;
    batch_positions kept;
    BATCH_NEW(b, missing, scans->count);
    BATCH_NEW(b, is_short, scans->count);
    BATCH_PASS (b, i, scans->count, OUT(missing), SEARCHES(found->count), SEARCHES(found->count)) {
        size_t got = keys_up_to(found->keys, found->count, ends[i]) -
                     keys_below(found->keys, found->count, scans->starts[i]);
        missing[i] = scans->limits[i] - got;
        is_short[i] = got < scans->limits[i] && ends[i] < UINT64_MAX;
    }
    TRY(batch_pack(b, is_short, scans->count, &kept));
    BATCH_NEW(b, starts, kept.count);
    BATCH_NEW(b, limits, kept.count);
    BATCH_PASS (b, i, kept.count, IN(kept.at), OUT(starts), OUT(limits)) {
        starts[i] = ends[kept.at[i]] + 1;
        limits[i] = missing[kept.at[i]];
    }
    *scans = (counted_scans){starts, limits, kept.count};
    return ranges_fold_starts(b, scans);
}

static pim_error unite(batch *b, pair_list *all, const pair_list *more)
{
    if (all->count == 0) {
        *all = *more;
        return PIM_OK;
    }
    uint64_t *both;
    distinct_keys distinct;
    BATCH_NEW(b, both, all->count + more->count);
    BATCH_PASS (b, i, all->count + more->count, IN_ALL(all->keys, all->count), OUT(both))
        both[i] = i < all->count ? all->keys[i] : more->keys[i - all->count];
    TRY(batch_distinct(b, both, all->count + more->count, &distinct));
    *all = (pair_list){distinct.keys, NULL, distinct.count};
    return PIM_OK;
}

/* The starts ascend, so a key is wanted if any scan that starts up to it reaches past it. */
static pim_error keep_wanted_keys(batch *b, const counted_scans *scans, pair_list *found)
{
    uint32_t *firsts;
    uint64_t *reach, *keys;
    bool *is_wanted;
    batch_positions kept;
    BATCH_NEW(b, firsts, scans->count + 2);
    BATCH_NEW(b, reach, scans->count + 1);
    BATCH_NEW(b, is_wanted, found->count);
    firsts[0] = 0, reach[0] = 0, firsts[scans->count + 1] = (uint32_t)found->count;
    BATCH_PASS (b, i, scans->count, OUT(reach), SEARCHES(found->count)) {
        firsts[i + 1] = (uint32_t)keys_below(found->keys, found->count, scans->starts[i]);
        reach[i + 1] = firsts[i + 1] + scans->limits[i];
    }
    batch_scan_max(b, reach, scans->count + 1);
    BATCH_SEGMENTS (b, at, firsts, scans->count + 1, OUT(is_wanted))
        for (size_t i = at.begin; i < at.end; i++)
            is_wanted[i] = i < reach[at.run];
    TRY(batch_pack(b, is_wanted, found->count, &kept));
    BATCH_NEW(b, keys, kept.count);
    BATCH_PASS (b, i, kept.count, IN_ALL(found->keys, found->count), OUT(keys))
        keys[i] = found->keys[kept.at[i]];
    *found = (pair_list){keys, NULL, kept.count};
    return PIM_OK;
}

pim_error tree_scan_count(void *self, batch *b, const uint64_t *starts, const uint64_t *limits,
                          size_t count, pair_list *found)
{
    /* Level 0 has key 0 even if the index does not, so a scan from there takes one more. */
    uint64_t *padded;
    BATCH_NEW(b, padded, count);
    BATCH_PASS (b, i, count, IN(starts), IN(limits), OUT(padded))
        padded[i] = limits[i] + (starts[i] == 0);
    counted_scans all = {starts, padded, count};
    *found = (pair_list){0};
    for (counted_scans rest = all; rest.count > 0;) {
        uint64_t *ends;
        range_list ranges;
        pair_list more;
        BATCH_NEW(b, ends, rest.count);
        TRY(guess_ends(self, b, &rest, ends));
        TRY(ranges_merge(b, rest.starts, ends, rest.count, &ranges));
        TRY(scan_keys(self, b, ranges, &more));
        TRY(keep_short_scans(b, &rest, ends, &more));
        TRY(unite(b, found, &more));
    }
    TRY(keep_wanted_keys(b, &all, found));
    return data_retrieve(self, b, found);
}
