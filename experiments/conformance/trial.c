#include "experiments/conformance/trial.h"

#include <stdlib.h>

enum { DEFAULT_KEYS = 1000, MOST_OVERRIDES = 16 };

void trial_expect(bool holds, const char *condition, const char *function)
{
    if (!holds)
        TRIAL_FAIL("%s expects %s", function, condition);
}

void trial_expect_equal(uint64_t value, uint64_t expected, const char *what, const char *wanted)
{
    if (value != expected)
        TRIAL_FAIL("%s is %" PRIu64 ", not %s, which is %" PRIu64, what, value, wanted, expected);
}

void trial_expect_contains(const char *text, const char *part)
{
    if (!strstr(text, part))
        TRIAL_FAIL("the message \"%s\" should say \"%s\"", text, part);
}

static void expect(pim_error error, const pim_message *why)
{
    if (error != PIM_OK)
        trial_end(TRIAL_FAILED, why->text);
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
    EXPECT(config.override_count < MOST_OVERRIDES);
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
    t->kind = setting->options.kind ? setting->options.kind : pimtree_default_kind();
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

/* Gives the oracle a batch that the index accepted, with its answers. Empties the batch. */
static pim_error follow(trial *t, pim_error error, const pimtree_answer *answers,
                        const pimtree_scans *scans, pim_message *why)
{
    op_batch ops = t->ops;
    t->ops.count = 0;
    if (error != PIM_OK)
        return PIM_OK;
    for (size_t i = 0; ops.kind == OP_INSERT && i < ops.count; i++)
        TRY(op_batch_append(&t->inserted, ops.keys[i], 0, why));
    return oracle_follow(t->oracle, &ops, answers, scans, why);
}

pim_error trial_attempt(trial *t, operation_kind kind)
{
    t->ops.kind = kind;
    pimtree_answer *answers = calloc(t->ops.count + 1, sizeof *answers);
    if (!answers)
        trial_end(TRIAL_FAILED, "out of host memory for the answers");
    for (size_t i = 0; i < t->ops.count; i++)
        answers[i] = (pimtree_answer){0xbad, 0xbad, true};
    pimtree_scans scans = {0};
    pim_message why;
    pim_error error = testbed_call(t->index, &t->ops, answers, &scans);
    pim_error verdict = follow(t, error, answers, &scans, &why);
    free(answers);
    pimtree_scans_free(&scans);
    expect(verdict, &why);
    if (testbed_implements(t->kind, kind))
        return error;
    EXPECT_EQUAL(error, PIM_ERROR_ARGUMENT);
    return PIM_OK;
}

pim_error trial_attempt_load(trial *t, uint64_t more_keys)
{
    t->ops.kind = OP_INSERT;
    pim_message why;
    pim_error error = pimtree_load(t->index, t->ops.keys, t->ops.values, t->ops.count, more_keys);
    expect(follow(t, error, NULL, NULL, &why), &why);
    return error;
}

void trial_check(trial *t)
{
    if (t->kind->check)
        trial_expect_ok(t, pimtree_check(t->index));
}

void trial_run(trial *t, operation_kind kind)
{
    trial_expect_ok(t, trial_attempt(t, kind));
    trial_check(t);
}

void trial_run_drawn(trial *t, operation_kind kind, key_shape shape, size_t count)
{
    trial_draw(t, kind, shape, count);
    trial_run(t, kind);
}

pim_stats trial_measure(trial *t, operation_kind kind)
{
    pim_stats stats;
    EXPECT_EQUAL(PIM_ResetStats(t->machine), PIM_OK);
    trial_expect_ok(t, trial_attempt(t, kind));
    EXPECT_EQUAL(PIM_Stats(t->machine, &stats), PIM_OK);
    return stats;
}

pimtree_info trial_describe(trial *t)
{
    pimtree_info info = {0};
    if (t->kind->describe)
        trial_expect_ok(t, pimtree_describe(t->index, &info));
    return info;
}

void trial_compare(trial *t)
{
    trial_check(t);
    pim_message why;
    expect(oracle_compare_contents(t->oracle, t->kind, t->index, &why), &why);
    if (t->kind->describe)
        EXPECT_EQUAL(trial_describe(t).keys, oracle_count(t->oracle));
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
