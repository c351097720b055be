/* Which words of a program change, and which do not. */
#include <stdlib.h>

#include "sim/compiler/tokens.h"
#include "tests/support/test.h"

static void expect(const char *text, const char *wanted, bool changes)
{
    char *rewritten;
    size_t length;
    FILE *out = open_memstream(&rewritten, &length);
    bool changed = rewrite_tokens(text, out);
    assert_int_equal(fclose(out), 0);
    assert_string_equal(rewritten, wanted);
    assert_int_equal(changed, changes);
    free(rewritten);
}

static void long_becomes_long_long(void **state)
{
    (void)state;
    expect("long a; unsigned long*b", "long long a; unsigned long long*b", true);
    expect("f(long,long int)", "f(long long,long long int)", true);
    expect("1L+0x1el+07lu+2uL", "1LL+0x1eLL+07ULL+2ULL", true);
    expect("__builtin_ctzl __builtin_labs __builtin_smull_overflow",
           "__builtin_ctzll __builtin_llabs __builtin_smulll_overflow", true);
    expect("_Generic(x,long:1)", "_Generic(x,long long:1)", true);
}

static void long_double_becomes_double(void **state)
{
    (void)state;
    expect("long double a=1.5L,b=1e+3l,c=0x1p2L;double long d",
           " double a=1.5,b=1e+3,c=0x1p2;double  d", true);
    expect("# 1 \"stddef.h\" 3\nlong double a;", "# 1 \"stddef.h\" 3\n double a;", false);
}

static void all_else_stays(void **state)
{
    (void)state;
    static const char *const texts[] = {"long long a; long const unsigned long b = 1LL + 2llu",
                                        "long\n# 7 \"long.c\"\nlong a",
                                        "long __attribute__((aligned(8))) long a",
                                        "\"long \\\" long 1L\" 'l' '\\'' L\"a\" along long_ x1L",
                                        "_Generic(x, long int: 1, long long: 2)",
                                        "no_sanitize(\"address\") __builtin_ctzll",
                                        "\"never closed",
                                        "_Generic(("};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        expect(texts[i], texts[i], false);
}

static void a_function_that_may_race_is_annotated(void **state)
{
    (void)state;
    expect("((no_sanitize(\n\"thread\")))", "((annotate(\"pimsim_racy\")\n))", true);
    expect("((no_sanitize_thread))", "((annotate(\"pimsim_racy\")))", true);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(long_becomes_long_long), cmocka_unit_test(long_double_becomes_double),
        cmocka_unit_test(all_else_stays), cmocka_unit_test(a_function_that_may_race_is_annotated)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
