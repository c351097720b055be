#include "tests/experiments/input/reading.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DOCUMENT_BITS = 23, HASH_BITS = 15 };

static reading drain(source *from)
{
    reading r = {0};
    r.error = source_read(from, r.ops, COUNT_OF(r.ops), &r.count, &r.why);
    source_close(from);
    return r;
}

static reading words(const char *text)
{
    pim_file *file;
    source *from;
    assert_int_equal(pim_file_open_memory("f", text, strlen(text), &file, NULL), PIM_OK);
    assert_int_equal(corpus_open_file(file, &from, NULL), PIM_OK);
    return drain(from);
}

/* `expected` has a digit for each word. */
static void assert_documents(reading r, const char *expected)
{
    assert_int_equal(r.error, PIM_OK);
    assert_int_equal(r.count, strlen(expected));
    for (size_t i = 0; i < r.count; i++)
        assert_int_equal(r.ops[i].key % (1 << DOCUMENT_BITS), expected[i] - '0');
}

static void a_key_is_five_letters_a_hash_and_a_document(void **state)
{
    (void)state;
    reading r = words("Abz, abz! zzzzzy 42 zzzzzx");
    assert_documents(r, "0000");
    assert_int_equal(r.ops[0].key >> (DOCUMENT_BITS + HASH_BITS), 1 << 20 | 2 << 15 | 26 << 10);
    assert_int_equal(r.ops[0].key, r.ops[1].key);
    assert_int_equal(r.ops[2].key >> (DOCUMENT_BITS + HASH_BITS), 26 * 0x108421);
    assert_int_equal(r.ops[3].key >> (DOCUMENT_BITS + HASH_BITS), 26 * 0x108421);
    assert_int_not_equal(r.ops[2].key, r.ops[3].key);
}

static void a_document_is_a_doc_element_or_a_paragraph(void **state)
{
    (void)state;
    assert_documents(
        words("<doc id=\"9\" title=\"A & B\">\nA\n\nb < c\n</doc>\n<doc id=\"4\">\nd\n</doc>"),
        "0001");
    assert_documents(words("a\r\nb\r\n \r\n\r\n---\r\n\r\nc d"), "0011");
}

static void files_follow_each_other_and_dictionaries_are_unpacked(void **state)
{
    (void)state;
    test_path folder = test_temporary_path();
    assert_true(mkdtemp(folder.text) && chdir(folder.text) == 0);
    assert_int_equal(
        system("echo a b >plain && gzip <plain >packed.dz && head -c 20 packed.dz >cut.dz"), 0);
    const char *paths[] = {"plain", "packed.dz", "cut.dz", "missing"};
    source *from;
    pim_message why;
    assert_int_equal(source_open_corpus(paths, 2, &from, NULL), PIM_OK);
    assert_documents(drain(from), "0011");
    assert_int_equal(source_open_corpus(paths, 3, &from, NULL), PIM_OK);
    assert_fails(drain(from), "cut.dz: gzip cannot unpack it");
    assert_int_equal(source_open_corpus(paths, 4, &from, &why), PIM_ERROR_INPUT);
    assert_contains(why.text, "missing");
    for (size_t i = 0; i < 3; i++)
        unlink(paths[i]);
    rmdir(folder.text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_key_is_five_letters_a_hash_and_a_document),
        cmocka_unit_test(a_document_is_a_doc_element_or_a_paragraph),
        cmocka_unit_test(files_follow_each_other_and_dictionaries_are_unpacked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
