/* What pim.h promises on every backend. */
#include <sched.h>
#include <stdlib.h>
#include <string.h>

#include "tests/sim/rig.h"

extern const pim_program contract_program, contract_successor;

static pim_machine *open_strict(uint32_t modules, const pim_program *program)
{
    pim_config config = {.modules = modules, .strict = true, .seed = test_seed()};
    return rig_open(config, NULL, program);
}

static void set_all(pim_machine *machine, const char *name, uint32_t value)
{
    assert_ok(machine, PIM_Broadcast(machine, &value, sizeof value, rig_address(machine, name)));
}

static uint32_t get(pim_machine *machine, uint32_t module, const char *name)
{
    uint32_t value = 0;
    rig_read(machine, module, rig_address(machine, name), &value, sizeof value);
    return value;
}

static void run(pim_machine *machine)
{
    assert_ok(machine, PIM_Launch(machine));
    assert_ok(machine, PIM_Wait(machine));
}

/* Each buffer is exactly as long as it says, so a sanitizer sees any overrun by padding. */
static void round_trip(uint32_t modules, uint32_t most_words, uint64_t seed)
{
    pim_machine *machine = open_strict(modules, &contract_program);
    void **buffers = test_array(modules, sizeof *buffers);
    size_t *lengths = test_array(modules, sizeof *lengths), total = 0, longest = 0;
    for (uint32_t i = 0; i < modules; i++) {
        size_t words = i % 3 == 1 ? 0 : 1 + random_next(&seed) % most_words;
        buffers[i] = words ? test_array(words, 8) : NULL;
        for (size_t j = 0; j < words; j++)
            ((uint64_t *)buffers[i])[j] = mix64((uint64_t)i << 32 | j);
        total += lengths[i] = 8 * words;
        longest = lengths[i] > longest ? lengths[i] : longest;
    }
    pim_address heap = rig_address(machine, PIM_MRAM_HEAP);
    set_all(machine, "count", most_words);
    assert_ok(machine, PIM_Scatter(machine, (const void *const *)buffers, lengths, heap));
    assert_ok(machine, PIM_Launch(machine));
    assert_ok(machine, PIM_Gather(machine, buffers, lengths, heap)); /* which waits */
    for (uint32_t i = 0; i < modules; i++) {
        for (size_t j = 0; j < lengths[i] / 8; j++)
            assert_int_equal(((uint64_t *)buffers[i])[j], mix64((uint64_t)i << 32 | j) + 1);
        free(buffers[i]);
    }
    pim_stats stats = rig_stats(machine);
    assert_int_equal(stats.payload_bytes, 2 * total + (size_t)4 * modules);
    assert_int_equal(stats.link_bytes, (2 * longest + 4) * modules);
    assert_int_equal(stats.io_time_bytes, 2 * longest + 4);
    assert_true(stats.launches == 1 && stats.loads == 1);
    assert_true(stats.time_link_s > 0 && stats.time_pim_s > 0 && stats.time_load_s > 0);
    assert_int_equal(stats.dma_bytes, stats.simulated ? (uint64_t)16 * most_words * modules : 0);
    free(buffers);
    free(lengths);
    PIM_Close(machine);
}

static void data_makes_the_round_trip_and_is_counted(void **state)
{
    (void)state;
    round_trip(1, 5, test_seed());
    round_trip(3, 9000, test_seed());
    round_trip(64, 100, test_seed());
    round_trip(301, 20, test_seed());
}

static void io_time_takes_the_busiest_module_of_each_round(void **state)
{
    (void)state;
    pim_machine *machine = open_strict(2, &contract_program);
    pim_address heap = rig_address(machine, PIM_MRAM_HEAP);
    uint64_t words[2][8] = {{0}}, bytes[2];
    void *buffers[] = {words[0], words[1]};
    for (int round = 1; round <= 2; round++) {
        assert_ok(machine,
                  PIM_Scatter(machine, (const void *const *)buffers, (size_t[]){64, 8}, heap));
        run(machine);
        assert_ok(machine, PIM_Gather(machine, buffers, (size_t[]){8, 32}, heap));
        assert_int_equal(rig_stats(machine).io_time_bytes, round * (64 + 8));
    }
    assert_ok(machine, PIM_ModuleLoads(machine, bytes, NULL));
    assert_memory_equal(bytes, ((uint64_t[]){144, 80}), sizeof bytes);
    assert_ok(machine, PIM_ResetStats(machine));
    assert_ok(machine, PIM_Gather(machine, buffers, (size_t[]){0, 0}, heap));
    pim_stats stats = rig_stats(machine);
    assert_true(stats.link_bytes == 0 && stats.io_time_bytes == 0 && stats.time_link_s == 0);
    PIM_Close(machine);
}

static void wram_survives_a_launch_and_mram_a_load(void **state)
{
    (void)state;
    pim_machine *machine = open_strict(70, &contract_program);
    uint64_t word = 100;
    assert_ok(machine, PIM_Broadcast(machine, &word, 8, rig_address(machine, PIM_MRAM_HEAP)));
    set_all(machine, "count", 1);
    set_all(machine, "addend", 10);
    run(machine);
    run(machine);
    assert_int_equal(get(machine, 69, "launches"), 2);
    assert_ok(machine, PIM_LoadEmbedded(machine, &contract_successor));
    assert_int_equal(get(machine, 69, "launches"), 0);
    set_all(machine, "count", 1);
    run(machine);
    rig_read(machine, 69, rig_address(machine, PIM_MRAM_HEAP), &word, 8);
    assert_int_equal(word, 100 + 10 + 10 - 1);
    PIM_Close(machine);
}

static pim_error poll(pim_machine *machine)
{
    for (bool done = false; !done; sched_yield())
        TRY(PIM_Status(machine, &done));
    return PIM_OK;
}

static void handles_run_side_by_side(void **state)
{
    (void)state;
    pim_machine *machines[] = {open_strict(5, &contract_program),
                               open_strict(2, &contract_successor)};
    for (uint32_t launch = 1; launch <= 20; launch++) {
        for (size_t i = 0; i < 2; i++)
            assert_ok(machines[i], PIM_Launch(machines[i]));
        assert_ok(machines[0], poll(machines[0]));
        for (size_t i = 0; i < 2; i++)
            assert_int_equal(get(machines[i], 1, "launches"), launch);
    }
    assert_ok(machines[0], PIM_Launch(machines[0]));
    PIM_Close(machines[0]); /* which waits */
    PIM_Close(machines[1]);
}

static void a_fault_is_reported_by_whichever_call_comes_next(void **state)
{
    (void)state;
    pim_machine *machine = open_strict(3, NULL);
    for (int way = 0; way < 3; way++) {
        pim_symbol symbol;
        assert_ok(machine, PIM_LoadEmbedded(machine, &contract_program));
        set_all(machine, "must_fail", 1);
        assert_ok(machine, PIM_Launch(machine));
        pim_error error = way == 0   ? PIM_Wait(machine)
                          : way == 1 ? poll(machine)
                                     : PIM_Symbol(machine, "count", &symbol);
        assert_fails(machine, error, PIM_ERROR_FAULT, "module 0");
        assert_int_equal(PIM_Wait(machine), PIM_ERROR_FAULT);
    }
    assert_ok(machine, PIM_LoadEmbedded(machine, &contract_program));
    run(machine);
    PIM_Close(machine);
}

static void wrong_calls_are_refused(void **state)
{
    (void)state;
    pim_machine *m = open_strict(2, NULL);
    uint64_t words[2] = {0};
    pim_symbol heap;
    assert_fails(m, PIM_Launch(m), PIM_ERROR_STATE, "PIM_Load first");
    assert_fails(m, PIM_Broadcast(m, words, 8, PIM_MRAM_BASE), PIM_ERROR_STATE, "PIM_Load first");
    assert_ok(m, PIM_LoadEmbedded(m, &contract_program));
    assert_fails(m, PIM_Symbol(m, "cuont", &heap), PIM_ERROR_ARGUMENT, "cuont");
    assert_ok(m, PIM_Symbol(m, PIM_MRAM_HEAP, &heap));
    pim_address end = heap.address + heap.size_bytes;
    assert_ok(m, PIM_Broadcast(m, words, 8, end - 8));
    assert_fails(m, PIM_Broadcast(m, words, 16, end - 8), PIM_ERROR_ARGUMENT, "runs past");
    assert_fails(m, PIM_Broadcast(m, words, SIZE_MAX - 7, end - 8), PIM_ERROR_ARGUMENT,
                 "runs past");
    assert_fails(m, PIM_Broadcast(m, words, 8, 65536), PIM_ERROR_ARGUMENT, "bytes of WRAM");
    assert_fails(m, PIM_Broadcast(m, words, 4, heap.address), PIM_ERROR_ARGUMENT, "multiples of 8");
    assert_fails(m, PIM_Broadcast(m, words, 4, 2), PIM_ERROR_ARGUMENT, "multiples of 4");
    assert_fails(m, PIM_Broadcast(m, NULL, 8, heap.address), PIM_ERROR_ARGUMENT, "NULL");
    void *buffers[] = {words, NULL};
    assert_fails(m, PIM_Gather(m, buffers, (size_t[]){8, 8}, heap.address), PIM_ERROR_ARGUMENT,
                 "module 1 is NULL");
    assert_fails(m, PIM_Gather(m, buffers, (size_t[]){12, 0}, heap.address), PIM_ERROR_ARGUMENT,
                 "module 0 is 12 bytes");
    assert_int_equal(rig_stats(m).payload_bytes, 16);
    PIM_Close(m);
}

typedef struct diary {
    char kinds[8];
    double total_s;
} diary;

static void note(void *context, const pim_event *event)
{
    diary *d = context;
    d->kinds[strlen(d->kinds)] = "HLBSRG"[event->kind];
    d->total_s += event->duration_s;
}

static void an_observer_sees_all_the_time(void **state)
{
    (void)state;
    pim_machine *machine = open_strict(1, NULL);
    diary d = {0};
    PIM_Observe(machine, note, &d);
    assert_ok(machine, PIM_LoadEmbedded(machine, &contract_program));
    set_all(machine, "count", 3);
    assert_ok(machine, PIM_Launch(machine));
    PIM_ChargeHost(machine, &(pim_host_cost){.work_items = 5, .modelled_s = 1, .measured_s = 2});
    get(machine, 0, "launches");
    pim_stats s = rig_stats(machine);
    assert_string_equal(d.kinds, "LBRHG");
    assert_true(s.host_work_items == 5 && s.time_cpu_s == (s.simulated ? 1 : 2));
    assert_float_equal(d.total_s, s.time_cpu_s + s.time_link_s + s.time_load_s + s.time_pim_s,
                       1e-6);
    PIM_Close(machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(data_makes_the_round_trip_and_is_counted),
        cmocka_unit_test(io_time_takes_the_busiest_module_of_each_round),
        cmocka_unit_test(wram_survives_a_launch_and_mram_a_load),
        cmocka_unit_test(handles_run_side_by_side),
        cmocka_unit_test(a_fault_is_reported_by_whichever_call_comes_next),
        cmocka_unit_test(wrong_calls_are_refused),
        cmocka_unit_test(an_observer_sees_all_the_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
