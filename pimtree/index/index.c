/* The front end of pimtree.h, for every kind of index: arguments and locks. */
#include <pthread.h>
#include <string.h>

#include "pimtree/index/fold.h"
#include "pimtree/index/load.h"
#include "pimtree/index/ranges.h"

struct pimtree {
    const pimtree_kind *kind;
    void *self;
    pim_allocator allocator;
    batch_channel *channel;
    pthread_rwlock_t lock;
    pthread_mutex_t turnstile; /* a waiting change holds this, so that queries cannot starve it */
    pthread_mutex_t message_lock;
    pim_message message;
    load_bound loaded;
};

typedef enum access { SHARED, EXCLUSIVE } access;

static pim_error remember(pimtree *index, pim_error error, const pim_message *why)
{
    if (error != PIM_OK) {
        pthread_mutex_lock(&index->message_lock);
        index->message = *why;
        pthread_mutex_unlock(&index->message_lock);
    }
    return error;
}

static pim_error check_batch(pimtree *index, size_t count, bool has_arrays)
{
    pim_message why;
    pim_error error = PIM_OK;
    if (count > PIMTREE_MAX_BATCH)
        error = FAIL(&why, PIM_ERROR_ARGUMENT, "a batch of %zu operations; the limit is %zu", count,
                     PIMTREE_MAX_BATCH);
    else if (count > 0 && !has_arrays)
        error = FAIL(&why, PIM_ERROR_ARGUMENT, "an array of the batch is NULL");
    return remember(index, error, &why);
}

static pim_error require(pimtree *index, bool is_implemented, const char *operation)
{
    pim_message why;
    if (is_implemented)
        return PIM_OK;
    pim_explain(&why, "the index %s does not implement %s", index->kind->name, operation);
    return remember(index, PIM_ERROR_ARGUMENT, &why);
}

static pim_error enter(pimtree *index, access wanted, batch **b)
{
    pthread_mutex_lock(&index->turnstile);
    if (wanted == EXCLUSIVE || index->kind->serial_queries)
        pthread_rwlock_wrlock(&index->lock);
    else
        pthread_rwlock_rdlock(&index->lock);
    pthread_mutex_unlock(&index->turnstile);
    pim_message why;
    pim_error error = remember(index, batch_begin(index->channel, b, &why), &why);
    if (error != PIM_OK)
        pthread_rwlock_unlock(&index->lock);
    return error;
}

static pim_error leave(pimtree *index, batch *b, pim_error error)
{
    remember(index, error, batch_why(b));
    batch_end(b);
    pthread_rwlock_unlock(&index->lock);
    return error;
}

static pim_error resolve(pimtree_options *options, pim_message *why)
{
    if (options->fanout == 0)
        options->fanout = PIMTREE_DEFAULT_FANOUT;
    if (options->threshold == 0)
        options->threshold = options->fanout;
    if (!options->kind)
        options->kind = pimtree_default_kind();
    if (options->fanout < PIMTREE_MIN_FANOUT || options->fanout > PIMTREE_MAX_FANOUT)
        return FAIL(why, PIM_ERROR_ARGUMENT, "the fanout is %u; it must be %d to %d",
                    options->fanout, PIMTREE_MIN_FANOUT, PIMTREE_MAX_FANOUT);
    if (options->no_shadow && options->lazy_shadow)
        return FAIL(why, PIM_ERROR_ARGUMENT, "shadows cannot be both lazy and absent");
    return PIM_OK;
}

static pim_error open_kind(pimtree *index, pim_machine *machine, const pimtree_options *options)
{
    const pimtree_kind *kind = index->kind;
    TRY(batch_channel_open(machine, kind->program, &index->allocator, &index->channel,
                           &index->message));
    batch *b;
    TRY(enter(index, EXCLUSIVE, &b));
    if (!(index->self = pim_allocate(&index->allocator, kind->state_bytes)))
        return leave(index, b,
                     FAIL(batch_why(b), PIM_ERROR_HOST_MEMORY, "out of host memory for an index"));
    memset(index->self, 0, kind->state_bytes);
    index_setting setting = {machine, index->channel, &index->allocator};
    return leave(index, b, kind->open ? kind->open(index->self, b, &setting, options) : PIM_OK);
}

pim_error pimtree_open(pim_machine *machine, const pimtree_options *options, pimtree **index,
                       pim_message *why)
{
    *index = NULL;
    if (!machine)
        return FAIL(why, PIM_ERROR_ARGUMENT, "an index needs a machine");
    pimtree_options resolved = options ? *options : (pimtree_options){0};
    TRY(resolve(&resolved, why));
    pimtree *opened = pim_allocate(resolved.allocator, sizeof *opened);
    if (!opened)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for an index");
    *opened = (pimtree){
        .kind = resolved.kind,
        .allocator = resolved.allocator ? *resolved.allocator : (pim_allocator){0},
        .lock = PTHREAD_RWLOCK_INITIALIZER,
        .turnstile = PTHREAD_MUTEX_INITIALIZER,
        .message_lock = PTHREAD_MUTEX_INITIALIZER,
    };
    pim_error error = open_kind(opened, machine, &resolved);
    if (error != PIM_OK) {
        pim_explain(why, "%s", opened->message.text);
        pimtree_close(opened);
        return error;
    }
    *index = opened;
    return PIM_OK;
}

void pimtree_close(pimtree *index)
{
    if (!index)
        return;
    pim_allocator allocator = index->allocator;
    if (index->self && index->kind->close)
        index->kind->close(index->self);
    pim_release(&allocator, index->self);
    batch_channel_close(index->channel);
    pthread_rwlock_destroy(&index->lock);
    pthread_mutex_destroy(&index->turnstile);
    pthread_mutex_destroy(&index->message_lock);
    pim_release(&allocator, index);
}

pim_message pimtree_message(pimtree *index)
{
    pthread_mutex_lock(&index->message_lock);
    pim_message message = index->message;
    pthread_mutex_unlock(&index->message_lock);
    return message;
}

static pim_error change(pimtree *index, pim_error (*apply)(void *, batch *, change_list),
                        change_list changes, const pimtree_combiner *combiner)
{
    if (changes.count == 0)
        return PIM_OK;
    batch *b;
    TRY(enter(index, EXCLUSIVE, &b));
    index->loaded.is_stale = true;
    bool direct = index->kind->direct_changes && !combiner;
    pim_error error = direct ? PIM_OK : changes_fold(b, &changes, combiner);
    return leave(index, b, error ? error : apply(index->self, b, changes));
}

pim_error pimtree_insert(pimtree *index, const uint64_t *keys, const uint64_t *values, size_t count)
{
    TRY(check_batch(index, count, keys && values));
    TRY(require(index, index->kind->insert, "insert"));
    return change(index, index->kind->insert, (change_list){keys, values, count}, NULL);
}

pim_error pimtree_load(pimtree *index, const uint64_t *keys, const uint64_t *values, size_t count,
                       uint64_t more_keys)
{
    TRY(check_batch(index, count, keys && values));
    TRY(require(index, index->kind->load || index->kind->insert, "load or insert"));
    if (count == 0)
        return PIM_OK;
    batch *b;
    TRY(enter(index, EXCLUSIVE, &b));
    change_list piece = {keys, values, count};
    return leave(index, b,
                 load_piece(index->kind, index->self, b, piece, more_keys, &index->loaded));
}

pim_error pimtree_update(pimtree *index, const uint64_t *keys, const uint64_t *values, size_t count,
                         const pimtree_combiner *combiner)
{
    TRY(check_batch(index, count, keys && values));
    TRY(require(index, index->kind->update, "update"));
    return change(index, index->kind->update, (change_list){keys, values, count}, combiner);
}

pim_error pimtree_delete(pimtree *index, const uint64_t *keys, size_t count)
{
    TRY(check_batch(index, count, keys));
    TRY(require(index, index->kind->remove, "delete"));
    return change(index, index->kind->remove, (change_list){keys, NULL, count}, NULL);
}

typedef pim_error point_query(void *, batch *, const uint64_t *, size_t, pimtree_answer *);

static pim_error query(pimtree *index, point_query *ask, const uint64_t *keys, size_t count,
                       pimtree_answer *answers)
{
    TRY(check_batch(index, count, keys && answers));
    if (count == 0)
        return PIM_OK;
    batch *b;
    TRY(enter(index, SHARED, &b));
    return leave(index, b, ask(index->self, b, keys, count, answers));
}

pim_error pimtree_get(pimtree *index, const uint64_t *keys, size_t count, pimtree_answer *answers)
{
    TRY(require(index, index->kind->get, "get"));
    return query(index, index->kind->get, keys, count, answers);
}

pim_error pimtree_predecessor(pimtree *index, const uint64_t *keys, size_t count,
                              pimtree_answer *answers)
{
    TRY(require(index, index->kind->predecessor, "predecessor"));
    return query(index, index->kind->predecessor, keys, count, answers);
}

static pim_error scan(pimtree *index, scan_batch scans, pimtree_scans *result)
{
    if (!result)
        return check_batch(index, 1, false);
    *result = (pimtree_scans){.allocator = index->allocator};
    TRY(check_batch(index, scans.count, scans.starts && scans.ends));
    TRY(scans.counted ? require(index, index->kind->scan_count, "scan-count")
                      : require(index, index->kind->scan, "scan"));
    if (scans.count == 0)
        return PIM_OK;
    batch *b;
    TRY(enter(index, SHARED, &b));
    return leave(index, b, ranges_scan(index->kind, index->self, b, &scans, result));
}

pim_error pimtree_scan(pimtree *index, const uint64_t *lefts, const uint64_t *rights, size_t count,
                       pimtree_scans *result)
{
    return scan(index, (scan_batch){lefts, rights, count, false}, result);
}

pim_error pimtree_scan_count(pimtree *index, const uint64_t *starts, const uint64_t *limits,
                             size_t count, pimtree_scans *result)
{
    return scan(index, (scan_batch){starts, limits, count, true}, result);
}

void pimtree_scans_free(pimtree_scans *result)
{
    if (!result)
        return;
    pim_release(&result->allocator, result->pairs);
    pim_release(&result->allocator, result->spans);
    *result = (pimtree_scans){0};
}

pim_error pimtree_describe(pimtree *index, pimtree_info *info)
{
    TRY(check_batch(index, 1, info));
    *info = (pimtree_info){0};
    TRY(require(index, index->kind->describe, "describe"));
    batch *b;
    TRY(enter(index, SHARED, &b));
    return leave(index, b, index->kind->describe(index->self, b, info));
}

double pimtree_host_cpu_s(pimtree *index)
{
    return batch_channel_host_cpu_s(index->channel);
}

pim_error pimtree_check(pimtree *index)
{
    TRY(require(index, index->kind->check, "check"));
    batch *b;
    TRY(enter(index, EXCLUSIVE, &b));
    return leave(index, b, index->kind->check(index->self, b));
}
