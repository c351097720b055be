#include "tests/support/test.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/text/lines.h"

/* Closes the reader. Each line is followed by a bar in `joined`, which may be NULL. */
static pim_error drain(pim_lines *lines, char *joined, pim_message *why)
{
    char *line;
    pim_error error;
    while ((error = pim_lines_next(lines, &line, why)) == PIM_OK && line)
        if (joined)
            joined = stpcpy(stpcpy(joined, line), "|");
    pim_lines_close(lines);
    return error;
}

static pim_error read_memory(const void *text, size_t size_bytes, char *joined, pim_message *why)
{
    pim_lines *lines;
    TRY(pim_lines_open_memory("f", text, size_bytes, &lines, why));
    return drain(lines, joined, why);
}

static void assert_lines(const char *text, size_t size_bytes, const char *expected)
{
    char joined[256] = "";
    assert_int_equal(read_memory(text, size_bytes, joined, NULL), PIM_OK);
    assert_string_equal(joined, expected);
}

static void assert_refused(const char *text, size_t size_bytes, const char *cause)
{
    pim_message why;
    assert_int_equal(read_memory(text, size_bytes, NULL, &why), PIM_ERROR_INPUT);
    assert_contains(why.text, cause);
}

#define LITERAL(text) text, sizeof(text) - 1

static void any_ending_ends_a_line(void **state)
{
    (void)state;
    assert_lines(LITERAL(""), "");
    assert_lines(LITERAL("a\nb\r\nc\rd\r\r\ne\u2028f"), "a|b|c|d|e|f|");
    assert_lines(LITERAL("a\n\nb\r\n\r\nc\r\rd\n"), "a||b||c||d|");
}

static void encodings_become_utf8(void **state)
{
    (void)state;
    const char *expected = "x\u00e9|\U0001F600|";
    assert_lines(LITERAL("\xef\xbb\xbfx\u00e9\n\U0001F600"), expected);
    assert_lines(LITERAL("\xff\xfex\0\xe9\0\r\0\n\0\x3d\xd8\0\xde"), expected);
    assert_lines(LITERAL("\xfe\xff\0x\0\xe9\0\n\xd8\x3d\xde\0"), expected);
    assert_lines(LITERAL("\xff\xfe\0\0x\0\0\0\xe9\0\0\0\n\0\0\0\0\xf6\1\0"), expected);
    assert_lines(LITERAL("x\0\n\0y\0"), "x|y|");
    assert_lines(LITERAL("\0x\0\n\0y"), "x|y|");
    assert_lines(LITERAL("caf\xe9 \xe2"), "caf\xe9 \xe2|");
}

static void typography_becomes_plain(void **state)
{
    (void)state;
    assert_lines(LITERAL("x\n\ufeffy\u200b \t\n\u201cz\u201d\u00a01\x1a"), "x|y|\"z\" 1|");
    assert_lines(LITERAL("1\u202f234"), "1\u00a0234|");
}

static void other_files_are_named_for_what_they_are(void **state)
{
    (void)state;
    assert_refused(LITERAL("one\ntwo\0\0"), "f:2: a zero byte");
    assert_refused(LITERAL("\xff\xfex\0y"), "cut short");
    assert_refused(LITERAL("\x1f\x8b\x08\0"), "gunzip");
    assert_refused(LITERAL("\x28\xb5\x2f\xfd"), "unzstd");
    assert_refused(LITERAL("BZh91AY&SY"), "bunzip2");
    assert_refused(LITERAL("PK\3\4"), "CSV");

    pim_lines *lines;
    pim_message why;
    assert_int_equal(pim_lines_open("tests", &lines, &why), PIM_ERROR_INPUT);
    assert_contains(why.text, "tests is a folder");
    assert_int_equal(pim_lines_open("no such file", &lines, &why), PIM_ERROR_INPUT);
    assert_contains(why.text, "no such file: cannot read it");
    assert_null(lines);
}

static void a_line_may_reach_the_limit_but_not_pass_it(void **state)
{
    (void)state;
    char *text = test_array(PIM_MAX_LINE_BYTES + 1, 1);
    memset(text, 'x', PIM_MAX_LINE_BYTES + 1);
    assert_int_equal(read_memory(text, PIM_MAX_LINE_BYTES, NULL, NULL), PIM_OK);
    assert_refused(text, PIM_MAX_LINE_BYTES + 1,
                   "f:1: the line is longer than the limit of 16 MiB");
    free(text);
}

static void wrapping_cuts_a_long_line_between_words(void **state)
{
    (void)state;
    size_t size_bytes = (PIM_MAX_LINE_BYTES / 7 + 1) * 7, letters = 0;
    char *text = test_array(size_bytes, 1), *line;
    for (size_t i = 0; i < size_bytes; i++)
        text[i] = " sample"[i % 7];
    pim_lines *lines;
    assert_int_equal(pim_lines_open_memory("f", text, size_bytes, &lines, NULL), PIM_OK);
    pim_lines_wrap(lines);
    while (pim_lines_next(lines, &line, NULL) == PIM_OK && line) {
        assert_int_equal(strlen(line) % 7, 0);
        assert_int_equal(pim_lines_number(lines), 1);
        letters += strlen(line);
    }
    assert_int_equal(letters, size_bytes);
    pim_lines_close(lines);
    free(text);
}

static void a_file_reads_as_memory_does_across_windows(void **state)
{
    (void)state;
    static const char *const pieces[] = {"word",   "\r\n",   "\r",     "\n",
                                         "\r\r\n", "\u00e9", "\u2028", "7"};
    size_t room_bytes = 40 * PIM_FILE_WINDOW_BYTES;
    char *text = test_array(room_bytes, 3), *end = text;
    char *from_memory = text + room_bytes, *from_file = from_memory + room_bytes;
    for (uint64_t seed = test_seed(); end + 8 < from_memory;)
        end = stpcpy(end, pieces[random_next(&seed) % COUNT_OF(pieces)]);
    FILE *stream = tmpfile();
    assert_non_null(stream);
    assert_true(fputs(text, stream) >= 0 && fflush(stream) == 0);
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", fileno(stream));

    pim_lines *lines;
    assert_int_equal(pim_lines_open(path, &lines, NULL), PIM_OK);
    assert_int_equal(drain(lines, from_file, NULL), PIM_OK);
    assert_int_equal(read_memory(text, strlen(text), from_memory, NULL), PIM_OK);
    assert_true(strlen(from_file) > room_bytes / 2 && strcmp(from_file, from_memory) == 0);
    fclose(stream);
    free(text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_ending_ends_a_line),
        cmocka_unit_test(encodings_become_utf8),
        cmocka_unit_test(typography_becomes_plain),
        cmocka_unit_test(other_files_are_named_for_what_they_are),
        cmocka_unit_test(a_line_may_reach_the_limit_but_not_pass_it),
        cmocka_unit_test(wrapping_cuts_a_long_line_between_words),
        cmocka_unit_test(a_file_reads_as_memory_does_across_windows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
