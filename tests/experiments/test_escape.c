/* Escaped text comes back unchanged from the real programs that read it. */
#include "tests/support/test.h"

#include "experiments/system/escape.h"
#include "experiments/system/files.h"

#include <stdlib.h>

static const char text[] = "a \"b\" 'c' `echo d` $(echo e) @f \\n\n50% \xc3\xa9\\";

/* Writes a script that prints the text, and runs it. */
static void check_round_trip(void (*escape)(FILE *, const char *), const char *before,
                             const char *command)
{
    file_path path;
    assert_int_equal(path_format(&path, NULL, "%s/script", getenv("TMPDIR")), PIM_OK);
    FILE *script = fopen(path.text, "w");
    assert_non_null(script);
    fputs(before, script);
    escape(script, text);
    fputc('\n', script);
    assert_int_equal(fclose(script), 0);

    FILE *output = popen(command, "r");
    assert_non_null(output);
    char printed[2 * sizeof text] = "";
    assert_int_equal(fread(printed, 1, sizeof printed - 1, output), sizeof text);
    assert_int_equal(pclose(output), 0);
    assert_memory_equal(printed, text, sizeof text - 1);
}

static void text_survives_sh_gnuplot_and_jq(void **state)
{
    (void)state;
    check_round_trip(escape_shell, "printf '%s\\n' ", "sh \"$TMPDIR/script\"");
    check_round_trip(escape_gnuplot, "set print '-'; print ", "gnuplot \"$TMPDIR/script\"");
    check_round_trip(escape_json, "", "jq -r . \"$TMPDIR/script\"");
}

static void check_written(void (*escape)(FILE *, const char *), const char *given,
                          const char *expected)
{
    char written[64] = "";
    FILE *out = fmemopen(written, sizeof written, "w");
    assert_non_null(out);
    escape(out, given);
    fclose(out);
    assert_string_equal(written, expected);
}

static void markup_formulas_and_bad_bytes_stay_text(void **state)
{
    (void)state;
    check_written(escape_html, "<a b=\"&\">", "&#60;a b=&#34;&#38;&#34;&#62;");
    check_written(escape_csv, "plain", "plain");
    check_written(escape_csv, "a,\"b\"", "\"a,\"\"b\"\"\"");
    check_written(escape_csv, "=1+1", "\"'=1+1\"");
    check_written(escape_json, "\xe9t\xc0\x80", "\"\xef\xbf\xbdt\xef\xbf\xbd\xef\xbf\xbd\"");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_survives_sh_gnuplot_and_jq),
        cmocka_unit_test(markup_formulas_and_bad_bytes_stay_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
