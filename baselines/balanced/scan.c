/* Scans of the PIM-balanced skip list, which walk level 1 at one node a round.
 *
 * So that a long scan does not take a round for every pair, it is split at the keys of the upper
 * part, which are about P apart, and a walker takes each stretch. */
#include "baselines/balanced/search.h"
#include "baselines/store/subranges.h"

typedef struct walker {
    uint64_t right;
    pim_pointer next;
    uint32_t subrange;
} walker;

/* The data nodes that one round found: each walker's `rank`-th. */
typedef struct harvest {
    const struct harvest *earlier;
    uint32_t rank;
    batch_positions walkers;
    pim_pointer *data;
} harvest;

typedef struct walk {
    const balanced_index *index;
    batch *batch;
    const scan_task *subranges;
    size_t subrange_count, walker_count;
    uint32_t *first_walkers, *subrange_pairs; /* of each subrange */
    walker *walkers;
    uint32_t *walker_pairs;
    const harvest *latest;
} walk;

static pim_error find_splits(const walk *w, batch_stream **splits)
{
    size_t n = w->subrange_count;
    scan_task *asks;
    uint16_t *modules;
    BATCH_NEW(w->batch, asks, n);
    BATCH_NEW(w->batch, modules, n);
    TRY(store_subranges_new_runs(w->batch, n, splits));
    BATCH_PASS (w->batch, i, n, IN(w->subranges), OUT(asks), OUT(modules)) {
        scan_task subrange = w->subranges[i];
        asks[i] =
            (scan_task){subrange.left + 1, subrange.right, subrange.limit >> w->index->levels};
        bool splits_it = subrange.left < subrange.right && asks[i].limit > 0;
        modules[i] = splits_it ? (uint16_t)(i % w->index->store.modules) : BATCH_NOWHERE;
    }
    batch_section section = STORE_SECTION(TASK_SCAN, asks, modules, n);
    section.streams = *splits;
    return batch_round(w->batch, &section, 1);
}

static pim_error count_walkers(walk *w, const batch_stream *splits)
{
    size_t n = w->subrange_count;
    BATCH_NEW(w->batch, w->first_walkers, n + 1);
    BATCH_NEW(w->batch, w->subrange_pairs, n);
    BATCH_PASS (w->batch, i, n, IN(splits), OUT(w->first_walkers), OUT(w->subrange_pairs)) {
        w->first_walkers[i] =
            subrange_wants_pairs(&w->subranges[i]) + (uint32_t)run_length(splits[i]);
        w->subrange_pairs[i] = 0;
    }
    TRY(batch_scan(w->batch, w->first_walkers, n));
    w->walker_count = w->first_walkers[n];
    return PIM_OK;
}

/* Leaves each walker at the node before its stretch. */
static pim_error place_walkers(walk *w, const batch_stream *splits)
{
    size_t n = w->walker_count;
    uint64_t *lefts;
    BATCH_NEW(w->batch, w->walkers, n);
    BATCH_NEW(w->batch, w->walker_pairs, n + 1);
    BATCH_NEW(w->batch, lefts, n);
    BATCH_PASS (w->batch, i, w->subrange_count, IN(w->subranges), OUT_ALL(lefts, n),
                OUT_ALL(w->walkers, n), OUT_ALL(w->walker_pairs, n)) {
        const wire_pair *at = run_pairs(splits[i]);
        for (size_t j = 0, k = w->first_walkers[i]; k < w->first_walkers[i + 1]; j++, k++) {
            lefts[k] = j ? at[j - 1].key : w->subranges[i].left;
            uint64_t right = j < run_length(splits[i]) ? at[j].key - 1 : w->subranges[i].right;
            w->walkers[k] = (walker){.right = right, .subrange = (uint32_t)i};
            w->walker_pairs[k] = 0;
        }
    }
    list_search s = {.index = w->index, .batch = w->batch, .keys = lefts, .count = n, .top = 1};
    TRY(balanced_search(&s));
    BATCH_PASS (w->batch, k, n, OUT(w->walkers))
        w->walkers[k].next = search_trace(&s, k, 1);
    return PIM_OK;
}

/* All that a subrange's other walkers take lies before its last walker's stretch, so that one may
 * stop as soon as they have enough together. */
static bool goes_on(const walk *w, uint32_t k, const lower_node *node)
{
    uint32_t subrange = w->walkers[k].subrange;
    bool last = k + 1 == w->first_walkers[subrange + 1];
    uint32_t taken = last ? w->subrange_pairs[subrange] : w->walker_pairs[k];
    return node->right && node->right_key <= w->walkers[k].right &&
           taken < w->subranges[subrange].limit;
}

/* One round. Fills `found`, unless that is NULL, and puts the walkers that go on in *going. */
static pim_error step(const walk *w, batch_positions active, const harvest *found,
                      batch_positions *going)
{
    size_t n = active.count, mark = batch_mark(w->batch);
    pim_pointer *pointers;
    cell *nodes;
    bool *keep;
    batch_positions kept;
    BATCH_NEW(w->batch, pointers, n);
    BATCH_NEW(w->batch, keep, n);
    BATCH_PASS (w->batch, i, n, IN(active.at), IN(w->walkers), OUT(pointers))
        pointers[i] = w->walkers[active.at[i]].next;
    TRY(balanced_pull(w->batch, pointers, n, &nodes));
    BATCH_PASS (w->batch, i, found ? n : 0, IN(nodes), STEPS(4)) {
        found->data[i] = nodes[i].lower.down;
        w->walker_pairs[active.at[i]]++;
        __atomic_fetch_add(&w->subrange_pairs[w->walkers[active.at[i]].subrange], 1,
                           __ATOMIC_RELAXED);
    }
    BATCH_PASS (w->batch, i, n, IN(nodes), OUT(w->walkers), OUT(keep), STEPS(2)) {
        w->walkers[active.at[i]].next = nodes[i].lower.right;
        keep[i] = goes_on(w, active.at[i], &nodes[i].lower);
    }
    TRY(batch_pack(w->batch, keep, n, &kept));
    going->count = kept.count;
    BATCH_PASS (w->batch, i, kept.count, IN(kept.at), OUT(going->at))
        going->at[i] = active.at[kept.at[i]];
    batch_rewind(w->batch, mark);
    return PIM_OK;
}

static pim_error walk_level_1(walk *w)
{
    batch_positions active = {.count = w->walker_count}, going;
    BATCH_NEW(w->batch, active.at, active.count);
    BATCH_PASS (w->batch, k, active.count, OUT(active.at))
        active.at[k] = (uint32_t)k;
    for (uint32_t round = 0; active.count > 0; round++, active = going) {
        harvest *found = NULL;
        if (round > 0) {
            BATCH_NEW(w->batch, found, 1);
            *found = (harvest){.earlier = w->latest, .rank = round - 1, .walkers = active};
            BATCH_NEW(w->batch, found->data, active.count);
            w->latest = found;
        }
        BATCH_NEW(w->batch, going.at, active.count);
        TRY(step(w, active, found, &going));
    }
    return PIM_OK;
}

static pim_error read_data_nodes(const walk *w, batch_stream *runs)
{
    uint32_t *firsts = w->walker_pairs;
    TRY(batch_scan(w->batch, firsts, w->walker_count));
    size_t n = firsts[w->walker_count];
    pim_pointer *data;
    cell *nodes;
    wire_pair *pairs;
    BATCH_NEW(w->batch, pairs, n);
    BATCH_NEW(w->batch, data, n);
    for (const harvest *found = w->latest; found; found = found->earlier) {
        size_t count = found->walkers.count;
        BATCH_PASS (w->batch, i, count, IN(found->walkers.at), IN(found->data), SCATTERS(1))
            data[firsts[found->walkers.at[i]] + found->rank] = found->data[i];
    }
    TRY(balanced_pull(w->batch, data, n, &nodes));
    BATCH_PASS (w->batch, i, n, IN(nodes), OUT(pairs))
        pairs[i] = (wire_pair){nodes[i].pair.key, nodes[i].pair.value};
    BATCH_PASS (w->batch, i, w->subrange_count, IN(w->subranges), OUT(runs)) {
        size_t count = w->subrange_pairs[i] < w->subranges[i].limit ? w->subrange_pairs[i]
                                                                    : w->subranges[i].limit;
        runs[i] = (batch_stream){(const uint32_t *)(pairs + firsts[w->first_walkers[i]]),
                                 count * PAIR_WORDS};
    }
    return PIM_OK;
}

static pim_error fetch(void *self, batch *b, const scan_task *subranges, size_t count,
                       batch_stream *runs)
{
    walk w = {.index = self, .batch = b, .subranges = subranges, .subrange_count = count};
    batch_stream *splits;
    TRY(find_splits(&w, &splits));
    TRY(count_walkers(&w, splits));
    if (w.walker_count == 0)
        return PIM_OK;
    TRY(place_walkers(&w, splits));
    TRY(walk_level_1(&w));
    return read_data_nodes(&w, runs);
}

pim_error balanced_scan(void *self, batch *b, range_list ranges, pair_list *found)
{
    size_t n = ranges.count;
    scan_task *subranges;
    BATCH_NEW(b, subranges, n);
    BATCH_PASS (b, i, n, IN(ranges.lefts), IN(ranges.rights), OUT(subranges))
        subranges[i] = (scan_task){ranges.lefts[i], ranges.rights[i], NO_LIMIT};
    return store_subranges_scan((subrange_source){fetch, self}, b, subranges, n, found);
}

pim_error balanced_scan_count(void *self, batch *b, const uint64_t *starts, const uint64_t *limits,
                              size_t count, pair_list *found)
{
    scan_task *subranges;
    BATCH_NEW(b, subranges, count);
    BATCH_PASS (b, i, count, IN(starts), IN(limits), OUT(subranges))
        subranges[i] = subrange_before(starts, count, i + 1, starts[i], limits[i]);
    return store_subranges_scan_count((subrange_source){fetch, self}, b, subranges, NULL, count,
                                      found);
}
