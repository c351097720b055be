/* The instructions that test_operations.c leaves out: memory, pairs, calls, threads and faults. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/dpu/assembler.h"
#include "tests/sim/rig.h"

enum { OUT = 64, SCRATCH = 256, WRAM_BYTES = 65536, MRAM_BYTES = 64 << 20 };

static assembly a;
static pim_machine *machine;

#define EMIT(word) asm_emit(&a, word)
#define COMPUTE(operation, ...) EMIT(asm_compute(operation, (operands){__VA_ARGS__}))
#define ACCESS(operation, ...) EMIT(asm_access(operation, (transfer){__VA_ARGS__}))

static int start_again(void **state)
{
    (void)state;
    PIM_Close(machine);
    machine = NULL;
    a = (assembly){0};
    return 0;
}

static pim_error run_with(pim_config config)
{
    asm_emit_exit(&a);
    pim_program program = asm_link(&a);
    PIM_Close(machine);
    machine = rig_open(config, NULL, &program);
    a = (assembly){0};
    assert_ok(machine, PIM_Launch(machine));
    return PIM_Wait(machine);
}

/* Both leave the machine open, and the assembly empty. A NULL `fault` is none. */
static void expect_with(pim_config config, const char *fault)
{
    pim_error error = run_with(config);
    assert_fails(machine, error, fault ? PIM_ERROR_FAULT : PIM_OK, fault ? fault : "");
}

static void expect(const char *fault)
{
    expect_with((pim_config){0}, fault);
}

static void move_pair(unsigned even, uint64_t value)
{
    EMIT(asm_move(even, (uint32_t)(value >> 32)));
    EMIT(asm_move(even + 1, (uint32_t)value));
}

static void put_out(unsigned even, int position)
{
    ACCESS(DPU_STORE, 3, even, DPU_ZERO, OUT + 8 * position);
}

static uint64_t result(uint32_t position)
{
    uint64_t value;
    rig_read(machine, 0, OUT + 8 * position, &value, sizeof value);
    return value;
}

/* ---- Memory ---- */

static void loads_have_each_size_sign_and_byte_order(void **state)
{
    (void)state;
    uint64_t random = test_seed();
    for (unsigned choice = 0; choice < 4 * 32; choice++) {
        unsigned log2 = choice % 4, size = 1u << log2;
        bool is_signed = choice & 4 && log2 < 3, big = choice & 8, pair = choice & 16 && log2 < 3;
        int32_t offset = (int32_t)(random_next(&random) % 0x1000000) - 0x800000;
        uint64_t wanted = 0;
        for (unsigned i = 0; i < size; i++) {
            uint8_t byte = a.data[SCRATCH + i] = (uint8_t)random_next(&random);
            wanted |= (uint64_t)byte << 8 * (big ? size - 1 - i : i);
        }
        if (is_signed && wanted >> (8 * size - 1))
            wanted -= 1ull << 8 * size;
        EMIT(asm_move(0, (uint32_t)(SCRATCH - offset)));
        ACCESS(is_signed ? DPU_LOAD_SIGNED : DPU_LOAD, log2, pair ? 2 + is_signed : 2 + (log2 < 3),
               0, offset, big, pair);
        put_out(2, 0);
        expect(NULL);
        assert_int_equal(result(0), pair || log2 == 3 ? wanted : (uint32_t)wanted);
    }
}

static void stores_write_their_bytes_and_no_others(void **state)
{
    (void)state;
    uint64_t random = test_seed();
    for (unsigned choice = 0; choice < 4 * 32; choice++) {
        unsigned log2 = choice % 4, size = 1u << log2;
        bool immediate = choice & 4, big = choice & 8, with_id = immediate && choice & 16;
        int32_t most = immediate ? 0x800 : 0x800000;
        int32_t offset = (int32_t)(random_next(&random) % (2 * (uint64_t)most)) - most;
        uint64_t value = random_next(&random), wanted = 0;
        value = immediate ? (uint64_t)(int16_t)value : value;
        asm_emit_boot(&a, 3);
        uint32_t is_other = COMPUTE(DPU_SUB, DPU_ZERO, DPU_ID, IMMEDIATE, 2, IF_NZ);
        EMIT(asm_move(0, (uint32_t)(OUT - offset)));
        move_pair(2, value);
        ACCESS(immediate ? DPU_STORE_IMMEDIATE : DPU_STORE, log2,
               immediate ? (uint16_t)value : 2 + (log2 < 3), 0, offset, big, .with_id = with_id);
        asm_land(&a, is_other);
        expect(NULL);
        for (unsigned i = 0; i < size; i++)
            wanted |= ((value | 2ull * with_id) >> 8 * (big ? size - 1 - i : i) & 255) << 8 * i;
        assert_int_equal(result(0), wanted);
        assert_int_equal(result(1), 0);
    }
}

static void a_dma_takes_its_length_from_the_word_and_the_register(void **state)
{
    (void)state;
    for (int i = 0; i < 32; i++)
        a.data[SCRATCH + i] = (uint8_t)(1 + i / 8);
    move_pair(0, (uint64_t)SCRATCH << 32 | 4096);
    EMIT(asm_dma(DPU_SDMA, 0, 1, 32));
    EMIT(asm_move(0, 1 << 24 | OUT));
    EMIT(asm_dma(DPU_LDMA, 0, 1, 16));
    expect(NULL);
    for (uint32_t i = 0; i < 4; i++)
        assert_int_equal(result(i), i < 3 ? (i + 1) * 0x0101010101010101 : 0);
    assert_int_equal(rig_stats(machine).dma_bytes, 32 + 24);
}

static void code_can_be_loaded_from_mram(void **state)
{
    (void)state;
    uint64_t replacement = asm_move(3, 77);
    memcpy(a.data + SCRATCH, &replacement, sizeof replacement);
    move_pair(0, (uint64_t)SCRATCH << 32);
    EMIT(asm_dma(DPU_SDMA, 0, 1, 8));
    EMIT(asm_move(0, 8 * (a.count + 2)));
    EMIT(asm_dma(DPU_LDMAI, 0, 1, 8));
    EMIT(asm_move(3, 1));
    put_out(2, 0);
    expect(NULL);
    assert_int_equal(result(0), 77);
}

/* ---- Pairs and calls ---- */

/* A plain run takes a row of steps as a whole, and a profiled one step by step. */
static void rows_of_steps_multiply_and_divide(void **state)
{
    (void)state;
    uint64_t random = test_seed();
    for (int trial = 0; trial < 100; trial++) {
        uint32_t x = (uint32_t)random_next(&random) >> random_next(&random) % 32;
        uint32_t y = (uint32_t)random_next(&random) >> random_next(&random) % 32 | 1;
        unsigned multiplying = 32 - (unsigned)__builtin_clz(x | 1);
        unsigned dividing = (unsigned)__builtin_clz(y) + 1;
        EMIT(asm_move(2, y));
        move_pair(0, (uint64_t)x << 32);
        for (unsigned step = 0, end = a.count + 32; step < 32; step++)
            COMPUTE(DPU_MUL_STEP, 0, 2, 0, 0, IF_Z, end, step);
        put_out(0, 0);
        move_pair(0, x);
        for (unsigned step = dividing; step-- > 0;)
            COMPUTE(DPU_DIV_STEP, 0, 2, 0, .detail = step);
        COMPUTE(DPU_MOVD, 4, DPU_ZERO, 0);
        COMPUTE(DPU_SWAPD, 0, DPU_ZERO, 0);
        put_out(4, 1);
        put_out(0, 2);
        expect_with((pim_config){.profile_functions = trial % 2}, NULL);
        assert_int_equal(result(0), x * y);
        assert_int_equal(result(1), (uint64_t)(x / y) << 32 | x % y);
        assert_int_equal(result(2), (uint64_t)(x % y) << 32 | x / y);
        assert_int_equal(rig_stats(machine).instructions, multiplying + dividing + 11);
    }
}

/* main calls outer, which calls inner twice. Its body is `word`. */
static void emit_calls(uint64_t word)
{
    asm_symbol(&a, "inner", TEXT, 1, 2);
    asm_symbol(&a, "outer", TEXT, 3, 3);
    asm_symbol(&a, "main", TEXT, 6, 2);
    EMIT(asm_jump(6));
    EMIT(word);
    EMIT(asm_call(DPU_ZERO, 21, 0));
    EMIT(asm_call(21, DPU_ZERO, 1));
    EMIT(asm_call(21, DPU_ZERO, 1));
    EMIT(asm_call(DPU_ZERO, DPU_RETURN_ADDRESS, 0));
    EMIT(asm_call(DPU_RETURN_ADDRESS, DPU_ZERO, 3));
}

static void functions_are_named_in_profiles_and_faults(void **state)
{
    (void)state;
    emit_calls(asm_nop());
    expect_with((pim_config){.profile_functions = true}, NULL);
    pim_function_cost first = {0}, second = {0};
    assert_true(PIM_FunctionCost(machine, 0, &first) && PIM_FunctionCost(machine, 1, &second));
    assert_string_equal(first.name, "inner");
    assert_int_equal(first.instructions, 4);
    assert_string_equal(second.name, "outer");
    assert_int_equal(second.instructions, 3);

    emit_calls(asm_fault(3));
    expect("in inner: assertion failed (`fault 3` at address 0x80000008); called from outer, from "
           "main");
}

/* ---- Threads ---- */

static void emit_count_to(uint32_t rounds, bool locked)
{
    asm_symbol(&a, "total", HOST_DATA, OUT, 8);
    asm_emit_boot(&a, 16);
    uint32_t loop = EMIT(asm_move(1, rounds)) + 1;
    EMIT(locked ? asm_control(DPU_ACQUIRE, DPU_ZERO, 5, IF_NZ, a.count) : asm_nop());
    ACCESS(DPU_LOAD, 2, 0, DPU_ZERO, OUT);
    EMIT(asm_time(DPU_TIME, 2, 0)); /* lets the others in */
    COMPUTE(DPU_ADD, 0, 0, IMMEDIATE, 1);
    ACCESS(DPU_STORE, 2, 0, DPU_ZERO, OUT);
    EMIT(locked ? asm_control(DPU_RELEASE, DPU_ZERO, 5, IF_NZ, a.count + 1) : asm_nop());
    COMPUTE(DPU_SUB, 1, 1, IMMEDIATE, 1, IF_NZ, loop);
}

static void a_lock_excludes_and_its_absence_is_a_race(void **state)
{
    (void)state;
    emit_count_to(50, true);
    expect_with((pim_config){.check = true, .strict = true}, NULL);
    assert_int_equal(rig_address(machine, "total"), OUT);
    assert_int_equal(result(0), 16 * 50);
    emit_count_to(50, false);
    expect(NULL);
    assert_true(result(0) < 16ull * 50);
    emit_count_to(50, false);
    expect_with((pim_config){.check = true}, "data race on offset 0 of 'total'");
}

static void the_checker_needs_no_rebuild(void **state)
{
    (void)state;
    for (uint32_t bytes = 64; bytes <= 72; bytes += 8) {
        asm_symbol(&a, "buffer", HOST_DATA, SCRATCH, 64);
        EMIT(asm_move(0, SCRATCH));
        EMIT(asm_dma(DPU_LDMA, 0, 1, bytes));
        expect_with((pim_config){.check = true},
                    bytes == 64 ? NULL : "of 72 bytes at offset 0 of 'buffer' (64 bytes in WRAM)");
    }
    for (int written = 0; written < 2; written++) {
        EMIT(asm_move(0, SCRATCH));
        EMIT(written ? asm_dma(DPU_SDMA, 0, 1, 8) : asm_nop());
        EMIT(asm_dma(DPU_LDMA, 0, 1, 8));
        ACCESS(DPU_LOAD, 2, 2, 0);
        COMPUTE(DPU_SUB, DPU_ZERO, 2, IMMEDIATE, 7, IF_Z, a.count + 2);
        EMIT(asm_nop());
        expect_with((pim_config){.check = true},
                    written ? NULL : "a branch depends on uninitialised memory");
    }
}

/* The runtime's two functions, and then a block of 16 bytes in r14. */
static void emit_allocation(uint32_t *mem_reset)
{
    enum { POINTER = 16 };
    memcpy(a.data + POINTER, &(uint32_t){DATA_BYTES}, 4);
    asm_symbol(&a, "__sys_heap_pointer", HOST_DATA, POINTER, 4);
    asm_symbol(&a, "mem_alloc", TEXT, 1, 4);
    asm_symbol(&a, "mem_reset", TEXT, *mem_reset = 5, 3);
    asm_symbol(&a, "main", TEXT, 8, 5);
    EMIT(asm_jump(8));
    ACCESS(DPU_LOAD, 2, 0, DPU_ZERO, POINTER);
    COMPUTE(DPU_ADD, 1, 0, IMMEDIATE, 16);
    ACCESS(DPU_STORE, 2, 1, DPU_ZERO, POINTER);
    EMIT(asm_call(DPU_ZERO, DPU_RETURN_ADDRESS, 0));
    EMIT(asm_move(1, DATA_BYTES));
    ACCESS(DPU_STORE, 2, 1, DPU_ZERO, POINTER);
    EMIT(asm_call(DPU_ZERO, DPU_RETURN_ADDRESS, 0));
    EMIT(asm_call(DPU_RETURN_ADDRESS, DPU_ZERO, 1));
    COMPUTE(DPU_OR, 14, 0, IMMEDIATE, 0);
}

static void the_checker_follows_the_runtimes_heap(void **state)
{
    (void)state;
    static const char *const findings[] = {NULL, "offset 16 of the heap block of 16 bytes",
                                           "use after mem_reset"};
    for (uint32_t i = 0, mem_reset; i < COUNT_OF(findings); i++) {
        emit_allocation(&mem_reset);
        EMIT(i == 2 ? asm_call(DPU_RETURN_ADDRESS, DPU_ZERO, mem_reset) : asm_nop());
        ACCESS(DPU_STORE, 2, 2, 14, i == 1 ? 16 : 12);
        expect_with((pim_config){.check = true}, findings[i]);
    }
}

static void a_stopped_tasklet_goes_on_when_it_is_resumed(void **state)
{
    (void)state;
    asm_emit_boot(&a, 2);
    uint32_t is_first = COMPUTE(DPU_OR, DPU_ZERO, DPU_ID, IMMEDIATE, 0, IF_Z);
    EMIT(asm_control(DPU_STOP, DPU_ID, 0, NEVER, 0));
    ACCESS(DPU_LOAD, 3, 0, DPU_ZERO, SCRATCH);
    put_out(0, 0);
    asm_emit_exit(&a);
    asm_land(&a, is_first);
    EMIT(asm_control(DPU_READ_RUN, DPU_ZERO, 1, IF_NZ, a.count));
    ACCESS(DPU_STORE_IMMEDIATE, 3, 42, DPU_ZERO, SCRATCH);
    EMIT(asm_control(DPU_RESUME, DPU_ZERO, 1, IF_NZ, a.count));
    expect_with((pim_config){.check = true}, NULL);
    assert_int_equal(result(0), 42);

    asm_emit_boot(&a, 2);
    EMIT(asm_control(DPU_ACQUIRE, DPU_ZERO, 9, IF_NZ, a.count));
    expect("held by tasklet 0, which has finished");
}

static void the_counter_counts_cycles_or_instructions(void **state)
{
    (void)state;
    for (uint32_t mode = 1; mode <= 2; mode++) {
        move_pair(0, (uint64_t)(mode << 1 | 1) << 32 | 1599);
        EMIT(asm_time(DPU_TIME_CFG, 3, 0));
        COMPUTE(DPU_SUB, 1, 1, IMMEDIATE, 1, IF_NZ, a.count);
        EMIT(asm_time(DPU_TIME, 3, 0));
        put_out(2, 0);
        expect(NULL);
        assert_int_equal(16 * result(0), mode == 1 ? 11 * 1600 : 1600);
    }
}

static void printf_is_read_from_its_records(void **state)
{
    (void)state;
    static const char records[24] = "%s%d%s%04x\0n=\0\373\377\377\377 \0\253\0\0\0";
    a.mram_bytes = 1024;
    asm_symbol(&a, "__stdout_buffer", MRAM_DATA, 0, 1024);
    asm_symbol(&a, "__stdout_buffer_state", HOST_DATA, OUT, 8);
    memcpy(a.data + SCRATCH, records, sizeof records);
    EMIT(asm_move(0, SCRATCH));
    EMIT(asm_dma(DPU_SDMA, 0, 1, 32));
    ACCESS(DPU_STORE_IMMEDIATE, 2, 32, DPU_ZERO, OUT);
    expect(NULL);
    const char *text;
    assert_ok(machine, PIM_Log(machine, 0, &text));
    assert_string_equal(text, "n=-5 00ab");
}

/* ---- Faults ---- */

static void words_without_a_meaning_fault_with_their_address(void **state)
{
    (void)state;
    const struct {
        uint64_t word;
        const char *message;
    } cases[] = {
        {0xf00000000000, "illegal instruction at address 0x80000008"},
        {asm_compute(DPU_HASH, (operands){0, 0, 1}), "`hash` at address 0x80000008"},
        {asm_compute(DPU_SATS, (operands){0, 0, IMMEDIATE}), "`sats` at address 0x80000008"},
        {asm_control(DPU_CLR_RUN, DPU_ZERO, 1, NEVER, 0), "`clr_run` at address 0x80000008"},
        {asm_fault(100), "the program stopped itself (`fault 100` at address 0x80000008)"},
        {asm_jump(2), NULL},
        {asm_jump(3), "to instruction 0x3, past the program's 3"},
        {asm_control(DPU_BOOT, DPU_ZERO, 24, NEVER, 0), "wakes tasklet 24, but there are 24"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        EMIT(asm_nop());
        EMIT(cases[i].word);
        expect(cases[i].message);
    }
}

static void memories_end_where_they_should(void **state)
{
    (void)state;
    const uint64_t load = asm_access(DPU_LOAD, (transfer){2, 2, 0}),
                   store = asm_access(DPU_STORE, (transfer){3, 2, 0}),
                   bounded = asm_access(DPU_LOAD, (transfer){0, 2, 0, .bounded = true}),
                   dma = asm_dma(DPU_LDMA, 0, 1, 16);
    const struct {
        uint64_t word;
        uint32_t r0, r1;
        const char *message;
    } cases[] = {{load, WRAM_BYTES - 4, 0, NULL},
                 {load, WRAM_BYTES, 0, "load of 4 bytes at address 0x10000, outside the 65536"},
                 {load, 66, 0, "0x42, which is not a multiple of 4"},
                 {store, WRAM_BYTES - 8, 0, NULL},
                 {store, (uint32_t)-8, 0, "store of 8 bytes at address 0xfffffff8, outside"},
                 {bounded, 100 << 16 | 99, 0, NULL},
                 {bounded, 100 << 16 | 100, 0, "passes its bound"},
                 {dma, WRAM_BYTES - 16, MRAM_BYTES - 16, NULL},
                 {dma, WRAM_BYTES - 8, 0, "outside the 65536 bytes of WRAM"},
                 {dma, 64, MRAM_BYTES - 8, "outside the 67108864 bytes of MRAM"},
                 {dma, 64, 4, "MRAM address 0x4, which is not a multiple of 8"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        move_pair(0, (uint64_t)cases[i].r0 << 32 | cases[i].r1);
        EMIT(cases[i].word);
        expect(cases[i].message);
    }
}

static void a_stack_grows_up_to_its_size(void **state)
{
    (void)state;
    for (unsigned choice = 0; choice < 4; choice++) {
        uint32_t bytes = 256 + choice % 2 * 8;
        a.spare_wram_bytes = 256;
        asm_symbol(&a, "NR_TASKLETS", ABSOLUTE, 1, 0);
        asm_symbol(&a, "__sys_stack_thread_0", ABSOLUTE, DATA_BYTES, 0);
        asm_symbol(&a, "STACK_SIZE_TASKLET_0", ABSOLUTE, 256, 0);
        EMIT(asm_move(DPU_STACK_POINTER, DATA_BYTES));
        if (choice < 2)
            EMIT(asm_long(DPU_ADD, DPU_STACK_POINTER, DPU_STACK_POINTER, bytes));
        else
            ACCESS(DPU_STORE, 3, 0, DPU_STACK_POINTER, (int32_t)bytes - 8);
        expect(bytes == 256 ? NULL : "264 bytes are needed, and STACK_SIZE_DEFAULT is 256");
    }
}

#define TEST(name) cmocka_unit_test_teardown(name, start_again)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(loads_have_each_size_sign_and_byte_order),
        TEST(stores_write_their_bytes_and_no_others),
        TEST(a_dma_takes_its_length_from_the_word_and_the_register),
        TEST(code_can_be_loaded_from_mram),
        TEST(rows_of_steps_multiply_and_divide),
        TEST(functions_are_named_in_profiles_and_faults),
        TEST(a_lock_excludes_and_its_absence_is_a_race),
        TEST(the_checker_needs_no_rebuild),
        TEST(the_checker_follows_the_runtimes_heap),
        TEST(a_stopped_tasklet_goes_on_when_it_is_resumed),
        TEST(the_counter_counts_cycles_or_instructions),
        TEST(printf_is_read_from_its_records),
        TEST(words_without_a_meaning_fault_with_their_address),
        TEST(memories_end_where_they_should),
        TEST(a_stack_grows_up_to_its_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
