#include "tests/conformance/trial.h"

#include <stdlib.h>

#include "experiments/measure/testbed.h"

enum { DEFAULT_KEYS = 1000, MOST_OVERRIDES = 16 };

static void expect(pim_error error, const pim_message *why)
{
    if (error != PIM_OK)
        fail_msg("error %d: %s", error, why->text);
}

void trial_expect_ok(trial *t, pim_error error)
{
    pim_message why = pimtree_message(t->index);
    expect(error, &why);
}

void trial_open_machine(trial *t, const trial_setting *setting, const char *override)
{
    pim_config config = setting->config;
    const char *overrides[MOST_OVERRIDES];
    assert_true(config.override_count < MOST_OVERRIDES);
    for (size_t i = 0; i < config.override_count; i++)
        overrides[i] = config.overrides[i];
    if (override)
        overrides[config.override_count++] = override;
    config.overrides = overrides;
    config.strict = true;
    if (getenv("CONFORMANCE_BACKEND"))
        config.backend = getenv("CONFORMANCE_BACKEND");
    if (getenv("CONFORMANCE_SDK_PROFILE"))
        config.sdk_profile = getenv("CONFORMANCE_SDK_PROFILE");

    *t = (trial){.keys = setting->keys ? setting->keys : DEFAULT_KEYS, .random = config.seed};
    pim_message why;
    expect(PIM_Open(&config, &t->machine, &why), &why);
    expect(oracle_open(&t->oracle, &why), &why);
}

void trial_open(trial *t, const trial_setting *setting, const char *override)
{
    trial_open_machine(t, setting, override);
    pim_message why;
    expect(pimtree_open(t->machine, &setting->options, &t->index, &why), &why);
}

void trial_close(trial *t)
{
    pimtree_close(t->index);
    PIM_Close(t->machine);
    oracle_close(t->oracle);
    op_batch_free(&t->ops);
    op_batch_free(&t->inserted);
}

uint64_t trial_below(trial *t, uint64_t bound)
{
    return scale_below(random_next(&t->random), bound);
}

uint64_t trial_key(trial *t, key_shape shape)
{
    if (shape == KEYS_MIXED)
        shape = (key_shape)trial_below(t, KEYS_MIXED);
    uint64_t inserted = t->inserted.count ? t->inserted.keys[trial_below(t, t->inserted.count)] : 0;
    switch (shape) {
    case KEYS_LOWEST:
        return trial_below(t, t->keys);
    case KEYS_HIGHEST:
        return UINT64_MAX - trial_below(t, t->keys);
    case KEYS_TOP_BITS:
        return random_next(&t->random) << 40;
    case KEYS_ONE_GAP:
        return UINT64_MAX / 3 + trial_below(t, 1u << 20);
    case KEYS_FEW:
        return trial_below(t, 6) * (UINT64_MAX / 5);
    case KEYS_INSERTED:
        return inserted;
    case KEYS_ADJACENT:
        return trial_below(t, 2) ? inserted + 1 : inserted - 1;
    default:
        return random_next(&t->random);
    }
}

void trial_add(trial *t, uint64_t key, uint64_t value)
{
    pim_message why;
    expect(op_batch_append(&t->ops, key, value, &why), &why);
}

/* Mostly short scans, among which a few are reversed, empty or long. */
static uint64_t draw_second(trial *t, operation_kind kind, uint64_t key)
{
    bool rare = trial_below(t, 16) == 0;
    if (kind == OP_SCAN)
        return rare ? trial_key(t, KEYS_MIXED)
                    : key + (random_next(&t->random) >> (6 + trial_below(t, 58)));
    if (kind == OP_SCAN_COUNT)
        return trial_below(t, rare ? t->keys : 20);
    return rare ? trial_key(t, KEYS_FEW) : random_next(&t->random);
}

void trial_draw(trial *t, operation_kind kind, key_shape shape, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        uint64_t key = trial_key(t, shape);
        trial_add(t, key, draw_second(t, kind, key));
    }
}

pim_error trial_attempt(trial *t, operation_kind kind)
{
    op_batch *ops = &t->ops;
    ops->kind = kind;
    pimtree_answer *answers = test_array(ops->count, sizeof *answers);
    for (size_t i = 0; i < ops->count; i++)
        answers[i] = (pimtree_answer){0xbad, 0xbad, true};
    pimtree_scans scans = {0};
    pim_message why;
    pim_error error = testbed_call(t->index, ops, answers, &scans);
    pim_error verdict = error ? PIM_OK : oracle_follow(t->oracle, ops, answers, &scans, &why);
    free(answers);
    pimtree_scans_free(&scans);
    expect(verdict, &why);
    for (size_t i = 0; !error && kind == OP_INSERT && i < ops->count; i++)
        expect(op_batch_append(&t->inserted, ops->keys[i], 0, &why), &why);
    ops->count = 0;
    return error;
}

void trial_run(trial *t, operation_kind kind)
{
    trial_expect_ok(t, trial_attempt(t, kind));
    trial_expect_ok(t, pimtree_check(t->index));
}

void trial_run_drawn(trial *t, operation_kind kind, key_shape shape, size_t count)
{
    trial_draw(t, kind, shape, count);
    trial_run(t, kind);
}

pim_stats trial_measure(trial *t, operation_kind kind)
{
    pim_stats stats;
    assert_int_equal(PIM_ResetStats(t->machine), PIM_OK);
    trial_expect_ok(t, trial_attempt(t, kind));
    assert_int_equal(PIM_Stats(t->machine, &stats), PIM_OK);
    return stats;
}

pimtree_info trial_describe(trial *t)
{
    pimtree_info info;
    trial_expect_ok(t, pimtree_describe(t->index, &info));
    return info;
}

void trial_compare(trial *t)
{
    trial_expect_ok(t, pimtree_check(t->index));
    pimtree_scans all;
    trial_expect_ok(t, pimtree_scan(t->index, &(uint64_t){0}, &(uint64_t){UINT64_MAX}, 1, &all));
    op_batch whole = {OP_SCAN, 1, 1, &(uint64_t){0}, &(uint64_t){UINT64_MAX}};
    pim_message why;
    pim_error verdict = oracle_follow(t->oracle, &whole, NULL, &all, &why);
    size_t count = all.spans[0].count;
    pimtree_scans_free(&all);
    expect(verdict, &why);
    assert_int_equal(trial_describe(t).keys, count);
}

void trial_probe(trial *t)
{
    const operation_kind queries[] = {OP_GET, OP_PREDECESSOR, OP_SCAN, OP_SCAN_COUNT};
    for (size_t i = 0; i < COUNT_OF(queries); i++) {
        trial_draw(t, queries[i], KEYS_MIXED, op_is_scan(queries[i]) ? 12 : 100);
        trial_expect_ok(t, trial_attempt(t, queries[i]));
    }
    trial_compare(t);
}
