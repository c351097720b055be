/* The files here are arrays of words, so these tests assume a little-endian host. */
#include "tests/experiments/input/reading.h"

#include <stdlib.h>
#include <unistd.h>

#include "experiments/input/writer.h"

#define MIDDLE ((uint64_t)1 << 63) /* the authors' key 0 */
#define JUNK 0xdeadbeef00000000u

static const operation six_kinds[] = {{OP_GET, MIDDLE - 1, 0},    {OP_UPDATE, MIDDLE, 5},
                                      {OP_PREDECESSOR, 0, 0},     {OP_SCAN, MIDDLE - 2, MIDDLE + 2},
                                      {OP_INSERT, UINT64_MAX, 7}, {OP_DELETE, MIDDLE + 1, 0}};

static const uint64_t file_2022[][3] = {
    {UINT64_MAX, JUNK, JUNK | 1},  {0, 5, 2},          {MIDDLE, JUNK, 3},
    {UINT64_MAX - 1, 2, JUNK | 4}, {MIDDLE - 1, 7, 5}, {1, JUNK, 6}};

static const struct {
    uint64_t count, record_bytes, records[6][3];
} file_2024 = {6,
               24,
               {{JUNK | 1, UINT64_MAX, JUNK},
                {2, 0, 5},
                {3, MIDDLE, JUNK},
                {6, UINT64_MAX - 1, 2},
                {4, MIDDLE - 1, 7},
                {5, 1, JUNK}}};

static reading operations(const void *data, size_t size_bytes)
{
    return read_bytes("f", data, size_bytes, false, SOURCE_ALL);
}

static void both_of_the_authors_formats_keep_the_order_of_keys(void **state)
{
    (void)state;
    assert_gives(operations(file_2022, sizeof file_2022), six_kinds, 6);
    assert_gives(operations(&file_2024, sizeof file_2024), six_kinds, 6);
    const operation keys[] = {{OP_INSERT, MIDDLE - 1, 0}, {OP_INSERT, MIDDLE, 5}};
    assert_gives(read_bytes("f", file_2022, sizeof file_2022, true, 2), keys, 2);
}

static void every_truncation_that_can_be_seen_is_refused(void **state)
{
    (void)state;
    for (size_t size_bytes = 2; size_bytes < sizeof file_2024; size_bytes++)
        assert_fails(operations(&file_2024, size_bytes), size_bytes < 16 ? "f" : "truncated");
    for (size_t size_bytes = 20; size_bytes < sizeof file_2022; size_bytes++)
        if (size_bytes % 24 != 0)
            assert_fails(operations(file_2022, size_bytes), "truncated");
}

static void wrong_records_are_refused(void **state)
{
    (void)state;
    const uint64_t bad_type[] = {1, 2, 3, 1, 2, 7}, few[] = {0, 24, 1, 2, 3}, other[] = {9, 9, 9};
    assert_fails(operations(bad_type, sizeof bad_type), "f: record 2 has type 7");
    assert_fails(operations(few, sizeof few), "counts 0 records");
    assert_fails(operations(other, sizeof other), "f is neither text nor");
    assert_fails(operations("\x1f\x8b\x08\0\0\0", 6), "gunzip");
}

static void a_pipe_is_checked_at_its_end(void **state)
{
    (void)state;
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    assert_int_equal(write(ends[1], &file_2024, 64), 64);
    close(ends[1]);
    pim_file *file;
    source *from;
    reading r;
    assert_int_equal(pim_file_open_descriptor("f", ends[0], &file, NULL), PIM_OK);
    assert_int_equal(source_open_file(file, false, SOURCE_ALL, &from, NULL), PIM_OK);
    r.error = source_read(from, r.ops, 6, &r.count, &r.why);
    assert_fails(r, "truncated after record 2");
    source_close(from);
}

static void what_is_written_reads_back(void **state)
{
    (void)state;
    for (writer_format format = WRITER_TEXT; format <= WRITER_AUTHORS_2022; format++) {
        char *bytes;
        size_t size_bytes;
        FILE *out = open_memstream(&bytes, &size_bytes);
        for (size_t i = 0; i < COUNT_OF(six_kinds); i++) {
            operation op = six_kinds[i];
            op_batch one = {op.kind, 1, 1, &op.key, &op.value};
            assert_int_equal(writer_put(out, format, &one, NULL), PIM_OK);
            one.kind = OP_SCAN_COUNT;
            assert_int_equal(writer_put(out, WRITER_AUTHORS_2022, &one, NULL), PIM_ERROR_ARGUMENT);
        }
        fclose(out);
        assert_gives(operations(bytes, size_bytes), six_kinds, 6);
        free(bytes);
    }
}

static void sosd_keys_have_their_positions_as_values(void **state)
{
    (void)state;
    const uint64_t wide[] = {3, 4, 4, 90}, empty = 0;
    const uint32_t narrow[] = {3, 0, 4, 4, 90};
    const operation expected[] = {{OP_INSERT, 4, 0}, {OP_INSERT, 4, 1}, {OP_INSERT, 90, 2}};
    assert_gives(read_bytes("f_uint64", wide, sizeof wide, true, SOURCE_ALL), expected, 3);
    assert_gives(read_bytes("f_uint32", narrow, sizeof narrow, true, 4), expected, 3);
    assert_gives(read_bytes("f_uint32", &empty, sizeof empty, true, 4), NULL, 0);
}

static void wrong_sosd_files_are_refused(void **state)
{
    (void)state;
    const uint64_t good[] = {2, 8, 9}, descending[] = {2, 9, 8},
                   wraps[] = {((uint64_t)1 << 61) + 1, 5};
    assert_fails(read_bytes("f_uint64", good, 23, true, 9), "counts 2 keys of 8 bytes");
    assert_fails(read_bytes("f_uint64", good, 7, true, 9), "truncated");
    assert_fails(read_bytes("f_uint32", good, 24, true, 9), "wrong width");
    assert_fails(read_bytes("f.bin", good, 24, true, 9), "ends in _uint32 or _uint64");
    assert_fails(read_bytes("f_uint64", descending, 24, true, 9), "key 2 is less");
    assert_fails(read_bytes("f_uint64", wraps, 16, true, 9), "truncated");
    assert_fails(read_bytes("f_uint64", "\x28\xb5\x2f\xfd....", 8, true, 9), "unzstd");
}

/* The count's bytes are gzip's signature. */
static void a_sample_of_sosd_is_even(void **state)
{
    (void)state;
    enum { KEYS = 0x088b1f };
    FILE *out = tmpfile();
    assert_non_null(out);
    for (uint64_t i = 0; i <= KEYS; i++)
        fwrite(&(uint64_t){i == 0 ? KEYS : 3 * (i - 1)}, 8, 1, out);
    for (size_t most = 7; most < KEYS; most *= 30) {
        pim_file *file;
        source *from;
        size_t count;
        uint64_t *keys = test_array(2 * (most + 1), sizeof *keys), *values = keys + most + 1;
        assert_true(fflush(out) == 0 && lseek(fileno(out), 0, SEEK_SET) == 0);
        assert_int_equal(pim_file_open_descriptor("f_uint64", dup(fileno(out)), &file, NULL),
                         PIM_OK);
        assert_int_equal(source_open_file(file, true, most, &from, NULL), PIM_OK);
        assert_int_equal(source_length(from), most);
        assert_int_equal(source_read_pairs(from, keys, values, most + 1, &count, NULL), PIM_OK);
        assert_int_equal(count, most);
        for (size_t i = 0; i < count; i++)
            assert_true(values[i] == i * KEYS / most && keys[i] == 3 * values[i]);
        source_close(from);
        free(keys);
    }
    fclose(out);
}

static void sosd_lookups_are_gets(void **state)
{
    (void)state;
    const uint64_t file[] = {2, JUNK | 9, UINT64_MAX, 4, 0};
    const char *narrow = "of_uint64/a_uint32_equality_lookups_2", *wide = "a_uint64_lookups";
    assert_gives(read_bytes(narrow, file, sizeof file, false, SOURCE_ALL),
                 (const operation[]){{OP_GET, 9, 0}, {OP_GET, 4, 0}}, 2);
    assert_gives(read_bytes(wide, file, sizeof file, true, SOURCE_ALL),
                 (const operation[]){{OP_INSERT, JUNK | 9, 0}, {OP_INSERT, 4, 1}}, 2);
    assert_fails(read_bytes(wide, file, sizeof file - 16, false, SOURCE_ALL), "counts 2 lookups");
    assert_fails(read_bytes("of_uint64/lookups", file, sizeof file, false, SOURCE_ALL),
                 "holds _uint32");
    assert_gives(read_bytes(wide, "get 4\n", 6, false, SOURCE_ALL), &(operation){OP_GET, 4, 0}, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_of_the_authors_formats_keep_the_order_of_keys),
        cmocka_unit_test(every_truncation_that_can_be_seen_is_refused),
        cmocka_unit_test(wrong_records_are_refused),
        cmocka_unit_test(a_pipe_is_checked_at_its_end),
        cmocka_unit_test(what_is_written_reads_back),
        cmocka_unit_test(sosd_keys_have_their_positions_as_values),
        cmocka_unit_test(wrong_sosd_files_are_refused),
        cmocka_unit_test(a_sample_of_sosd_is_even),
        cmocka_unit_test(sosd_lookups_are_gets),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
