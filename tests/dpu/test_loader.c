/* Executables that are whole, too large, damaged or random. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tests/dpu/sample.h"
#include "tests/sim/rig.h"

static assembly a;

static void a_file_loads_and_its_symbols_are_found(void **state)
{
    (void)state;
    emit_sample(&a);
    pim_program program = asm_link(&a);
    test_path path = test_temporary_path();
    int file = mkstemp(path.text);
    assert_int_equal(write(file, program.upmem_image, program.upmem_image_bytes),
                     program.upmem_image_bytes);
    close(file);
    pim_machine *machine = rig_open((pim_config){.modules = 3, .strict = true}, NULL, NULL);
    assert_ok(machine, PIM_Load(machine, path.text));
    unlink(path.text);
    assert_int_equal(rig_address(machine, PIM_MRAM_HEAP), PIM_MRAM_BASE + 2048);
    assert_ok(machine, PIM_Launch(machine));
    uint64_t in_wram[2], in_mram[2], wanted[] = {0x100, 0x101};
    rig_read(machine, 2, rig_address(machine, "ids"), in_wram, sizeof in_wram);
    rig_read(machine, 2, rig_address(machine, "table"), in_mram, sizeof in_mram);
    assert_memory_equal(in_wram, wanted, sizeof wanted);
    assert_memory_equal(in_mram, wanted, sizeof wanted);
    assert_int_equal(rig_stats(machine).instructions, 3 * (8 + 7));
    PIM_Close(machine);
}

static void each_chip_takes_what_fits_and_no_more(void **state)
{
    (void)state;
    static const char *const chips[] = {"v1A", "v1B"};
    static const char *const keys[] = {"iram_instructions", "wram_bytes", "mram_bytes", "tasklets"};
    static const char *const units[] = {"instructions of IRAM", "bytes of WRAM", "bytes of MRAM",
                                        "tasklets"};
    for (unsigned choice = 0; choice < 16; choice++) {
        pim_machine *machine = rig_open((pim_config){.machine = chips[choice / 8]}, NULL, NULL);
        unsigned resource = choice / 2 % 4, excess = choice % 2;
        uint32_t needs[] = {1, DATA_BYTES, 0, 1};
        needs[resource] = (uint32_t)PIM_ProfileValue(machine, keys[resource]) + excess;
        a = (assembly){
            .count = needs[0], .spare_wram_bytes = needs[1] - DATA_BYTES, .mram_bytes = needs[2]};
        asm_symbol(&a, "NR_TASKLETS", ABSOLUTE, needs[3], 0);
        pim_program program = asm_link(&a);
        assert_fails(machine, PIM_LoadEmbedded(machine, &program),
                     excess ? PIM_ERROR_PROGRAM : PIM_OK, excess ? units[resource] : "");
        PIM_Close(machine);
    }
}

static void a_file_that_is_cut_short_is_refused(void **state)
{
    (void)state;
    emit_sample(&a);
    pim_program program = asm_link(&a);
    pim_machine *machine = rig_open((pim_config){0}, NULL, NULL);
    while (--program.upmem_image_bytes > 0)
        assert_fails(machine, PIM_LoadEmbedded(machine, &program), PIM_ERROR_PROGRAM,
                     program.upmem_image_bytes < 52 ? "not a PIM program" : "damaged");
    PIM_Close(machine);
}

/* Returns whether it ran to its end. Anything else must be a refusal or a fault, with a cause. */
static bool survives(const pim_program *program, int trial)
{
    pim_config config = {.check = trial % 3 == 1, .profile_functions = trial % 3 == 2};
    pim_machine *machine = rig_open(config, "cycle_limit=20000", NULL);
    pim_error error = PIM_LoadEmbedded(machine, program);
    if (error == PIM_OK) {
        assert_ok(machine, PIM_Launch(machine));
        error = PIM_Wait(machine);
        assert_true(error == PIM_OK || error == PIM_ERROR_FAULT);
    } else {
        assert_int_equal(error, PIM_ERROR_PROGRAM);
    }
    assert_true(error == PIM_OK || *PIM_Message(machine));
    PIM_Close(machine);
    return error == PIM_OK;
}

static void damage_to_the_tables_does_no_harm(void **state)
{
    (void)state;
    uint64_t random = test_seed();
    int survivors = 0, trials = 1500;
    for (int trial = 0; trial < trials; trial++) {
        emit_sample(&a);
        pim_program program = asm_link(&a);
        for (int hit = 0; hit < 4; hit++) {
            size_t at = random_next(&random) % (program.upmem_image_bytes - DATA_BYTES);
            a.image[at < 52 + 8 * a.count ? at : at + DATA_BYTES] = (uint8_t)random_next(&random);
        }
        survivors += survives(&program, trial);
    }
    assert_in_range(survivors, 1, trials - 1);
}

static void random_instructions_do_no_harm(void **state)
{
    (void)state;
    uint64_t random = test_seed();
    int survivors = 0, trials = 1500;
    for (int trial = 0; trial < trials; trial++) {
        emit_sample(&a);
        for (a.count--; a.count < 24;) {
            uint64_t word = random_next(&random) >> 16 & (trial % 2 ? ~0xffe0ull : ~0xffffull);
            if (pim_dpu_decode(word).operation != DPU_INVALID)
                asm_emit(&a, word | (trial % 2 ? 0 : a.count + 1));
        }
        asm_emit_exit(&a);
        pim_program program = asm_link(&a);
        survivors += survives(&program, trial);
    }
    assert_in_range(survivors, 1, trials - 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_loads_and_its_symbols_are_found),
        cmocka_unit_test(each_chip_takes_what_fits_and_no_more),
        cmocka_unit_test(a_file_that_is_cut_short_is_refused),
        cmocka_unit_test(damage_to_the_tables_does_no_harm),
        cmocka_unit_test(random_instructions_do_no_harm),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
