/* The cases about bulk loading. */
#include "experiments/conformance/cases.h"

/* Adds `count` keys after *last, which rise by up to `most_step`. */
static void draw_ascending(trial *t, uint64_t *last, uint64_t most_step, size_t count)
{
    for (size_t i = 0; i < count; i++)
        trial_add(t, *last += 1 + trial_below(t, most_step), random_next(&t->random));
}

static void load(trial *t, uint64_t more_keys)
{
    trial_expect_ok(t, trial_attempt_load(t, more_keys));
    trial_check(t);
}

static void expect_refusal(trial *t)
{
    EXPECT_EQUAL(trial_attempt_load(t, 0), PIM_ERROR_ARGUMENT);
    EXPECT_CONTAINS(pimtree_message(t->index).text, "sorted");
}

/* Pieces of any length, with a guess of what follows that is right, absent or far too high. The
 * modules are small, since such a guess takes a share of them. */
void conform_bulk_load(const trial_setting *setting)
{
    trial t;
    bool is_crowded = setting->keys / setting->config.modules > 4000;
    trial_open(&t, setting, is_crowded ? "mram_bytes=8Mi" : "mram_bytes=2Mi");
    uint64_t last = 0;
    load(&t, 0);
    trial_add(&t, 0, 7);
    load(&t, t.keys);
    draw_ascending(&t, &last, 1, t.keys / 2);
    load(&t, 0);
    for (size_t count = 1; count < t.keys; count = 3 * count + 1) {
        draw_ascending(&t, &last, UINT64_MAX / 8 / t.keys, count);
        load(&t, count == 4 ? UINT64_MAX : 0);
    }
    trial_probe(&t);

    trial_add(&t, last, 1);
    expect_refusal(&t);
    for (uint64_t third = 1; third <= 2; third++) {
        trial_add(&t, last + 1, 1);
        trial_add(&t, last + 2, 1);
        trial_add(&t, last + third, 1);
        expect_refusal(&t);
    }
    trial_compare(&t);
    trial_add(&t, UINT64_MAX, 1);
    load(&t, 0);

    trial_run_drawn(&t, OP_DELETE, KEYS_INSERTED, t.keys / 2);
    trial_run_drawn(&t, OP_INSERT, KEYS_ADJACENT, t.keys / 2);
    trial_probe(&t);
    trial_close(&t);
}

/* A piece must lie above the keys that are present, however they got there. */
void conform_load_among_changes(const trial_setting *setting)
{
    trial t;
    trial_open(&t, setting, NULL);
    uint64_t last = UINT64_MAX / 2;
    trial_draw(&t, OP_INSERT, KEYS_ONE_GAP, t.keys / 4);
    trial_add(&t, last + 5, 0);
    trial_run(&t, OP_INSERT);
    trial_add(&t, last + 5, 1);
    expect_refusal(&t);
    trial_add(&t, last + 5, 0);
    trial_run(&t, OP_DELETE);
    for (size_t piece = 0; piece < 3; piece++) {
        draw_ascending(&t, &last, piece ? 1u << 30 : 1, t.keys / 4);
        load(&t, 0);
        trial_run_drawn(&t, OP_DELETE, KEYS_INSERTED, t.keys / 8);
    }
    trial_probe(&t);
    trial_close(&t);
}
