/* Options on both sides of their limits, and the manual against the tables. */
#include "tests/support/test.h"

#include "experiments/command/options.h"
#include "experiments/figures/canvas.h"

#include <stdlib.h>

static pim_error parse(const char *name, const char *value, settings *s, pim_message *why)
{
    char *words[] = {(char *)name, (char *)value};
    pim_error error = options_parse(COMMAND_RUN, value ? 2 : 1, words, s, why);
    options_free(s);
    return error;
}

static void counts_are_exact(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        uint64_t value;
    } counts[] = {{"0", 0},           {"2k", 2000},      {"1.5M", 1500000},
                  {"3G", 3000000000}, {"1.2340K", 1234}, {"18446744073709551615", UINT64_MAX}};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        settings s;
        assert_int_equal(parse("--seed", counts[i].text, &s, NULL), PIM_OK);
        assert_int_equal(s.seed, counts[i].value);
    }
}

static void limits_are_accepted(void **state)
{
    (void)state;
    static const char *const cases[][2] = {{"--modules", "1"}, {"--modules=16384"},
                                           {"--fanout", "2"},  {"--fanout", "64"},
                                           {"--alpha", "0"},   {"--batch", "250M"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        settings s;
        assert_int_equal(parse(cases[i][0], cases[i][1], &s, NULL), PIM_OK);
    }
}

static void a_refusal_gives_the_valid_choices(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"--modules", "0", "from 1 to 16384"},
        {"--modules", "16385", "from 1 to 16384"},
        {"--fanout", "1", "from 2 to 64"},
        {"--fanout", "65", "from 2 to 64"},
        {"--batch", "250000001", "from 1 to 250000000"},
        {"--alpha", "-0.1", "from 0 to 100"},
        {"--alpha", "nan", "from 0 to 100"},
        {"--alpha", "inf", "from 0 to 100"},
        {"--alpha", "0,5", "from 0 to 100"},
        {"--seed", "18446744073709551616", "whole number"},
        {"--seed", "18446744074G", "whole number"},
        {"--keys", "-1", "whole number"},
        {"--keys", "1.0001K", "whole number"},
        {"--keys", "1MB", "whole number"},
        {"--keys", "", "whole number"},
        {"--op", "predecesor", "get, update, predecessor"},
        {"--adversary", "samekey", "same-key, same-gap, sequential, low-bits"},
        {"--modulus", "4", "--modules"},
        {"--preset", "demo", "no option --preset"},
        {"--keys", NULL, "needs a value"},
        {"--trace", "--verify", "needs a value"},
        {"--verify=no", NULL, "takes no value"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        settings s;
        pim_message why;
        assert_int_equal(parse(cases[i][0], cases[i][1], &s, &why), PIM_ERROR_ARGUMENT);
        assert_contains(why.text, cases[i][2]);
    }
}

static char *read_page(const char *path)
{
    enum { MOST_BYTES = 1 << 20 };
    char *text = test_file_text(path);
    assert_in_range(strlen(text), 1, MOST_BYTES - 1);
    return text;
}

static void the_manual_has_every_field_option_and_figure(void **state)
{
    (void)state;
    char *results_page = read_page("docs/results.md"),
         *figures_page = read_page("docs/reproducing.md");
    char *sweep_page = read_page("docs/sweep.md");
    char row[256];
    for (size_t f = 0; f < FIELD_COUNT; f++) {
        snprintf(row, sizeof row, "| `%s%s` | %s | %s |", f >= FIRST_HOST_FIELD ? "host." : "",
                 result_fields[f].name, result_fields[f].unit, result_fields[f].meaning);
        assert_contains(results_page, row);
    }
    for (size_t i = 0; option_at(i); i++) {
        const option *o = option_at(i);
        const char *page = o->commands & COMMAND_RUN       ? results_page
                           : o->commands & COMMAND_FIGURES ? figures_page
                                                           : sweep_page;
        if (o->commands & (COMMAND_SWEEP | COMMAND_FIGURES))
            assert_contains(page, short_text_of("--%s", o->name).text);
    }
    for (size_t i = 0; figure_at(i); i++)
        assert_contains(figures_page, short_text_of("| `%s` |", figure_at(i)->name).text);
    free(results_page);
    free(figures_page);
    free(sweep_page);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(counts_are_exact),
        cmocka_unit_test(limits_are_accepted),
        cmocka_unit_test(a_refusal_gives_the_valid_choices),
        cmocka_unit_test(the_manual_has_every_field_option_and_figure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
