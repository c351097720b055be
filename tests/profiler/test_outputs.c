/* What the environment asks for: the profile's file, the trace, and the notice of a long run. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tests/sim/rig.h"

extern const pim_program profiled_by_four;

enum { MOST_BYTES = 20 << 20 };

static const scene everything = {.name = 5, .a = 3000, .b = 20, .c = 1000};

/* Returns the file's text, and removes the file. */
static char *take_file(const char *path)
{
    char *text = test_file_text(path);
    assert_true(strlen(text) < MOST_BYTES);
    unlink(path);
    return text;
}

/* Runs a scene so many times, with a variable that names a file. Returns that file's text. */
static char *output_of(const char *variable, scene cue, int launches, pim_summary *summary)
{
    test_path path = test_temporary_path();
    close(mkstemp(path.text));
    setenv(variable, path.text, 1);
    pim_machine *machine = rig_open((pim_config){.modules = 2}, NULL, &profiled_by_four);
    unsetenv(variable);
    assert_ok(machine, PIM_Broadcast(machine, &cue, sizeof cue, rig_address(machine, "cue")));
    while (launches--)
        assert_ok(machine, PIM_Launch(machine));
    assert_ok(machine, PIM_Summary(machine, summary));
    PIM_Close(machine);
    return take_file(path.text);
}

/* The first event of each function's own lines, and of the calls to it. */
static void read_costs(const char *text, const char *function, uint64_t *own, uint64_t *called)
{
    char *copy = strdup(text), *rest = copy;
    bool inside = false, calling = false, to_it = false;
    *own = *called = 0;
    for (char *line; (line = strsep(&rest, "\n"));) {
        if (strncmp(line, "fn=", 3) == 0)
            inside = !function || strcmp(line + 3, function) == 0;
        if (strncmp(line, "cfn=", 4) == 0)
            calling = true, to_it = function && strcmp(line + 4, function) == 0;
        if (*line < '0' || *line > '9')
            continue;
        uint64_t instructions = strtoull(strchr(line, ' '), NULL, 10);
        *own += inside && !calling ? instructions : 0;
        *called += calling && to_it ? instructions : 0;
        calling = false;
    }
    free(copy);
}

static void the_profile_has_lines_functions_and_calls(void **state)
{
    (void)state;
    pim_summary s;
    char *text = output_of("PIMSIM_PROFILE", everything, 1, &s), totals[80];
    assert_contains(text, "events: Instructions LockSpin DmaWait BarrierWait DmaBytes");
    (void)snprintf(totals, sizeof totals, "totals: %llu %llu ", (unsigned long long)s.instructions,
                   (unsigned long long)s.spin_instructions);
    assert_contains(text, totals);
    uint64_t own, called;
    read_costs(text, NULL, &own, &called);
    assert_int_equal(own, s.instructions);
    read_costs(text, "inlined", &own, &called);
    uint64_t loops = 2ull * (4 * (everything.a + 100 * everything.name) + everything.c);
    assert_in_range(own, loops, loops + 2ull * 4 * everything.name); /* and setting each 100 */
    assert_int_equal(called, own);
    read_costs(text, "compute", &own, &called);
    assert_int_equal(called, own + 2ull * (4 * everything.a + everything.c));
    free(text);
}

static double cycles_of(const char *text, const char *activity)
{
    double total_us = 0;
    for (const char *at = text; (at = strstr(at, activity)); at++)
        total_us += strtod(strstr(at, "\"dur\":") + 6, NULL);
    return total_us * 350;
}

static void the_trace_shows_what_the_summary_counts(void **state)
{
    (void)state;
    pim_summary s;
    char *text = output_of("PIMSIM_TRACE", everything, 1, &s);
    const struct {
        const char *name;
        double cycles;
    } activities[] = {{"\"running\"", s.running_cycles},
                      {"\"waiting for DMA\"", s.dma_wait_cycles},
                      {"\"spinning on a lock\"", s.lock_wait_cycles},
                      {"\"at a barrier\"", s.barrier_wait_cycles}};
    for (size_t i = 0; i < COUNT_OF(activities); i++) { /* one module of the two is drawn */
        assert_true(activities[i].cycles > 0);
        assert_float_equal(2 * cycles_of(text, activities[i].name) / activities[i].cycles, 1, 0.01);
    }
    assert_contains(text, "\"broadcast\"");
    assert_contains(text, "\"launch\"");
    assert_contains(text, "\"tasklet 3\"");
    assert_string_equal(text + strlen(text) - 4, "\n]}\n");
    free(text);
}

static void a_long_trace_is_cut_and_says_so(void **state)
{
    (void)state;
    pim_summary s;
    char *text = output_of("PIMSIM_TRACE", (scene){.b = 1000}, 40, &s);
    assert_contains(text, "the trace was cut to its size limit");
    assert_string_equal(text + strlen(text) - 4, "\n]}\n");
    free(text);
}

static void a_file_that_cannot_be_written_is_an_error(void **state)
{
    (void)state;
    pim_machine *machine;
    pim_message why;
    setenv("PIMSIM_PROFILE", "no/such/folder", 1);
    assert_int_equal(PIM_Open(&(pim_config){.modules = 1}, &machine, &why), PIM_ERROR_SYSTEM);
    unsetenv("PIMSIM_PROFILE");
    assert_contains(why.text, "no/such/folder, which PIMSIM_PROFILE names");
}

static void a_long_launch_says_where_it_is(void **state)
{
    (void)state;
    test_path path = test_temporary_path();
    int saved = dup(STDERR_FILENO), file = mkstemp(path.text);
    setenv("PIMSIM_NOTICE_SECONDS", "0.000001", 1);
    pim_machine *machine = rig_open((pim_config){0}, "cycle_limit=1e8", &profiled_by_four);
    unsetenv("PIMSIM_NOTICE_SECONDS");
    dup2(file, STDERR_FILENO);
    pim_error error = rig_play(machine, (scene){.a = UINT32_MAX});
    dup2(saved, STDERR_FILENO);
    close(saved);
    close(file);
    assert_fails(machine, error, PIM_ERROR_FAULT, "cycle_limit");
    PIM_Close(machine);
    char *text = take_file(path.text);
    assert_contains(text, "still running after");
    assert_contains(text, "from main at kernel.c:");
    free(text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_profile_has_lines_functions_and_calls),
        cmocka_unit_test(the_trace_shows_what_the_summary_counts),
        cmocka_unit_test(a_long_trace_is_cut_and_says_so),
        cmocka_unit_test(a_file_that_cannot_be_written_is_an_error),
        cmocka_unit_test(a_long_launch_says_where_it_is),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
