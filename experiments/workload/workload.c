#include "experiments/workload/workload.h"

#include "experiments/input/ycsb.h"
#include "experiments/workload/pairs.h"
#include "experiments/workload/queues.h"
#include "experiments/workload/schedule.h"

#include <pim_fail.h>
#include <stdlib.h>

/* The paper loads the first five sixths of a corpus, and measures on the rest. */
#define LOADED_WORDS_PER_MEASURED 5

struct workload {
    const settings *s;

    op_batch pairs; /* of a stored key set */
    key_set keys;
    uint64_t duplicates, loaded;

    /* The measured batches come from one of these three. */
    queues stream;
    op_batch words;
    generator *generated;

    uint64_t batches_given, words_given;
    schedule plan, plan_to_prepare;
    uint64_t batches_prepared;
};

/* ---- The keys ---- */

static pim_error read_and_close(source *from, uint64_t most, op_batch *pairs, pim_message *why)
{
    pim_error error = pairs_read(from, most, pairs, why);
    source_close(from);
    return error;
}

static pim_error read_key_file(workload *w, pim_message *why)
{
    source *from;
    const settings *s = w->s;
    uint64_t most = s->keys ? s->keys : SOURCE_ALL;
    if (s->keys_format == KEYS_BY_CONTENTS)
        TRY(source_open_keys(s->keys_from, most, &from, why));
    else
        TRY(source_open_plain_keys(s->keys_from, s->keys_format == KEYS_UINT32 ? 4 : 8, most, &from,
                                   why));
    TRY(read_and_close(from, SOURCE_ALL, &w->pairs, why));
    if (w->pairs.count == 0)
        return FAIL(why, PIM_ERROR_INPUT, "%s: there are no keys in it", s->keys_from);
    return PIM_OK;
}

static pim_error read_ycsb(workload *w, pim_message *why)
{
    const settings *s = w->s;
    ycsb_workload ycsb;
    TRY(ycsb_read(s->ycsb, &ycsb, why));
    if (s->keys || !ycsb.record_count)
        ycsb_set_loaded(&ycsb, s->keys ? s->keys : USUAL_KEYS);
    if (s->batches || !ycsb.operation_count)
        ycsb.operation_count =
            (s->batches ? s->batches : USUAL_BATCHES) *
            settings_batch_size(s, ycsb.weights[YCSB_SCAN] > 0 ? OP_SCAN_COUNT : OP_GET);
    TRY(ycsb_open_requests(&ycsb, s->seed, &w->stream.from, why));
    source *records;
    TRY(ycsb_open_records(&ycsb, &records, why));
    return read_and_close(records, SOURCE_ALL, &w->pairs, why);
}

static pim_error read_corpus(workload *w, pim_message *why)
{
    const settings *s = w->s;
    uint64_t most = s->keys ? s->keys + s->keys / LOADED_WORDS_PER_MEASURED + 1 : SOURCE_ALL;
    source *from;
    TRY(source_open_corpus(s->text.items, s->text.count, &from, why));
    TRY(read_and_close(from, most, &w->pairs, why));
    size_t words = w->pairs.count;
    if (words < 2)
        return FAIL(why, PIM_ERROR_INPUT, "%s: a corpus needs two words or more", s->text.items[0]);
    w->pairs.count = words == most
                         ? s->keys
                         : words * LOADED_WORDS_PER_MEASURED / (LOADED_WORDS_PER_MEASURED + 1);
    return pairs_copy(&w->pairs, w->pairs.count, words - w->pairs.count, &w->words, why);
}

static pim_error find_keys(workload *w, const settings *s, pim_message *why)
{
    if (s->keys_from) {
        TRY(read_key_file(w, why));
    } else if (s->ycsb) {
        TRY(read_ycsb(w, why));
    } else if (s->text.count) {
        TRY(read_corpus(w, why));
    } else {
        w->keys = key_set_generated(s->keys, s->seed);
        return PIM_OK;
    }
    size_t count = w->pairs.count;
    TRY(pairs_sort_distinct(&w->pairs, why));
    w->duplicates = count - w->pairs.count;
    w->keys = key_set_stored(w->pairs.keys, w->pairs.values, w->pairs.count, s->seed);
    return PIM_OK;
}

static pim_error start(workload *w, settings *s, pim_message *why)
{
    TRY(settings_resolve(s, why));
    if (s->ops_from)
        TRY(source_open_operations(s->ops_from, &w->stream.from, why));
    TRY(find_keys(w, s, why));
    TRY(generator_open(&w->keys, (uint32_t)s->modules, &w->generated, why));
    return workload_continue(w, s, why);
}

pim_error workload_open(settings *s, workload **opened, pim_message *why)
{
    *opened = calloc(1, sizeof **opened);
    if (!*opened)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the workload");
    (*opened)->s = s;
    pim_error error = start(*opened, s, why);
    if (error != PIM_OK) {
        workload_close(*opened);
        *opened = NULL;
    }
    return error;
}

void workload_close(workload *w)
{
    if (!w)
        return;
    generator_close(w->generated);
    queues_close(&w->stream);
    op_batch_free(&w->words);
    op_batch_free(&w->pairs);
    free(w);
}

const key_set *workload_keys(const workload *w)
{
    return &w->keys;
}

uint64_t workload_duplicates(const workload *w)
{
    return w->duplicates;
}

/* ---- The batches ---- */

pim_error workload_continue(workload *w, settings *s, pim_message *why)
{
    TRY(settings_resolve(s, why));
    w->s = s;
    w->plan = w->plan_to_prepare = schedule_of(s);
    w->batches_given = w->batches_prepared = w->words_given = 0;
    return PIM_OK;
}

pim_error workload_next_setup(workload *w, op_batch *ops, pim_message *why)
{
    TRY(key_set_load(&w->keys, w->loaded, KEY_SET_LOAD_BATCH, ops, why));
    w->loaded += ops->count;
    return ops->count > 0 ? PIM_OK : workload_next_planted(w, ops, why);
}

pim_error workload_next_planted(workload *w, op_batch *ops, pim_message *why)
{
    ops->count = 0;
    if (w->s->adversary == ADVERSARY_NONE)
        return PIM_OK;
    demand next = schedule_next(&w->plan_to_prepare);
    return generator_prepare(w->generated, &next, w->batches_prepared++, ops, why);
}

static pim_error next_words(workload *w, op_batch *ops, pim_message *why)
{
    size_t left = w->words.count - w->words_given;
    TRY(pairs_copy(&w->words, w->words_given, left < w->s->batch ? left : w->s->batch, ops, why));
    ops->kind = w->s->op;
    w->words_given += ops->count;
    return PIM_OK;
}

pim_error workload_next(workload *w, op_batch *ops, pim_message *why)
{
    const settings *s = w->s;
    ops->count = 0;
    if (s->ycsb)
        return queues_next(&w->stream, s, ops, why);
    if (s->ops_from || settings_measures_on_words(s)) {
        if (s->batches && w->batches_given++ >= s->batches)
            return PIM_OK;
        return s->ops_from ? queues_next(&w->stream, s, ops, why) : next_words(w, ops, why);
    }
    demand next = schedule_next(&w->plan);
    return next.count ? generator_draw(w->generated, &next, ops, why) : PIM_OK;
}
