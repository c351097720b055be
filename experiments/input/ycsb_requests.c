/* The records and requests that a YCSB workload describes. The distributions are YCSB's, but the
 * random numbers are ours: for the very requests of a YCSB run, replay its trace. */
#include "experiments/input/ycsb.h"

#include <math.h>
#include <pim_random.h>

#include "experiments/input/reader.h"
#include "experiments/workload/zipf.h"

#define THETA YCSB_ZIPFIAN_CONSTANT
#define SCRAMBLED_ITEMS 10000000000u

/* Zipf's law by the method of Gray et al., "Quickly generating billion-record synthetic
 * databases", which is what YCSB uses. */
typedef struct zipf {
    uint64_t items;
    double zeta, eta;
} zipf;

typedef struct ycsb {
    source base;
    ycsb_workload workload;
    uint64_t random, requests;
    uint64_t records; /* the number of the next to be inserted */
    uint64_t loaded, chosen_in_sequence;
    uint64_t key_space; /* over which "zipfian" scatters its ranks, with room for the inserts */
    zipf ranks, lengths;
    zipf_law other_ranks; /* for a constant other than YCSB's own, since its method fails at 1 */
    bool owes_update;     /* the second half of a read-modify-write */
    uint64_t owed_key;
} ycsb;

uint64_t ycsb_hash(uint64_t record)
{
    uint64_t hash = 0xcbf29ce484222325u; /* FNV-1a */
    for (int i = 0; i < 8; i++, record >>= 8)
        hash = (hash ^ (record & 0xff)) * 0x100000001b3u;
    return hash >> 63 ? -hash : hash;
}

void ycsb_set_loaded(ycsb_workload *workload, uint64_t count)
{
    workload->insert_count = count;
    if (__builtin_add_overflow(workload->insert_start, count, &workload->record_count))
        workload->record_count = UINT64_MAX;
}

uint64_t ycsb_loaded(const ycsb_workload *workload)
{
    if (workload->insert_count || !workload->record_count)
        return workload->insert_count;
    return workload->record_count - workload->insert_start;
}

double ycsb_total_weight(const ycsb_workload *workload)
{
    double total = 0;
    for (size_t i = 0; i < YCSB_REQUESTS; i++)
        total += workload->weights[i];
    return total;
}

/* The sum of i^-THETA for i up to `items`: the first terms exactly, and the rest as an integral. */
static double zeta(uint64_t items)
{
    enum { EXACT_TERMS = 1000 };
    double sum = 0;
    for (uint64_t i = 1; i <= items && i <= EXACT_TERMS; i++)
        sum += pow((double)i, -THETA);
    if (items > EXACT_TERMS)
        sum +=
            (pow((double)items + 0.5, 1 - THETA) - pow(EXACT_TERMS + 0.5, 1 - THETA)) / (1 - THETA);
    return sum;
}

static zipf zipf_over(uint64_t items, double zeta_of_items)
{
    zipf z = {items, zeta_of_items, 0};
    if (items > 2)
        z.eta = (1 - pow(2 / (double)items, 1 - THETA)) / (1 - zeta(2) / z.zeta);
    return z;
}

static double uniform_real(ycsb *y)
{
    return (double)(random_next(&y->random) >> 11) * 0x1p-53;
}

static uint64_t uniform_below(ycsb *y, uint64_t bound)
{
    return scale_below(random_next(&y->random), bound);
}

static uint64_t zipf_rank(ycsb *y, const zipf *z)
{
    double u = uniform_real(y);
    if (u * z->zeta < 1 || z->items < 2)
        return 0;
    if (u * z->zeta < 1 + pow(0.5, THETA))
        return 1;
    double rank = (double)z->items * pow(z->eta * u - z->eta + 1, 1 / (1 - THETA));
    return rank < (double)z->items ? (uint64_t)rank : z->items - 1;
}

/* This and the next count from the first loaded record. */
static uint64_t scrambled_record(ycsb *y)
{
    /* Draws again when a record is yet to come, but not for long if nearly all of them are. */
    enum { TRIES = 64 };
    uint64_t record = 0, present = y->records - y->workload.insert_start;
    for (int i = 0; i < TRIES; i++) {
        uint64_t rank = y->other_ranks.alpha == THETA ? zipf_rank(y, &y->ranks)
                                                      : zipf_draw(&y->other_ranks, &y->random);
        record = ycsb_hash(rank) % y->key_space;
        if (record < present)
            break;
    }
    return record % present;
}

static uint64_t hotspot_record(ycsb *y)
{
    uint64_t loaded = y->loaded;
    double hot_share = (double)loaded * y->workload.hot_data_fraction;
    uint64_t hot = hot_share < (double)loaded ? (uint64_t)hot_share : loaded;
    if (hot == loaded || (hot > 0 && uniform_real(y) < y->workload.hot_operation_fraction))
        return uniform_below(y, hot);
    return hot + uniform_below(y, loaded - hot);
}

static uint64_t choose_record(ycsb *y)
{
    uint64_t first = y->workload.insert_start;
    switch (y->workload.distribution) {
    case YCSB_ZIPFIAN:
        return first + scrambled_record(y);
    case YCSB_LATEST:
        return y->records - 1 - zipf_rank(y, &y->ranks);
    case YCSB_HOTSPOT:
        return first + hotspot_record(y);
    case YCSB_SEQUENTIAL:
        return first + y->chosen_in_sequence++ % y->loaded;
    default:
        return first + uniform_below(y, y->loaded);
    }
}

static ycsb_request choose_request(ycsb *y)
{
    double left = uniform_real(y) * ycsb_total_weight(&y->workload);
    ycsb_request chosen = YCSB_READ;
    for (size_t i = 0; i < YCSB_REQUESTS && left >= 0; i++)
        if (y->workload.weights[i] > 0) {
            chosen = (ycsb_request)i;
            left -= y->workload.weights[i];
        }
    return chosen;
}

static uint64_t choose_scan_length(ycsb *y)
{
    bool skewed = y->workload.scan_length_distribution == YCSB_ZIPFIAN;
    return y->workload.min_scan_length +
           (skewed ? zipf_rank(y, &y->lengths) : uniform_below(y, y->lengths.items));
}

static uint64_t key_of(const ycsb *y, uint64_t record)
{
    return y->workload.ordered ? record : ycsb_hash(record);
}

static operation insert_record(ycsb *y)
{
    uint64_t record = y->records++;
    return (operation){OP_INSERT, key_of(y, record), record};
}

static operation make_request(ycsb *y)
{
    ycsb_request request = choose_request(y);
    if (request == YCSB_INSERT) {
        operation op = insert_record(y);
        if (y->workload.distribution == YCSB_LATEST)
            y->ranks = zipf_over(y->records, y->ranks.zeta + pow((double)y->records, -THETA));
        return op;
    }
    uint64_t key = key_of(y, choose_record(y));
    if (request == YCSB_UPDATE)
        return (operation){OP_UPDATE, key, random_next(&y->random)};
    if (request == YCSB_DELETE)
        return (operation){OP_DELETE, key, 0};
    if (request == YCSB_SCAN)
        return (operation){OP_SCAN_COUNT, key, choose_scan_length(y)};
    y->owes_update = request == YCSB_READ_MODIFY_WRITE;
    y->owed_key = key;
    return (operation){OP_GET, key, 0};
}

static pim_error next_request(source *from, operation *op, bool *found, pim_message *why)
{
    (void)why;
    ycsb *y = (ycsb *)from;
    *found = y->owes_update || y->requests < y->workload.operation_count;
    if (y->owes_update) {
        *op = (operation){OP_UPDATE, y->owed_key, random_next(&y->random)};
        y->owes_update = false;
    } else if (*found) {
        *op = make_request(y);
        y->requests++;
    }
    return PIM_OK;
}

static pim_error next_record(source *from, operation *op, bool *found, pim_message *why)
{
    (void)why;
    ycsb *y = (ycsb *)from;
    *found = y->records - y->workload.insert_start < from->length;
    if (*found)
        *op = insert_record(y);
    return PIM_OK;
}

pim_error ycsb_open_records(const ycsb_workload *workload, source **opened, pim_message *why)
{
    TRY(source_create(sizeof(ycsb), opened, why));
    ycsb *y = (ycsb *)*opened;
    y->base.next = next_record;
    y->base.length = ycsb_loaded(workload);
    y->records = workload->insert_start;
    y->workload = *workload;
    return PIM_OK;
}

pim_error ycsb_open_requests(const ycsb_workload *workload, uint64_t seed, source **opened,
                             pim_message *why)
{
    const uint64_t most = (uint64_t)1 << 60;
    const ycsb_workload *w = workload;
    *opened = NULL;
    if (w->record_count == 0 || w->record_count > most || w->operation_count > most)
        return FAIL(
            why, PIM_ERROR_INPUT,
            "a YCSB workload needs a recordcount of at least 1, and counts of at most 2^60");
    TRY(source_create(sizeof(ycsb), opened, why));
    ycsb *y = (ycsb *)*opened;
    y->base.next = next_request;
    y->base.length = w->weights[YCSB_READ_MODIFY_WRITE] > 0 ? 0 : w->operation_count;
    y->workload = *w;
    y->random = mix64(seed);
    y->records = w->record_count;
    y->loaded = ycsb_loaded(w);

    double inserts = (double)w->operation_count * (w->weights[YCSB_INSERT] / ycsb_total_weight(w));
    y->key_space = y->loaded + (uint64_t)(2 * inserts) + 1;
    uint64_t ranks = w->distribution == YCSB_LATEST ? w->record_count : SCRAMBLED_ITEMS;
    uint64_t lengths = w->max_scan_length - w->min_scan_length + 1;
    y->ranks = zipf_over(ranks, zeta(ranks));
    y->other_ranks = zipf_law_of(SCRAMBLED_ITEMS, w->zipfian_constant);
    y->lengths = zipf_over(lengths, zeta(lengths));
    return PIM_OK;
}
