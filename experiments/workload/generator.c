#include "experiments/workload/generator.h"

#include "experiments/workload/adversary.h"
#include "experiments/workload/zipf.h"

#include <math.h>
#include <pim_batch.h>
#include <pim_fail.h>
#include <stdlib.h>

/* A run of the set's ranks. Deletes take its keys in a shuffled order, so that the keys still
 * present are those from position `deleted` of that order on. */
typedef struct part {
    uint64_t first_rank, size;
    uint64_t deleted, deleting;
} part;

struct generator {
    key_set set;
    uint64_t draws, sequential_keys;
    uint32_t part_count;
    part *parts;
    uint32_t *ranking; /* this batch's parts, the hottest first */
    uint64_t *bounds;  /* a uniform number picks the first place whose bound it does not pass */
};

pim_error generator_open(const key_set *set, uint32_t parts, generator **opened, pim_message *why)
{
    generator *g = calloc(1, sizeof *g);
    if (g)
        *g = (generator){.set = *set,
                         .part_count = parts,
                         .parts = calloc(parts, sizeof *g->parts),
                         .ranking = calloc(parts, sizeof *g->ranking),
                         .bounds = calloc(parts, sizeof *g->bounds)};
    if (!g || !g->parts || !g->ranking || !g->bounds) {
        generator_close(g);
        *opened = NULL;
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the workload generator");
    }
    for (uint64_t p = 0; p < parts; p++) {
        g->parts[p].first_rank = set->count * p / parts;
        g->parts[p].size = set->count * (p + 1) / parts - g->parts[p].first_rank;
    }
    *opened = g;
    return PIM_OK;
}

void generator_close(generator *g)
{
    if (!g)
        return;
    free(g->parts);
    free(g->ranking);
    free(g->bounds);
    free(g);
}

/* ---- Choosing parts ---- */

/* Shuffles the parts that can serve a batch into g->ranking, and returns how many there are. */
static uint32_t rank_parts(generator *g, bool present, uint64_t seed)
{
    uint32_t count = 0;
    for (uint32_t p = 0; p < g->part_count; p++) {
        const part *candidate = &g->parts[p];
        if (present ? candidate->deleted == candidate->size : g->set.keys && candidate->size == 0)
            continue;
        uint64_t place = scale_below(random_next(&seed), count + 1);
        g->ranking[count++] = g->ranking[place];
        g->ranking[place] = p;
    }
    return count;
}

static void weigh_places(generator *g, uint32_t places, double alpha)
{
    double total = 0, sum = 0;
    for (uint32_t place = 0; place < places; place++)
        total += pow(place + 1, -alpha);
    for (uint32_t place = 0; place < places; place++) {
        sum += pow(place + 1, -alpha);
        g->bounds[place] = sum < total ? (uint64_t)ldexp(sum / total, 63) * 2 : UINT64_MAX;
    }
}

static uint32_t pick_part(const generator *g, uint32_t places, uint64_t uniform)
{
    uint32_t first = 0;
    while (places > 1) {
        uint32_t half = places / 2;
        first += g->bounds[first + half - 1] < uniform ? half : 0;
        places -= half;
    }
    return g->ranking[first];
}

/* ---- Choosing keys in them ---- */

static uint64_t surviving_key(const generator *g, const part *in, uint64_t survivor)
{
    uint64_t order = random_at(g->set.seed, in->first_rank);
    return key_set_key(&g->set,
                       in->first_rank + shuffled_position(in->deleted + survivor, in->size, order));
}

static uint64_t any_key(const generator *g, uint64_t p, uint64_t uniform)
{
    if (!g->set.keys) {
        uint64_t width = UINT64_MAX / g->part_count;
        return p * width + scale_below(uniform, width);
    }
    /* Stored keys may crowd anywhere, so follow their density: take a key, or one in its gap. */
    uint64_t rank = g->parts[p].first_rank + scale_below(uniform, g->parts[p].size);
    uint64_t key = g->set.keys[rank];
    uint64_t gap = rank + 1 < g->set.count ? g->set.keys[rank + 1] - key : 1;
    return key + scale_below(mix64(uniform), gap);
}

/* keys[] comes holding parts. Without replacement, deletes repeat a key only once they have taken
 * all of their part. With it, a draw that misses the keys taken so far stands for the next one. */
static void choose_deletes(generator *g, bool replacing, uint64_t seed, op_batch *ops)
{
    for (size_t i = 0; i < ops->count; i++) {
        part *in = &g->parts[ops->keys[i]];
        uint64_t drawn =
            replacing ? scale_below(random_at(seed, i), in->size - in->deleted) : in->deleting;
        ops->values[i] = drawn < in->deleting ? drawn : in->deleting++;
    }
    PARALLEL_FOR (i, ops->count) {
        const part *in = &g->parts[ops->keys[i]];
        ops->keys[i] = surviving_key(g, in, ops->values[i] % (in->size - in->deleted));
    }
    for (part *p = g->parts; p < g->parts + g->part_count; p++) {
        p->deleted = p->deleted + p->deleting < p->size ? p->deleted + p->deleting : p->size;
        p->deleting = 0;
    }
}

static void choose_skewed_keys(generator *g, const demand *d, uint64_t seed, op_batch *ops)
{
    bool present = aims_at_present_keys(d->kind);
    uint32_t places = rank_parts(g, present, random_next(&seed));
    if (places == 0) {
        present = false; /* no key is left */
        places = rank_parts(g, false, random_next(&seed));
    }
    weigh_places(g, places, d->alpha);
    uint64_t part_seed = random_next(&seed), key_seed = random_next(&seed);
    PARALLEL_FOR (i, ops->count)
        ops->keys[i] = pick_part(g, places, random_at(part_seed, i));
    if (present && d->kind == OP_DELETE) {
        choose_deletes(g, d->repeats_deletes, key_seed, ops);
        return;
    }
    PARALLEL_FOR (i, ops->count) {
        const part *in = &g->parts[ops->keys[i]];
        uint64_t uniform = random_at(key_seed, i);
        ops->keys[i] = present ? surviving_key(g, in, scale_below(uniform, in->size - in->deleted))
                               : any_key(g, ops->keys[i], uniform);
    }
}

/* ---- Zipf over single keys ---- */

/* The same one every time, or the key itself if the next follows at once. */
static uint64_t key_in_gap(const key_set *set, uint64_t rank)
{
    uint64_t key = key_set_key(set, rank);
    uint64_t free_keys =
        rank + 1 < set->count ? key_set_key(set, rank + 1) - key - 1 : key < UINT64_MAX;
    return free_keys ? key + 1 + scale_below(random_at(set->seed, key), free_keys) : key;
}

static void choose_single_keys(const key_set *set, double alpha, uint64_t seed, op_batch *ops)
{
    zipf_law law = zipf_law_of(set->count, alpha);
    PARALLEL_FOR (i, ops->count) {
        uint64_t random = random_at(seed, i);
        uint64_t rank = shuffled_position(zipf_draw(&law, &random), set->count, mix64(~set->seed));
        ops->keys[i] = ops->kind == OP_INSERT ? key_in_gap(set, rank) : key_set_key(set, rank);
    }
}

/* ---- Whole batches ---- */

static void choose_values(const key_set *set, const demand *d, uint64_t seed, op_batch *ops)
{
    PARALLEL_FOR (i, ops->count) {
        if (ops->kind == OP_SCAN)
            ops->values[i] = key_set_scan_end(set, ops->keys[i], d->scan_length);
        else if (ops->kind == OP_SCAN_COUNT)
            ops->values[i] = d->scan_length;
        else
            ops->values[i] = operation_has_value(ops->kind) ? random_at(seed, i) : 0;
    }
}

static uint64_t seed_of_draw(const generator *g, uint64_t draw)
{
    return random_at(mix64(g->set.seed), draw + 1);
}

pim_error generator_draw(generator *g, const demand *d, op_batch *ops, pim_message *why)
{
    TRY(op_batch_reserve(ops, d->count, why));
    ops->kind = d->kind;
    ops->count = d->count;
    uint64_t seed = seed_of_draw(g, g->draws++);
    if (d->key_alpha > 0)
        choose_single_keys(&g->set, d->key_alpha, seed, ops);
    else if (d->adversary == ADVERSARY_NONE)
        choose_skewed_keys(g, d, seed, ops);
    else
        adversary_aim(&g->set, d, seed, g->sequential_keys, ops->keys);
    if (d->adversary == ADVERSARY_SEQUENTIAL)
        g->sequential_keys += d->count;
    choose_values(&g->set, d, ~seed, ops);
    return PIM_OK;
}

pim_error generator_prepare(const generator *g, const demand *d, uint64_t ahead, op_batch *ops,
                            pim_message *why)
{
    ops->kind = OP_INSERT;
    ops->count = 0;
    if (!aims_at_present_keys(d->kind) ||
        (d->adversary != ADVERSARY_SAME_GAP && d->adversary != ADVERSARY_LOW_BITS))
        return PIM_OK;
    TRY(op_batch_reserve(ops, d->count, why));
    ops->count = d->count;
    uint64_t seed = seed_of_draw(g, g->draws + ahead);
    adversary_aim(&g->set, d, seed, 0, ops->keys);
    choose_values(&g->set, d, seed, ops);
    return PIM_OK;
}
