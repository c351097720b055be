/* The calls on single ranks and DPUs. */
#include "tests/support/test.h"

#include <dpu_management.h>
#include <dpu_memory.h>
#include <dpu_program.h>
#include <dpu_runner.h>

#define assert_ok(call) assert_int_equal(call, DPU_OK)

enum { DPUS = 64 + 11 };

static struct dpu_set_t set;
static struct dpu_program_t *program;
static struct dpu_rank_t *small_rank;

static int allocate(void **state)
{
    (void)state;
    if (dpu_alloc(DPUS, NULL, &set) || dpu_load(set, SUM_PROGRAM, &program))
        return 1;
    small_rank = set.list.ranks[1];
    return 0;
}

static int release(void **state)
{
    (void)state;
    return dpu_free(set);
}

static uint32_t word_offset(const char *name)
{
    struct dpu_symbol_t symbol;
    assert_ok(dpu_get_symbol(program, name, &symbol));
    return symbol.address / sizeof(dpuword_t);
}

static void dpus_fill_lines_and_are_numbered_by_slice(void **state)
{
    (void)state;
    const dpu_id_t places[] = {0, 1, 0x100, 0x101, 0x200, 0x201, 0x300, 0x400, 0x500, 0x600, 0x700};
    struct dpu_t *dpu;
    uint32_t i;
    STRUCT_DPU_FOREACH(small_rank, dpu, i)
    {
        assert_int_equal(dpu_get_id(dpu), 0x10000 + places[i]);
        assert_ptr_equal(dpu_get(small_rank, dpu_get_slice_id(dpu), dpu_get_member_id(dpu)), dpu);
    }
    assert_int_equal(i, COUNT_OF(places));
    assert_true(!dpu_is_enabled(dpu_get(small_rank, 3, 1)) && !dpu_get(small_rank, 8, 0));
    assert_int_equal(dpu_boot_dpu(dpu_get(small_rank, 3, 1)), DPU_ERR_DPU_DISABLED);

    struct dpu_set_t rank;
    DPU_RANK_FOREACH (dpu_set_from_dpu(dpu_get(small_rank, 0, 1)), rank, i)
        assert_ptr_equal(dpu_from_set(rank), dpu_get(small_rank, 0, 1));
    assert_int_equal(i, 1);
    assert_string_equal(dpu_get_program(dpu_get(small_rank, 0, 1))->program_path, SUM_PROGRAM);
}

static void a_description_follows_the_profile(void **state)
{
    (void)state;
    dpu_description_t own = dpu_get_description(small_rank), other;
    assert_int_equal(own->hw.timings.fck_frequency_in_mhz / own->hw.timings.clock_division, 350);
    assert_true(own->type == FUNCTIONAL_SIMULATOR && own->hw.memories.mram_size == 64 << 20);
    setenv("PIMSIM_MACHINE", "v1B", 1);
    assert_ok(dpu_get_profile_description(NULL, &other));
    unsetenv("PIMSIM_MACHINE");
    assert_true(other->hw.memories.wram_size == 63488 / 4 && other->hw.dpu.nr_of_threads == 16);
    dpu_free_description(other);
}

static void a_rank_is_booted_and_polled(void **state)
{
    (void)state;
    struct dpu_t *bad = dpu_get(small_rank, 2, 1), *good = dpu_get(small_rank, 7, 0);
    dpuword_t two = 2, launches;
    bool done = false, fault;
    assert_ok(dpu_copy_to_wram_for_rank(small_rank, word_offset("count"), &two, 1));
    assert_ok(dpu_copy_to_wram_for_dpu(bad, word_offset("crashes"), &two, 1));
    assert_ok(dpu_boot_rank(small_rank));
    while (!done)
        assert_ok(dpu_status_rank(small_rank, &done, &fault));
    assert_true(fault);
    assert_ok(dpu_poll_rank(small_rank));
    dpu_run_context_t seen = dpu_get_run_context(small_rank);
    assert_true(seen->nb_dpu_running == 0 && seen->dpu_in_fault[2] == 2 && !seen->dpu_in_fault[7]);
    assert_ok(dpu_boot_dpu(good));
    assert_ok(dpu_copy_from_wram_for_dpu(good, &launches, word_offset("launches"), 1));
    assert_int_equal(launches, 2);
    assert_int_equal(dpu_launch_thread_on_dpu(good, 1, false), DPU_ERR_INVALID_THREAD_ID);
}

static void a_matrix_reaches_the_dpus_that_it_names(void **state)
{
    (void)state;
    struct dpu_t *chosen = dpu_get(small_rank, 2, 1), *other = dpu_get(small_rank, 1, 1);
    uint64_t usual = 5, special = 6, word;
    struct dpu_transfer_matrix matrix = {.offset = 4096, .size = 8};
    dpu_transfer_matrix_set_all(small_rank, &matrix, &usual);
    dpu_transfer_matrix_add_dpu(chosen, &matrix, &special);
    assert_ptr_equal(matrix.ptr[1 * 8 + 2], &special);
    assert_ok(dpu_copy_to_mrams(small_rank, &matrix));
    assert_true(dpu_copy_from_mram(chosen, (uint8_t *)&word, 4096, 8) == DPU_OK && word == 6);
    assert_true(dpu_copy_from_mram(other, (uint8_t *)&word, 4096, 8) == DPU_OK && word == 5);
    assert_int_equal(dpu_copy_to_mram(other, 64 << 20, (uint8_t *)&word, 8),
                     DPU_ERR_INVALID_MRAM_ACCESS);
    assert_int_equal(dpu_copy_to_wram_for_dpu(other, 1 << 25, (dpuword_t *)&word, 2),
                     DPU_ERR_INVALID_WRAM_ACCESS);
}

static void a_set_may_list_any_ranks(void **state)
{
    (void)state;
    struct dpu_rank_t *ranks[3] = {small_rank, NULL, set.list.ranks[0]};
    assert_ok(dpu_get_rank_of_type(NULL, &ranks[1]));
    struct dpu_set_t mixed = {.kind = DPU_SET_RANKS, .list = {3, ranks}}, one;
    uint32_t words[DPUS + 64], i, word;
    assert_ok(dpu_load(mixed, SUM_PROGRAM, NULL));
    DPU_FOREACH (mixed, one, i) {
        words[i] = 100 * i;
        assert_ok(dpu_prepare_xfer(one, &words[i]));
    }
    assert_ok(dpu_push_xfer(mixed, DPU_XFER_TO_DPU, "launches", 0, 4, DPU_XFER_ASYNC));
    assert_ok(dpu_launch(mixed, DPU_SYNCHRONOUS));
    DPU_FOREACH (mixed, one, i)
        assert_true(dpu_copy_from(one, "launches", 0, &word, 4) == DPU_OK && word == 100 * i + 1);
    assert_int_equal(i, COUNT_OF(words));
    assert_ok(dpu_free_rank(ranks[1]));
    assert_int_equal(dpu_free_rank(small_rank), DPU_ERR_INVALID_DPU_SET);
}

static void dpus_can_be_spread_over_all_ranks(void **state)
{
    (void)state;
    struct dpu_set_t spread, rank;
    uint32_t dpus, ranks;
    assert_ok(dpu_alloc(2 * 38, "dispatchOnAllRanks=true", &spread));
    DPU_RANK_FOREACH (spread, rank, ranks)
        assert_true(dpu_get_nr_dpus(rank, &dpus) == DPU_OK && dpus == 2);
    assert_int_equal(ranks, 38);
    assert_ok(dpu_free(spread));
}

#define ON_A_SET(test) cmocka_unit_test_setup_teardown(test, allocate, release)

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_A_SET(dpus_fill_lines_and_are_numbered_by_slice),
        ON_A_SET(a_description_follows_the_profile),
        ON_A_SET(a_rank_is_booted_and_polled),
        ON_A_SET(a_matrix_reaches_the_dpus_that_it_names),
        ON_A_SET(a_set_may_list_any_ranks),
        ON_A_SET(dpus_can_be_spread_over_all_ranks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
