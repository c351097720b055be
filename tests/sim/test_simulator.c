/* What only the simulated backend promises: strict mode, determinism, sparse memory, and care with
 * what it loads. */
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "sim/machine/program_file.h"
#include "tests/sim/rig.h"

extern const pim_program contract_program, runtime_program;

static void opening_checks_its_arguments(void **state)
{
    (void)state;
    const struct {
        pim_config config;
        const char *text;
    } cases[] = {{{.modules = 0}, "1 to 16384 modules"},
                 {{.modules = PIM_MAX_MODULES + 1}, "not 16385"},
                 {{.modules = 1, .backend = "simm"}, "there are sim and upmem"},
                 {{.modules = 1, .machine = "v2"}, "v1A, v1B"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        pim_machine *machine;
        pim_message why;
        assert_int_equal(PIM_Open(&cases[i].config, &machine, &why), PIM_ERROR_ARGUMENT);
        assert_null(machine);
        assert_contains(why.text, cases[i].text);
    }
}

static uint64_t fresh_word(pim_config config, uint32_t module)
{
    uint64_t word = 0, again = 0, other = 5;
    config.modules = 2;
    pim_machine *machine = rig_open(config, NULL, &contract_program);
    rig_read(machine, module, PIM_MRAM_BASE + 4096, &word, 8);
    assert_ok(machine, PIM_Broadcast(machine, &other, 8, PIM_MRAM_BASE));
    rig_read(machine, module, PIM_MRAM_BASE + 4096, &again, 8);
    assert_int_equal(word, again);
    PIM_Close(machine);
    return word;
}

static void strict_mode_garbles_fresh_mram_from_the_seed(void **state)
{
    (void)state;
    pim_config config = {.strict = true, .seed = 1};
    uint64_t word = fresh_word(config, 0);
    assert_int_equal(fresh_word(config, 0), word);
    assert_int_not_equal(fresh_word(config, 1), word);
    config.seed = 2;
    assert_int_not_equal(fresh_word(config, 0), word);
    assert_int_equal(fresh_word((pim_config){0}, 0), 0);
}

static void strict_mode_garbles_padding_and_nothing_past_it(void **state)
{
    (void)state;
    pim_machine *machine =
        rig_open((pim_config){.modules = 2, .strict = true}, NULL, &runtime_program);
    const pim_address places[] = {rig_address(machine, "results"), rig_address(machine, "bytes")};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        uint64_t old[3] = {1, 2, 3}, new[2] = {4, 5}, found[3];
        assert_ok(machine, PIM_Broadcast(machine, old, sizeof old, places[i]));
        assert_ok(machine,
                  PIM_Scatter(machine, (const void *[]){new, new}, (size_t[]){8, 16}, places[i]));
        rig_read(machine, 0, places[i], found, sizeof found);
        assert_true(found[0] == 4 && found[1] != 2 && found[1] != 5 && found[2] == 3);
    }
    PIM_Close(machine);
}

static uint64_t order_of_tasklets(pim_config config)
{
    pim_machine *machine = rig_open(config, NULL, &runtime_program);
    rig_measure(machine, (scene){.name = RACE});
    uint64_t order = rig_result(machine, 0);
    PIM_Close(machine);
    return order;
}

static void strict_mode_shuffles_the_tasklets(void **state)
{
    (void)state;
    uint64_t shuffled = order_of_tasklets((pim_config){.strict = true, .seed = 1});
    assert_int_equal(order_of_tasklets((pim_config){0}), 0x0123456789ab);
    assert_int_equal(order_of_tasklets((pim_config){.strict = true, .seed = 1}), shuffled);
    assert_int_not_equal(order_of_tasklets((pim_config){.strict = true, .seed = 2}), shuffled);
}

static void the_number_of_threads_changes_nothing(void **state)
{
    (void)state;
    enum { MODULES = 100 };
    uint64_t cycles[2][MODULES], instructions[2];
    int usual = omp_get_max_threads();
    for (int i = 0; i < 2; i++) {
        omp_set_num_threads(1 + 2 * i);
        pim_config config = {.modules = MODULES, .strict = true, .seed = 9};
        pim_machine *machine = rig_open(config, NULL, &runtime_program);
        instructions[i] = rig_measure(machine, (scene){ADD_UNDER_LOCKS, 3, 0, 0}).instructions;
        assert_ok(machine, PIM_ModuleLoads(machine, NULL, cycles[i]));
        PIM_Close(machine);
    }
    omp_set_num_threads(usual);
    assert_int_equal(instructions[0], instructions[1]);
    assert_memory_equal(cycles[0], cycles[1], sizeof cycles[0]);
}

/* Field 0 is the address space, and field 1 what is resident. */
static size_t process_bytes(int field)
{
    char line[256] = "", *next = line;
    FILE *status = fopen("/proc/self/statm", "r");
    assert_true(status && fgets(line, sizeof line, status));
    (void)fclose(status);
    size_t pages = 0;
    for (int i = 0; i <= field; i++)
        pages = strtoul(next, &next, 10);
    return pages * (size_t)sysconf(_SC_PAGESIZE);
}

/* The padding alone would be 128 GiB. */
static void one_busy_module_costs_only_its_own_memory(void **state)
{
    (void)state;
    const size_t sent_bytes = (size_t)8 << 20;
    void **buffers = test_array(PIM_MAX_MODULES, sizeof *buffers);
    size_t *lengths = test_array(PIM_MAX_MODULES, sizeof *lengths);
    buffers[12345] = test_array(1, lengths[12345] = sent_bytes);
    size_t before = process_bytes(1);
    pim_config config = {.modules = PIM_MAX_MODULES, .strict = true};
    pim_machine *machine = rig_open(config, NULL, &contract_program);
    assert_ok(machine, PIM_Scatter(machine, (const void *const *)buffers, lengths, PIM_MRAM_BASE));
    assert_int_equal(rig_stats(machine).link_bytes, sent_bytes * PIM_MAX_MODULES);
    assert_true(process_bytes(1) < before + 16 * sent_bytes);
    PIM_Close(machine);
    free(buffers[12345]);
    free(buffers);
    free(lengths);
}

static void running_out_of_host_memory_is_an_error(void **state)
{
    (void)state;
    pim_machine *machine = rig_open((pim_config){.modules = 64}, NULL, &contract_program), *second;
    uint32_t count = 1;
    const size_t sent_bytes = (size_t)1 << 20;
    void *sent = test_array(1, sent_bytes);
    assert_ok(machine, PIM_Launch(machine)); /* so that the threads exist */
    assert_ok(machine, PIM_Broadcast(machine, &count, 4, rig_address(machine, "count")));
    struct rlimit usual, capped;
    assert_int_equal(getrlimit(RLIMIT_AS, &usual), 0);
    capped = (struct rlimit){process_bytes(0) + 16 * sent_bytes, usual.rlim_max};
    assert_int_equal(setrlimit(RLIMIT_AS, &capped), 0);
    pim_error opening = PIM_Open(&(pim_config){.modules = 2048}, &second, NULL);
    pim_error sending = PIM_Broadcast(machine, sent, sent_bytes, PIM_MRAM_BASE);
    pim_error running = PIM_Launch(machine) == PIM_OK ? PIM_Wait(machine) : PIM_ERROR_STATE;
    assert_int_equal(setrlimit(RLIMIT_AS, &usual), 0);
    assert_int_equal(opening, PIM_ERROR_HOST_MEMORY);
    assert_int_equal(sending, PIM_ERROR_HOST_MEMORY);
    assert_fails(machine, running, PIM_ERROR_HOST_MEMORY, "no memory left for the MRAM of module");
    assert_ok(machine, PIM_Broadcast(machine, sent, sent_bytes, PIM_MRAM_BASE));
    PIM_Close(machine);
    free(sent);
}

static void a_program_that_does_not_fit_is_refused(void **state)
{
    (void)state;
    const struct {
        const char *setting, *text;
    } cases[] = {{"iram_instructions=100", "instructions of IRAM, and a module has 100"},
                 {"wram_bytes=12288", "bytes of WRAM"},
                 {"mram_bytes=4096", "bytes of MRAM"},
                 {"tasklets=11", "needs 12 tasklets"},
                 {"tasklets=12", NULL},
                 {"locks=9", "needs 10 locks"},
                 {"locks=10", NULL}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        pim_machine *machine = rig_open((pim_config){0}, cases[i].setting, NULL);
        assert_fails(machine, PIM_LoadEmbedded(machine, &runtime_program),
                     cases[i].text ? PIM_ERROR_PROGRAM : PIM_OK,
                     cases[i].text ? cases[i].text : "");
        PIM_Close(machine);
    }
}

static pim_error load_as_file(pim_machine *machine, const void *bytes, size_t size_bytes)
{
    test_path path = test_temporary_path();
    FILE *file = fdopen(mkstemp(path.text), "wb");
    assert_true(file && fwrite(bytes, 1, size_bytes, file) == size_bytes && fclose(file) == 0);
    pim_error error = PIM_Load(machine, path.text);
    unlink(path.text);
    return error;
}

static void a_file_that_is_no_program_is_refused(void **state)
{
    (void)state;
    pim_machine *m = rig_open((pim_config){0}, NULL, NULL);
    size_t size = contract_program.image_bytes;
    uint8_t *image = memcpy(test_array(size, 1), contract_program.image, size);
    assert_ok(m, load_as_file(m, image, size));
    assert_fails(m, PIM_Load(m, "/no/such/program"), PIM_ERROR_INPUT, "/no/such/program");
    assert_fails(m, PIM_Load(m, "/"), PIM_ERROR_INPUT, "folder");
    assert_fails(m, PIM_Load(m, "/dev/zero"), PIM_ERROR_PROGRAM, "no regular file");
    assert_fails(m, PIM_Load(m, "/proc/self/exe"), PIM_ERROR_PROGRAM, "but an ELF file");
    assert_fails(m, load_as_file(m, "", 0), PIM_ERROR_PROGRAM, "not a PIM program");
    assert_fails(m, load_as_file(m, "int main(void) { return 0; }", 28), PIM_ERROR_PROGRAM,
                 "pimcc");
    assert_fails(m, load_as_file(m, "\x1f\x8b\x08\0\0\0\0\0\0\x03", 10), PIM_ERROR_INPUT, "zip");
    assert_fails(m, load_as_file(m, image, size - 1), PIM_ERROR_PROGRAM, "but should have");
    image[size / 2] ^= 1;
    assert_fails(m, load_as_file(m, image, size), PIM_ERROR_PROGRAM, "damaged");
    image[offsetof(pim_program_file_header, version)]++;
    assert_fails(m, load_as_file(m, image, size), PIM_ERROR_PROGRAM, "compile it again");
    assert_ok(m, PIM_Launch(m)); /* the first is still loaded */
    assert_ok(m, PIM_Wait(m));
    PIM_Close(m);
    free(image);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(opening_checks_its_arguments),
        cmocka_unit_test(strict_mode_garbles_fresh_mram_from_the_seed),
        cmocka_unit_test(strict_mode_garbles_padding_and_nothing_past_it),
        cmocka_unit_test(strict_mode_shuffles_the_tasklets),
        cmocka_unit_test(the_number_of_threads_changes_nothing),
        cmocka_unit_test(one_busy_module_costs_only_its_own_memory),
        cmocka_unit_test(running_out_of_host_memory_is_an_error),
        cmocka_unit_test(a_program_that_does_not_fit_is_refused),
        cmocka_unit_test(a_file_that_is_no_program_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
