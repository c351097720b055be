/* The cases about small buffers and about memory that runs out. */
#include "experiments/conformance/cases.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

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
    EXPECT(trial_measure(&t, OP_GET).launches > 1 || !small || !t.kind->get);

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

static void open_tiny(trial *t, const trial_setting *setting)
{
    if (open_small(t, setting, 128 * 1024))
        return;
    trial_close(t);
    trial_end(TRIAL_SKIPPED, "it needs modules whose MRAM can be made small");
}

/* Returns the keys held when a batch was first refused. */
static uint64_t fill(trial *t)
{
    pim_error error = PIM_OK;
    for (size_t batches = 0; error == PIM_OK && batches < 1000; batches++) {
        trial_draw(t, OP_INSERT, KEYS_UNIFORM, (size_t)50 * PIM_Modules(t->machine));
        error = trial_attempt(t, OP_INSERT);
    }
    EXPECT_EQUAL(error, PIM_ERROR_MODULE_MEMORY);
    EXPECT_CONTAINS(pimtree_message(t->index).text, "MRAM");
    trial_probe(t);
    return oracle_count(t->oracle);
}

void conform_full_modules(const trial_setting *setting)
{
    trial t;
    open_tiny(&t, setting);
    trial_draw(&t, OP_INSERT, KEYS_UNIFORM, (size_t)8192 * PIM_Modules(t.machine));
    EXPECT_EQUAL(trial_attempt(&t, OP_INSERT), PIM_ERROR_MODULE_MEMORY);
    trial_compare(&t);

    uint64_t held = fill(&t);
    EXPECT(held > 0);
    trial_run_drawn(&t, OP_UPDATE, KEYS_INSERTED, 100);
    for (size_t i = 0; i < t.inserted.count; i++) {
        trial_add(&t, t.inserted.keys[i], 0);
        if (t.ops.count == 500 || i + 1 == t.inserted.count)
            trial_run(&t, OP_DELETE);
    }
    EXPECT(fill(&t) >= held * 3 / 4);
    trial_close(&t);
}

void conform_loading_full_modules(const trial_setting *setting)
{
    trial t;
    open_tiny(&t, setting);
    pim_error error = PIM_OK;
    for (uint64_t key = 1; error == PIM_OK && key < 1000000;) {
        for (size_t i = 0; i < 150; i++, key++)
            trial_add(&t, key, ~key);
        error = trial_attempt_load(&t, 1000000 - key);
    }
    EXPECT_EQUAL(error, PIM_ERROR_MODULE_MEMORY);
    EXPECT_CONTAINS(pimtree_message(t.index).text, "MRAM");
    EXPECT(oracle_count(t.oracle) > 0);
    trial_probe(&t);
    trial_run_drawn(&t, OP_DELETE, KEYS_INSERTED, 300);
    trial_compare(&t);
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
    EXPECT_EQUAL(ration->held, 0);
}

static void fail_each_point_of_open(trial *t, const pimtree_options *options, rationed *ration)
{
    for (long point = 0; !t->index; point++) {
        ration->allowed = point;
        pim_message why;
        pim_error error = pimtree_open(t->machine, options, &t->index, &why);
        if (error == PIM_OK)
            break;
        EXPECT_EQUAL(error, PIM_ERROR_HOST_MEMORY);
        EXPECT_CONTAINS(why.text, "host memory");
        close_index(t, ration);
    }
    close_index(t, ration);
}

static void draw_large_batch(trial *t, operation_kind kind, bool loads)
{
    /* An index on the host must come to need more slabs of nodes. */
    size_t more = kind == OP_INSERT && !t->kind->program ? 30000 : 0;
    if (loads) {
        for (size_t i = 0, count = 750 + more; i < count; i++)
            trial_add(t, UINT64_MAX / count * i, i);
        return;
    }
    trial_draw(t, kind, KEYS_MIXED, 150);
    trial_draw(t, kind, KEYS_INSERTED, 600);
    trial_draw(t, kind, KEYS_UNIFORM, more);
}

/* An index keeps its scratch memory, so only a new one, given a batch larger than any before,
 * allocates at every point. Returns whether the batch met a failure. */
static bool fails_at(trial *t, const pimtree_options *options, operation_kind kind, bool loads,
                     long point)
{
    rationed *ration = options->allocator->context;
    ration->allowed = PLENTY;
    oracle_close(t->oracle);
    EXPECT_EQUAL(oracle_open(&t->oracle, NULL), PIM_OK);
    EXPECT_EQUAL(pimtree_open(t->machine, options, &t->index, NULL), PIM_OK);
    t->random = options->seed;
    t->inserted.count = 0;
    trial_draw(t, OP_INSERT, KEYS_UNIFORM, loads ? 0 : 40);
    trial_expect_ok(t, trial_attempt(t, OP_INSERT));

    draw_large_batch(t, kind, loads);
    ration->allowed = point;
    pim_error error = loads ? trial_attempt_load(t, 0) : trial_attempt(t, kind);
    ration->allowed = PLENTY;
    if (error != PIM_OK) {
        EXPECT_EQUAL(error, PIM_ERROR_HOST_MEMORY);
        EXPECT_CONTAINS(pimtree_message(t->index).text, "host memory");
    }
    if (op_is_change(kind)) {
        trial_compare(t);
        trial_run_drawn(t, kind, KEYS_MIXED, 8);
    } else {
        trial_check(t);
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
        while (fails_at(&t, &few.options, kind, false, point))
            point++;
        bool must_allocate = t.kind->program ? op_is_change(kind) : kind == OP_INSERT;
        EXPECT(point > 0 || !must_allocate || !testbed_implements(t.kind, kind));
    }
    for (long point = 0; fails_at(&t, &few.options, OP_INSERT, true, point);)
        point++;
    trial_close(&t);
}
