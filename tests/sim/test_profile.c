/* Profiles: the built-in ones, files as people save them, and overrides. */
#include <math.h>
#include <string.h>

#include "sim/machine/profile.h"
#include "tests/support/test.h"

static pim_error parse(const char *text, size_t bytes, pim_profile *profile, pim_message *why)
{
    pim_lines *lines;
    TRY(pim_profile_resolve(&(pim_config){0}, profile, why));
    TRY(pim_lines_open_memory("mine", text, bytes, &lines, why));
    pim_error error = pim_profile_parse(lines, profile, why);
    pim_lines_close(lines);
    return error;
}

static void the_default_sets_every_constant(void **state)
{
    (void)state;
    pim_machine *machine;
    pim_constant constant;
    assert_int_equal(PIM_Open(&(pim_config){.modules = 1}, &machine, NULL), PIM_OK);
    size_t count = 0;
    for (; PIM_ProfileEntry(machine, count, &constant); count++)
        assert_true(constant.value > 0 &&
                    PIM_ProfileValue(machine, constant.key) == constant.value);
    assert_int_equal(count, sizeof(pim_profile) / sizeof(double));
    assert_true(PIM_ProfileValue(machine, "clock_hz") == 350e6);
    assert_true(isnan(PIM_ProfileValue(machine, "clock")));
    PIM_Close(machine);
}

static void overrides_apply_in_order_over_the_profile(void **state)
{
    (void)state;
    pim_profile profile;
    const char *settings[] = {"locks=1", "mram_bytes = 256Ki", "locks=2"};
    pim_config config = {.machine = "V1b", .overrides = settings, .override_count = 3};
    assert_int_equal(pim_profile_resolve(&config, &profile, NULL), PIM_OK);
    assert_true(profile.locks == 2 && profile.mram_bytes == 262144 && profile.tasklets == 16);
}

static void wrong_overrides_say_what_is_valid(void **state)
{
    (void)state;
    const char *cases[][2] = {
        {"clock=1", "there are clock_hz (`pimcc --constants`"},
        {"host_core=1", "host_power_w"},
        {"speed=1", "there are clock_* iram_* wram_*"},
        {"speed=1", "module_*"},
        {"clock_hz", "key=value"},
        {"clock_hz=", "one number"},
        {"clock_hz=nan", "one number"},
        {"tasklets=25", "from 1 to 24"},
        {"tasklets=0", "from 1 to 24"},
        {"tasklets=1.5", "whole multiple of 1"},
        {"mram_bytes=1004", "whole multiple of 8"},
        {"launch_s=0,5", "not '0,5'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        pim_profile profile;
        pim_message why;
        pim_config config = {.overrides = cases[i], .override_count = 1};
        assert_int_equal(pim_profile_resolve(&config, &profile, &why), PIM_ERROR_ARGUMENT);
        assert_contains(why.text, cases[i][1]);
    }
}

#define TEXT(literal)                                                                              \
    {                                                                                              \
        literal, sizeof(literal) - 1                                                               \
    }

static void an_untidy_file_reads_as_a_clean_one(void **state)
{
    (void)state;
    const struct {
        const char *text;
        size_t bytes;
    } files[] = {
        TEXT("base = v1B\nlocks = 7\n"),
        TEXT("\xef\xbb\xbf"
             "BASE=v1b\r\n\r\nLocks\t7 # mine\r\n"),
        TEXT("My machine, second try\rkey,value\r\"base\",\"v1B\"\r,\r'locks';'7'"),
        TEXT("format: 1\nbase: v1B\n  locks: 7.0,\n"),
        TEXT("\xff\xfe"
             "b\0a\0s\0e\0=\0v\0"
             "1\0B\0\n\0l\0o\0c\0k\0s\0=\0"
             "7\0"),
    };
    pim_profile clean, profile;
    assert_int_equal(parse(files[0].text, files[0].bytes, &clean, NULL), PIM_OK);
    assert_true(clean.locks == 7 && clean.wram_bytes == 63488);
    for (size_t i = 1; i < COUNT_OF(files); i++) {
        assert_int_equal(parse(files[i].text, files[i].bytes, &profile, NULL), PIM_OK);
        assert_memory_equal(&profile, &clean, sizeof clean);
    }
}

static void a_wrong_file_gives_the_line_and_the_cause(void **state)
{
    (void)state;
    const char *cases[][2] = {
        {"\nlokcs = 7", "mine:2: no constant 'lokcs'"},
        {"lokcs 7\nlocks 7", "mine:1: no constant 'lokcs'"},
        {"bsae v1B\nlocks 7", "mine:1: no constant 'bsae'"},
        {"locks 7\nsome words", "mine:2: no constant 'some'"},
        {"locks = 7\nlocks = 8", "mine:2: locks is set twice"},
        {"clock_hz = 350,000,000", "mine:1: clock_hz must be one number"},
        {"locks = 7\nbase = v1B", "mine:2: 'base' must come before"},
        {"base = mine", "the built-in profiles are"},
        {"format = 2", "reads format 1"},
        {"Only a title", "not a profile"},
        {"", "not a profile"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        pim_profile profile;
        pim_message why;
        assert_int_equal(parse(cases[i][0], strlen(cases[i][0]), &profile, &why), PIM_ERROR_INPUT);
        assert_contains(why.text, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_default_sets_every_constant),
        cmocka_unit_test(overrides_apply_in_order_over_the_profile),
        cmocka_unit_test(wrong_overrides_say_what_is_valid),
        cmocka_unit_test(an_untidy_file_reads_as_a_clean_one),
        cmocka_unit_test(a_wrong_file_gives_the_line_and_the_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
