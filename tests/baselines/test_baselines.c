/* What holds for all the baselines: the table, the program's size, determinism and the check. */
#include <omp.h>

#include "baselines/kinds.h"
#include "baselines/module/wire.h"
#include "tests/conformance/conformance.h"
#include <pim_baselines.h>

static void the_table_agrees_with_the_kinds(void **state)
{
    (void)state;
    assert_ptr_equal(baseline_find("pimtree"), pimtree_default_kind());
    assert_null(baseline_find("ranges"));
    size_t count = 0;
    for (const pimtree_kind *index; (index = baseline_at(count)); count++)
        assert_ptr_equal(baseline_find(index->name), index);
    assert_true(count >= 6);
}

/* The smaller chip's WRAM, and 90% of its IRAM. */
static void the_program_fits_both_chips(void **state)
{
    (void)state;
    const char *overrides[] = {"iram_instructions=3571", "wram_bytes=63488"};
    trial_setting setting = {.config = {.modules = 1, .overrides = overrides, .override_count = 2},
                             .options = {.kind = &baseline_range}};
    trial t;
    trial_open(&t, &setting, NULL);
    trial_run_drawn(&t, OP_INSERT, KEYS_MIXED, 100);
    trial_close(&t);
}

static void cost_each_operation(const pimtree_kind *kind, int threads, pim_stats *costs)
{
    omp_set_num_threads(threads);
    trial_setting setting = {.config = {.modules = 8}, .options = {.kind = kind}};
    trial t;
    trial_open(&t, &setting, "cpu_cache_bytes=65536");
    trial_draw(&t, OP_INSERT, KEYS_UNIFORM, 10000);
    trial_measure(&t, OP_INSERT);
    for (operation_kind op = 0; op <= OP_SCAN_COUNT; op++) {
        trial_draw(&t, op, op == OP_INSERT ? KEYS_UNIFORM : KEYS_INSERTED,
                   op == OP_SCAN ? 50 : 7000);
        costs[op] = trial_measure(&t, op);
    }
    trial_close(&t);
}

static void costs_do_not_depend_on_the_threads(void **state)
{
    (void)state;
    const pimtree_kind *index;
    for (size_t i = 1; (index = baseline_at(i)); i++) {
        pim_stats one[OPERATION_KINDS], three[OPERATION_KINDS];
        cost_each_operation(index, 3, three);
        cost_each_operation(index, 1, one);
        for (size_t op = 0; op <= OP_SCAN_COUNT; op++) {
            assert_int_equal(one[op].link_bytes, three[op].link_bytes);
            assert_int_equal(one[op].pim_total_cycles, three[op].pim_total_cycles);
            assert_int_equal(one[op].dram_bytes, three[op].dram_bytes);
            assert_true(one[op].time_cpu_s == three[op].time_cpu_s);
        }
    }
}

/* Flips the top bit of a word in module 0 of two. */
static void flip(pim_machine *machine, pim_address address)
{
    uint64_t words[2];
    void *buffers[] = {&words[0], &words[1]};
    const size_t lengths[] = {8, 8};
    assert_int_equal(PIM_Gather(machine, buffers, lengths, address), PIM_OK);
    words[0] ^= (uint64_t)1 << 63;
    assert_int_equal(PIM_Scatter(machine, (const void *const *)buffers, lengths, address), PIM_OK);
}

/* Every cell starts with a key. */
static void the_check_finds_any_damaged_key(void **state)
{
    const pimtree_kind *kind = *state;
    trial_setting setting = {.config = {.modules = 2}, .options = {.kind = kind}};
    trial t;
    batch_channel *channel;
    pim_symbol heap;
    trial_open_machine(&t, &setting, NULL);
    assert_int_equal(batch_channel_open(t.machine, kind->program, NULL, &channel, NULL), PIM_OK);
    assert_int_equal(PIM_Symbol(t.machine, PIM_MRAM_HEAP, &heap), PIM_OK);
    pim_address cells = heap.address + batch_channel_free_mram(channel).begin;
    batch_channel_close(channel);
    assert_int_equal(pimtree_open(t.machine, &setting.options, &t.index, NULL), PIM_OK);
    trial_run_drawn(&t, OP_INSERT, KEYS_UNIFORM, 200);
    for (uint32_t i = 0; i < 100; i++) {
        flip(t.machine, cells + i * CELL_BYTES);
        assert_int_equal(pimtree_check(t.index), PIM_ERROR_CORRUPT);
        flip(t.machine, cells + i * CELL_BYTES);
    }
    trial_compare(&t);
    trial_close(&t);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_table_agrees_with_the_kinds),
        cmocka_unit_test(the_program_fits_both_chips),
        cmocka_unit_test(costs_do_not_depend_on_the_threads),
        cmocka_unit_test_prestate(the_check_finds_any_damaged_key, (void *)&baseline_range),
        cmocka_unit_test_prestate(the_check_finds_any_damaged_key, (void *)&baseline_push_pull),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
