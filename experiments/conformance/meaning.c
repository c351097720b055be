/* The cases about what each operation means. */
#include "experiments/conformance/cases.h"

#include <stdlib.h>

void conform_empty_index(const trial_setting *setting)
{
    trial t;
    trial_open(&t, setting, NULL);
    for (operation_kind kind = 0; kind <= OP_SCAN_COUNT; kind++)
        trial_run(&t, kind);
    trial_probe(&t);
    trial_run_drawn(&t, OP_UPDATE, KEYS_MIXED, 50);
    trial_run_drawn(&t, OP_DELETE, KEYS_MIXED, 50);
    trial_compare(&t);

    trial_run_drawn(&t, OP_INSERT, KEYS_UNIFORM, 1);
    for (operation_kind kind = 0; kind <= OP_SCAN_COUNT; kind++)
        trial_run(&t, kind);
    EXPECT_EQUAL(pimtree_insert(t.index, NULL, NULL, 1), PIM_ERROR_ARGUMENT);
    EXPECT_EQUAL(pimtree_delete(t.index, t.ops.keys, PIMTREE_MAX_BATCH + 1), PIM_ERROR_ARGUMENT);
    trial_probe(&t);
    trial_close(&t);
}

static const uint64_t extremes[] = {0, 1, UINT64_MAX - 1, UINT64_MAX};

static void query_extremes(trial *t)
{
    const operation_kind queries[] = {OP_GET, OP_PREDECESSOR, OP_SCAN, OP_SCAN_COUNT};
    for (size_t q = 0; q < COUNT_OF(queries); q++) {
        for (size_t i = 0; i < COUNT_OF(extremes); i++)
            for (size_t j = 0; j < COUNT_OF(extremes); j++)
                trial_add(t, extremes[i], extremes[j]);
        trial_expect_ok(t, trial_attempt(t, queries[q]));
    }
}

/* A Gray code passes through every subset of the four keys. Their values are extreme too. */
void conform_extreme_keys(const trial_setting *setting)
{
    trial t;
    trial_open(&t, setting, NULL);
    for (unsigned step = 1, present = 0; step < 16; step++) {
        int changed = __builtin_ctz(step);
        present ^= 1u << changed;
        trial_add(&t, extremes[changed], extremes[step / 2 % 4]);
        trial_run(&t, present >> changed & 1 ? OP_INSERT : OP_DELETE);
        query_extremes(&t);
    }
    trial_run_drawn(&t, OP_INSERT, KEYS_UNIFORM, 100);
    const operation_kind changes[] = {OP_UPDATE, OP_INSERT, OP_UPDATE, OP_DELETE};
    for (size_t c = 0; c < COUNT_OF(changes); c++) {
        for (size_t i = 0; i < COUNT_OF(extremes); i++)
            trial_add(&t, extremes[i], extremes[(i + c) % 4]);
        trial_run(&t, changes[c]);
        query_extremes(&t);
    }
    trial_close(&t);
}

/* Neither commutative nor associative, so that the order of the fold shows. */
static uint64_t fold(void *context, uint64_t key, uint64_t earlier, uint64_t later)
{
    return earlier * *(const uint64_t *)context + later + key;
}

/* Updates through the combiner, and gives the oracle each operation's fold so far. */
static void update_with_combiner(trial *t, size_t count)
{
    uint64_t factor = 31;
    trial_draw(t, OP_UPDATE, KEYS_FEW, count / 2);
    trial_draw(t, OP_UPDATE, KEYS_MIXED, count / 2);
    op_batch *ops = &t->ops;
    pimtree_combiner combiner = {fold, &factor};
    trial_expect_ok(t, pimtree_update(t->index, ops->keys, ops->values, ops->count, &combiner));
    for (size_t i = 1; i < ops->count; i++) {
        size_t after = i;
        while (after > 0 && ops->keys[after - 1] != ops->keys[i])
            after--;
        if (after > 0)
            ops->values[i] = fold(&factor, ops->keys[i], ops->values[after - 1], ops->values[i]);
    }
    ops->kind = OP_UPDATE;
    EXPECT_EQUAL(oracle_follow(t->oracle, ops, NULL, NULL, NULL), PIM_OK);
    ops->count = 0;
}

void conform_duplicates(const trial_setting *setting)
{
    trial t;
    trial_open(&t, setting, NULL);
    trial_run_drawn(&t, OP_INSERT, KEYS_FEW, 200);
    trial_run_drawn(&t, OP_INSERT, KEYS_LOWEST, t.keys);
    trial_run_drawn(&t, OP_INSERT, KEYS_INSERTED, t.keys);
    trial_compare(&t);
    if (t.kind->update)
        update_with_combiner(&t, 400);
    trial_compare(&t);
    for (operation_kind kind = 0; kind <= OP_SCAN_COUNT; kind++)
        trial_run_drawn(&t, kind, KEYS_FEW, 200);
    trial_probe(&t);
    trial_close(&t);
}

static void run_of(trial *t, operation_kind kind, uint64_t first, int64_t step, size_t count)
{
    for (size_t i = 0; i < count; i++)
        trial_add(t, first + i * (uint64_t)step, i);
    trial_run(t, kind);
}

void conform_runs(const trial_setting *setting)
{
    trial t;
    trial_open(&t, setting, NULL);
    size_t length = t.keys / 6;
    uint64_t middle = UINT64_MAX / 2;
    for (size_t i = 0; i < 3; i++) {
        run_of(&t, OP_INSERT, middle + 2 * i * length, 2, length);
        run_of(&t, OP_INSERT, middle - 2 - 2 * i * length, -2, length);
    }
    run_of(&t, OP_PREDECESSOR, middle - 7 * length, 1, 14 * length);
    run_of(&t, OP_INSERT, middle - length, 1, 2 * length);
    trial_compare(&t);
    run_of(&t, OP_DELETE, middle - 6 * length, 1, 2 * length);
    run_of(&t, OP_DELETE, middle + 6 * length, -1, 2 * length);
    run_of(&t, OP_DELETE, middle - 2 * length, 1, 4 * length);
    run_of(&t, OP_GET, middle + 7 * length, -1, 14 * length);
    trial_probe(&t);
    trial_close(&t);
}

/* In one batch, then in three. Each time the same keys come back, and take no more space. */
void conform_starting_again(const trial_setting *setting)
{
    trial t;
    trial_open(&t, setting, NULL);
    uint64_t start = t.random, first_bytes = 0;
    for (size_t parts = 1; parts <= 3; parts += 2) {
        t.random = start;
        t.inserted.count = 0;
        trial_run_drawn(&t, OP_INSERT, KEYS_UNIFORM, t.keys);
        uint64_t bytes = trial_describe(&t).mram_bytes;
        EXPECT(parts == 1 || bytes <= first_bytes + first_bytes / 10);
        first_bytes = bytes;
        for (size_t part = 0; part < parts; part++) {
            for (size_t i = part; i < t.inserted.count; i += parts)
                trial_add(&t, t.inserted.keys[i], 0);
            trial_run(&t, OP_DELETE);
        }
        EXPECT_EQUAL(trial_describe(&t).keys, 0);
        trial_probe(&t);
    }
    trial_run_drawn(&t, OP_INSERT, KEYS_MIXED, 100);
    trial_probe(&t);
    trial_close(&t);
}

void conform_scans(const trial_setting *setting)
{
    trial t;
    trial_open(&t, setting, NULL);
    trial_run_drawn(&t, OP_INSERT, KEYS_MIXED, t.keys);
    for (size_t i = 0; i < 30; i++)
        trial_add(&t, trial_key(&t, KEYS_INSERTED), trial_key(&t, KEYS_ADJACENT));
    trial_add(&t, 0, UINT64_MAX);
    trial_add(&t, UINT64_MAX, 0);
    trial_run(&t, OP_SCAN);

    for (uint64_t key = 0; key < 60; key += 3)
        trial_add(&t, key, key + 2); /* ranges that touch */
    trial_run(&t, OP_SCAN);

    trial_add(&t, 0, UINT64_MAX);
    trial_run(&t, OP_SCAN_COUNT);

    trial_add(&t, 5, t.keys / 2); /* a long scan that runs through many successor queries */
    for (size_t i = 0; i < 200; i++)
        trial_add(&t, trial_key(&t, KEYS_MIXED), 1);
    trial_run(&t, OP_SCAN_COUNT);
    trial_close(&t);
}

void conform_mixed_batches(const trial_setting *setting)
{
    trial t;
    trial_open(&t, setting, NULL);
    trial_run_drawn(&t, OP_INSERT, KEYS_UNIFORM, t.keys / 2);
    for (size_t step = 0; step < (size_t)6 * OPERATION_KINDS; step++) {
        operation_kind kind = (operation_kind)(step % 2 ? step / 2 % OPERATION_KINDS
                                                        : OP_INSERT + trial_below(&t, 2));
        key_shape shape = (key_shape)trial_below(&t, KEYS_MIXED + 1);
        if (kind == OP_DELETE && trial_below(&t, 2))
            shape = KEYS_INSERTED;
        size_t most = trial_below(&t, 4) == 0 ? 4 : op_is_scan(kind) ? 30 : t.keys / 2;
        trial_run_drawn(&t, kind, shape, 1 + trial_below(&t, most));
    }
    trial_compare(&t);
    trial_close(&t);
}
