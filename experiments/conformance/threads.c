/* Calls from several threads. One thread stamps every key with a version, again and again, and
 * adds and removes other keys above them. Each batch of queries must see one version only. */
#include "experiments/conformance/cases.h"

#include <pthread.h>

enum { KEYS = 200, VERSIONS = 6, READERS = 3 };

#define KEY_STEP (UINT64_MAX / KEYS)

typedef struct caller {
    pimtree *index;
    operation_kind kind;
    const char *fault; /* a case can fail only on the main thread */
} caller;

static void spread(uint64_t *keys, uint64_t offset)
{
    for (size_t i = 0; i < KEYS; i++)
        keys[i] = i * KEY_STEP + offset;
}

static void *write_versions(void *context)
{
    caller *writer = context;
    uint64_t keys[KEYS], passing[KEYS], values[KEYS];
    spread(keys, 0);
    spread(passing, 100);
    for (uint64_t version = 1; version <= VERSIONS; version++) {
        for (size_t i = 0; i < KEYS; i++)
            values[i] = version;
        if (pimtree_insert(writer->index, passing, values, KEYS) ||
            pimtree_update(writer->index, keys, values, KEYS, NULL) ||
            pimtree_delete(writer->index, passing, KEYS))
            writer->fault = "a change failed";
    }
    return NULL;
}

static pim_error ask(const caller *reader, pimtree_answer *answers)
{
    uint64_t keys[KEYS], above[KEYS];
    spread(keys, 0);
    spread(above, 50);
    if (reader->kind == OP_GET)
        return pimtree_get(reader->index, keys, KEYS, answers);
    if (reader->kind == OP_PREDECESSOR)
        return pimtree_predecessor(reader->index, above, KEYS, answers);
    pimtree_scans scans;
    TRY(pimtree_scan(reader->index, keys, above, KEYS, &scans));
    for (size_t i = 0; i < KEYS; i++) {
        answers[i] = (pimtree_answer){0};
        if (scans.spans[i].count == 1) {
            pimtree_pair pair = scans.pairs[scans.spans[i].first];
            answers[i] = (pimtree_answer){pair.key, pair.value, true};
        }
    }
    pimtree_scans_free(&scans);
    return PIM_OK;
}

static void *read_versions(void *context)
{
    caller *reader = context;
    pimtree_answer answers[KEYS];
    for (uint64_t batches = 0, seen = 0; batches < (uint64_t)3 * VERSIONS; batches++) {
        if (ask(reader, answers) != PIM_OK) {
            reader->fault = "a query failed";
            break;
        }
        if (answers[0].value < seen)
            reader->fault = "an older version came back";
        seen = answers[0].value;
        for (size_t i = 0; i < KEYS; i++)
            if (!answers[i].found || answers[i].key != i * KEY_STEP || answers[i].value != seen)
                reader->fault = "a batch saw part of a change";
    }
    return NULL;
}

void conform_threads(const trial_setting *setting)
{
    trial t;
    trial_open(&t, setting, NULL);
    for (size_t i = 0; i < KEYS; i++)
        trial_add(&t, i * KEY_STEP, 0);
    trial_run(&t, OP_INSERT);

    caller callers[READERS + 1] = {{t.index, OP_GET, NULL},
                                   {t.index, OP_PREDECESSOR, NULL},
                                   {t.index, OP_SCAN, NULL},
                                   {t.index, OP_UPDATE, NULL}};
    for (size_t i = 0; i < READERS; i++)
        if (!testbed_implements(t.kind, callers[i].kind))
            callers[i].kind = OP_GET;
    pthread_t threads[READERS + 1];
    for (size_t i = 0; i <= READERS; i++) {
        void *(*run)(void *) = i < READERS ? read_versions : write_versions;
        EXPECT_EQUAL(pthread_create(&threads[i], NULL, run, &callers[i]), 0);
    }
    for (size_t i = 0; i <= READERS; i++)
        pthread_join(threads[i], NULL);
    for (size_t i = 0; i <= READERS; i++)
        if (callers[i].fault)
            TRIAL_FAIL("%s thread: %s", operation_name(callers[i].kind), callers[i].fault);

    for (size_t i = 0; i < KEYS; i++)
        trial_add(&t, i * KEY_STEP, VERSIONS);
    t.ops.kind = OP_UPDATE;
    EXPECT_EQUAL(oracle_follow(t.oracle, &t.ops, NULL, NULL, NULL), PIM_OK);
    trial_compare(&t);
    trial_close(&t);
}
