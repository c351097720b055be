/* The cases about small buffers and about memory that runs out. */
#include "tests/conformance/conformance.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include <pimtree_kind.h>

static trial_setting on_few_modules(const trial_setting *setting)
{
    trial_setting few = *setting;
    if (few.config.modules > 3)
        few.config.modules = 3;
    return few;
}

/* False if the index has no program, or the backend's MRAM cannot be made smaller. */
static bool open_small(trial *t, const trial_setting *setting, uint32_t mram_bytes)
{
    char override[32];
    snprintf(override, sizeof override, "mram_bytes=%u", mram_bytes);
    trial_setting few = on_few_modules(setting);
    trial_open(t, &few, override);
    pim_symbol heap;
    return PIM_Symbol(t->machine, PIM_MRAM_HEAP, &heap) == PIM_OK && heap.size_bytes <= mram_bytes;
}

/* A task buffer is 1/16 of the MRAM at most: here 32 KiB, or 2048 pairs. */
void conform_large_batches(const trial_setting *setting)
{
    trial t;
    bool small = open_small(&t, setting, 512 * 1024);
    size_t modules = PIM_Modules(t.machine);
    trial_run_drawn(&t, OP_INSERT, KEYS_UNIFORM, 2300 * modules);
    trial_compare(&t);

    trial_draw(&t, OP_GET, KEYS_UNIFORM, 6000 * modules);
    trial_draw(&t, OP_GET, KEYS_INSERTED, 1000);
    assert_true(trial_measure(&t, OP_GET).launches > 1 || !small);

    trial_run_drawn(&t, OP_PREDECESSOR, KEYS_UNIFORM, 4500 * modules);
    trial_run_drawn(&t, OP_UPDATE, KEYS_INSERTED, 8000 * modules);
    for (size_t i = 0; i < t.inserted.count; i++)
        trial_add(&t, t.inserted.keys[i], 2);
    trial_run(&t, OP_SCAN_COUNT);
    trial_draw(&t, OP_DELETE, KEYS_UNIFORM, 3000 * modules);
    trial_run_drawn(&t, OP_DELETE, KEYS_INSERTED, 6000 * modules);
    trial_compare(&t);
    trial_close(&t);
}

/* Returns the keys held when a batch was first refused. */
static uint64_t fill(trial *t)
{
    pim_error error = PIM_OK;
    for (size_t batches = 0; error == PIM_OK && batches < 1000; batches++) {
        trial_draw(t, OP_INSERT, KEYS_UNIFORM, (size_t)50 * PIM_Modules(t->machine));
        error = trial_attempt(t, OP_INSERT);
    }
    assert_int_equal(error, PIM_ERROR_MODULE_MEMORY);
    assert_contains(pimtree_message(t->index).text, "MRAM");
    trial_probe(t);
    return trial_describe(t).keys;
}

void conform_full_modules(const trial_setting *setting)
{
    trial t;
    if (!open_small(&t, setting, 128 * 1024)) {
        trial_close(&t);
        skip();
        return;
    }
    trial_draw(&t, OP_INSERT, KEYS_UNIFORM, (size_t)8192 * PIM_Modules(t.machine));
    assert_int_equal(trial_attempt(&t, OP_INSERT), PIM_ERROR_MODULE_MEMORY);
    trial_compare(&t);

    uint64_t held = fill(&t);
    assert_true(held > 0);
    trial_run_drawn(&t, OP_UPDATE, KEYS_INSERTED, 100);
    for (size_t i = 0; i < t.inserted.count; i++) {
        trial_add(&t, t.inserted.keys[i], 0);
        if (t.ops.count == 500 || i + 1 == t.inserted.count)
            trial_run(&t, OP_DELETE);
    }
    assert_true(fill(&t) >= held * 3 / 4);
    trial_close(&t);
}

/* ---- An allocator that fails ---- */

typedef struct rationed {
    atomic_long allowed; /* allocations before every further one fails */
    atomic_long held;
} rationed;

#define PLENTY (1L << 30)

static void *allocate_rationed(void *context, size_t bytes)
{
    rationed *ration = context;
    if (ration->allowed-- <= 0)
        return NULL;
    ration->held++;
    return malloc(bytes);
}

static void release_rationed(void *context, void *memory)
{
    ((rationed *)context)->held--;
    free(memory);
}

static void close_index(trial *t, const rationed *ration)
{
    pimtree_close(t->index);
    t->index = NULL;
    assert_int_equal(ration->held, 0);
}

static void fail_each_point_of_open(trial *t, const pimtree_options *options, rationed *ration)
{
    for (long point = 0; !t->index; point++) {
        ration->allowed = point;
        pim_message why;
        pim_error error = pimtree_open(t->machine, options, &t->index, &why);
        if (error == PIM_OK)
            break;
        assert_int_equal(error, PIM_ERROR_HOST_MEMORY);
        assert_contains(why.text, "host memory");
        close_index(t, ration);
    }
    close_index(t, ration);
}

static bool is_on_the_host(const pimtree_options *options)
{
    return options->kind && !options->kind->program;
}

/* An index keeps its scratch memory, so only a new one, given a batch larger than any before,
 * allocates at every point. Returns whether the batch met a failure. */
static bool fails_at(trial *t, const pimtree_options *options, operation_kind kind, long point)
{
    rationed *ration = options->allocator->context;
    ration->allowed = PLENTY;
    oracle_close(t->oracle);
    assert_int_equal(oracle_open(&t->oracle, NULL), PIM_OK);
    assert_int_equal(pimtree_open(t->machine, options, &t->index, NULL), PIM_OK);
    t->random = options->seed;
    t->inserted.count = 0;
    trial_draw(t, OP_INSERT, KEYS_UNIFORM, 40);
    trial_expect_ok(t, trial_attempt(t, OP_INSERT));

    trial_draw(t, kind, KEYS_MIXED, 150);
    trial_draw(t, kind, KEYS_INSERTED, 600);
    if (kind == OP_INSERT && is_on_the_host(options))
        trial_draw(t, kind, KEYS_UNIFORM, 30000); /* enough to need more slabs of nodes */
    ration->allowed = point;
    pim_error error = trial_attempt(t, kind);
    ration->allowed = PLENTY;
    if (error != PIM_OK) {
        assert_int_equal(error, PIM_ERROR_HOST_MEMORY);
        assert_contains(pimtree_message(t->index).text, "host memory");
    }
    if (op_is_change(kind)) {
        trial_compare(t);
        trial_run_drawn(t, kind, KEYS_MIXED, 8);
    } else {
        trial_expect_ok(t, pimtree_check(t->index));
    }
    close_index(t, ration);
    return error != PIM_OK;
}

void conform_failing_allocator(const trial_setting *setting)
{
    rationed ration = {0};
    pim_allocator allocator = {allocate_rationed, release_rationed, &ration};
    trial_setting few = on_few_modules(setting);
    few.options.allocator = &allocator;
    trial t;
    trial_open_machine(&t, &few, NULL);
    fail_each_point_of_open(&t, &few.options, &ration);
    for (operation_kind kind = 0; kind <= OP_SCAN_COUNT; kind++) {
        long point = 0;
        while (fails_at(&t, &few.options, kind, point))
            point++;
        bool must_allocate = is_on_the_host(&few.options) ? kind == OP_INSERT : op_is_change(kind);
        assert_true(point > 0 || !must_allocate);
    }
    trial_close(&t);
}
