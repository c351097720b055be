/* The SDK's interface on the simulator has the traps of the real one. */
#include "tests/support/test.h"

#include <dpu_config.h>
#include <dpu_log.h>
#include <dpu_management.h>
#include <string.h>

#define HEAP DPU_MRAM_HEAP_POINTER_NAME
#define assert_ok(call) assert_int_equal(call, DPU_OK)

enum { DPUS = 130 };

static struct dpu_set_t set;

static int allocate(void **state)
{
    (void)state;
    return dpu_alloc(DPUS, "sgXferEnable=true,sgXferMaxBlocksPerDpu=2", &set) ||
           dpu_load(set, SUM_PROGRAM, NULL);
}

static int release(void **state)
{
    (void)state;
    return dpu_free(set);
}

static struct dpu_set_t dpu_at(uint32_t position)
{
    struct dpu_set_t dpu;
    assert_true(pim_sdk_dpu_at(set, position, &dpu));
    return dpu;
}

static uint64_t read_from(uint32_t position, const char *name, size_t length)
{
    uint64_t value = 0;
    assert_ok(dpu_copy_from(dpu_at(position), name, 0, &value, length));
    return value;
}

static void set_word(struct dpu_set_t members, const char *name, uint32_t value)
{
    assert_ok(dpu_copy_to(members, name, 0, &value, sizeof value));
}

static void ranks_are_uneven_and_cover_the_set(void **state)
{
    (void)state;
    struct dpu_set_t rank, dpu, other;
    uint32_t position, size, total = 0;
    DPU_RANK_FOREACH (set, rank, position) {
        assert_ok(dpu_get_nr_dpus(rank, &size));
        assert_in_range(size, 1, 63);
        DPU_FOREACH (rank, dpu)
            assert_ptr_equal(dpu.dpu, dpu_at(total++).dpu);
        assert_int_equal(dpu_free(rank), DPU_ERR_INVALID_DPU_SET);
    }
    assert_true(position == 3 && total == DPUS);
    assert_int_equal(dpu_alloc_ranks(38, NULL, &other), DPU_ERR_ALLOCATION);
    assert_ok(dpu_alloc(DPU_ALLOCATE_ALL, NULL, &other));
    assert_ok(dpu_get_nr_ranks(other, &size));
    assert_int_equal(size, 37);
    assert_ok(dpu_free(other));
    assert_int_equal(dpu_free(other), DPU_ERR_INVALID_DPU_SET);
}

static void a_demand_for_hardware_is_refused(void **state)
{
    (void)state;
    struct dpu_set_t other;
    assert_int_equal(dpu_alloc(1, "regionMode=perf,backend=hw", &other), DPU_ERR_ALLOCATION);
    assert_int_equal(dpu_alloc(1, "backend", &other), DPU_ERR_INVALID_PROFILE);
    assert_int_equal(dpu_alloc(0, NULL, &other), DPU_ERR_ALLOCATION);
}

static void a_transfer_needs_one_loaded_program(void **state)
{
    (void)state;
    struct dpu_set_t bare;
    uint64_t word = 0;
    assert_ok(dpu_alloc(1, NULL, &bare));
    assert_int_equal(dpu_copy_to(bare, HEAP, 0, &word, 8), DPU_ERR_NO_PROGRAM_LOADED);
    assert_int_equal(dpu_launch(bare, DPU_SYNCHRONOUS), DPU_ERR_NO_PROGRAM_LOADED);
    assert_int_equal(dpu_load(bare, "no such file", NULL), DPU_ERR_ELF_NO_SUCH_FILE);
    assert_int_equal(dpu_load(bare, "Makefile", NULL), DPU_ERR_ELF_INVALID_FILE);
    assert_ok(dpu_free(bare));
    assert_ok(dpu_load(dpu_at(5), SUM_PROGRAM, NULL));
    assert_int_equal(dpu_copy_to(set, HEAP, 0, &word, 8), DPU_ERR_DIFFERENT_DPU_PROGRAMS);
}

static void ranges_are_checked(void **state)
{
    (void)state;
    uint64_t words[2] = {0};
    assert_int_equal(dpu_copy_to(set, "parts", 0, words, 4), DPU_ERR_UNKNOWN_SYMBOL);
    assert_int_equal(dpu_copy_to(set, "count", 0, words, 8), DPU_ERR_INVALID_SYMBOL_ACCESS);
    assert_int_equal(dpu_copy_to(set, "cycles", 2, words, 4), DPU_ERR_INVALID_WRAM_ACCESS);
    assert_int_equal(dpu_copy_to(set, HEAP, 0, words, 12), DPU_ERR_INVALID_MRAM_ACCESS);
    assert_int_equal(dpu_copy_to(set, HEAP, 4, words, 8), DPU_ERR_INVALID_MRAM_ACCESS);
    assert_int_equal(dpu_copy_from(set, HEAP, 0, words, 8), DPU_ERR_INVALID_DPU_SET);
    assert_int_equal(dpu_log_read(set, stdout), DPU_ERR_INVALID_DPU_SET);
}

static void a_push_skips_and_keeps_buffers_as_the_real_one_does(void **state)
{
    (void)state;
    uint32_t word = 7;
    assert_ok(dpu_prepare_xfer(dpu_at(70), &word));
    assert_int_equal(dpu_push_xfer(set, DPU_XFER_TO_DPU, "absent", 0, 4, 0),
                     DPU_ERR_UNKNOWN_SYMBOL);
    assert_ok(dpu_push_xfer(set, DPU_XFER_TO_DPU, "count", 0, 4, DPU_XFER_NO_RESET));
    assert_true(read_from(70, "count", 4) == 7 && read_from(71, "count", 4) == 0);
    for (word = 8; word <= 9; word++)
        assert_ok(dpu_push_xfer(set, DPU_XFER_TO_DPU, "count", 0, 4, DPU_XFER_DEFAULT));
    assert_int_equal(read_from(70, "count", 4), 8);
}

static void a_load_resets_variables_but_not_the_heap(void **state)
{
    (void)state;
    assert_ok(dpu_copy_to(set, HEAP, 0, &(uint64_t){42}, 8));
    assert_ok(dpu_launch(set, DPU_SYNCHRONOUS));
    assert_ok(dpu_launch(set, DPU_SYNCHRONOUS));
    assert_int_equal(read_from(DPUS - 1, "launches", 4), 2);
    assert_ok(dpu_load(set, SUM_PROGRAM, NULL));
    assert_true(read_from(DPUS - 1, "launches", 4) == 0 && read_from(DPUS - 1, HEAP, 8) == 42);
}

static void only_an_asynchronous_fault_fails_later_calls(void **state)
{
    (void)state;
    bool done, fault;
    set_word(set, "count", 2);
    set_word(dpu_at(70), "crashes", 1);
    assert_int_equal(dpu_launch(set, DPU_SYNCHRONOUS), DPU_ERR_DPU_FAULT);
    assert_true(dpu_status(dpu_at(70), &done, &fault) == DPU_OK && done && fault);
    assert_true(dpu_status(dpu_at(69), &done, &fault) == DPU_OK && done && !fault);
    assert_ok(dpu_sync(set));

    assert_ok(dpu_reset_dpu(dpu_at(70).dpu));
    assert_ok(dpu_load(set, SUM_PROGRAM, NULL));
    set_word(set, "count", 2);
    set_word(dpu_at(70), "crashes", 1);
    assert_ok(dpu_launch(set, DPU_ASYNCHRONOUS));
    assert_int_equal(dpu_sync(set), DPU_ERR_DPU_FAULT | DPU_ERR_ASYNC_JOBS);
    char *text = dpu_error_to_string(dpu_load(set, SUM_PROGRAM, NULL));
    assert_contains(text, "asynchronous dpu fault: module 70");
    free(text);
}

static void a_fault_stays_until_a_reset(void **state)
{
    (void)state;
    set_word(set, "count", 2);
    set_word(dpu_at(70), "crashes", 1);
    assert_int_equal(dpu_launch(set, DPU_SYNCHRONOUS), DPU_ERR_DPU_FAULT);
    assert_ok(dpu_load(set, SUM_PROGRAM, NULL));
    assert_int_equal(dpu_launch(set, DPU_SYNCHRONOUS), DPU_ERR_DPU_FAULT);
    assert_ok(dpu_launch(dpu_at(69), DPU_SYNCHRONOUS));
    assert_ok(dpu_reset_rank(dpu_get_rank(dpu_at(70).dpu)));
    assert_int_equal(dpu_launch(dpu_at(70), DPU_SYNCHRONOUS), DPU_ERR_NO_PROGRAM_LOADED);
    assert_ok(dpu_load(set, SUM_PROGRAM, NULL));
    assert_ok(dpu_launch(set, DPU_SYNCHRONOUS));
}

static void only_dpu_log_read_has_a_banner(void **state)
{
    (void)state;
    char text[80] = "";
    FILE *out = fmemopen(text, sizeof text, "w");
    assert_ok(dpu_launch(set, DPU_SYNCHRONOUS));
    assert_ok(dpu_log_read(dpu_at(1), out));
    assert_ok(dpulog_read_for_dpu(dpu_at(1).dpu, out));
    assert_int_equal(fclose(out), 0);
    assert_string_equal(text, "=== DPU#0x1 ===\nlaunch 1\nlaunch 1\n");
}

/* DPU d has two blocks of one word: halves[0][d] and halves[1][d]. */
static bool two_halves(struct sg_block_info *block, uint32_t dpu, uint32_t position, void *context)
{
    uint32_t(*halves)[DPUS] = context;
    *block = (struct sg_block_info){(uint8_t *)&halves[position % 2][dpu], sizeof(uint32_t)};
    return position < 2;
}

static void blocks_are_joined_and_split(void **state)
{
    (void)state;
    uint32_t sent[2][DPUS] = {{[99] = 1}, {[99] = 2}}, received[2][DPUS];
    get_block_t from = {two_halves, sent, 0}, to = {two_halves, received, 0};
    assert_ok(dpu_push_sg_xfer(set, DPU_XFER_TO_DPU, HEAP, 0, 8, &from, DPU_SG_XFER_DEFAULT));
    assert_int_equal(read_from(99, HEAP, 8), 0x200000001);
    assert_ok(dpu_push_sg_xfer(set, DPU_XFER_FROM_DPU, HEAP, 0, 16, &to,
                               DPU_SG_XFER_DISABLE_LENGTH_CHECK));
    assert_memory_equal(sent, received, sizeof sent);
    assert_int_equal(dpu_push_sg_xfer(set, DPU_XFER_TO_DPU, HEAP, 0, 16, &from, 0),
                     DPU_ERR_SG_LENGTH_MISMATCH);
}

#define ON_A_SET(test) cmocka_unit_test_setup_teardown(test, allocate, release)

int main(void)
{
    setenv("PIMSIM_UNEVEN_RANKS", "1", 1);
    setenv("PIMSIM_STRICT", "1", 1);
    const struct CMUnitTest tests[] = {
        ON_A_SET(ranks_are_uneven_and_cover_the_set),
        ON_A_SET(a_demand_for_hardware_is_refused),
        ON_A_SET(a_transfer_needs_one_loaded_program),
        ON_A_SET(ranges_are_checked),
        ON_A_SET(a_push_skips_and_keeps_buffers_as_the_real_one_does),
        ON_A_SET(a_load_resets_variables_but_not_the_heap),
        ON_A_SET(only_an_asynchronous_fault_fails_later_calls),
        ON_A_SET(a_fault_stays_until_a_reset),
        ON_A_SET(only_dpu_log_read_has_a_banner),
        ON_A_SET(blocks_are_joined_and_split),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
