/* Reads a file that is held in memory. */
#ifndef TESTS_EXPERIMENTS_INPUT_READING_H
#define TESTS_EXPERIMENTS_INPUT_READING_H

#include "tests/support/test.h"

#include "experiments/input/reader.h"

typedef struct reading {
    pim_error error;
    pim_message why, remark;
    size_t count;
    operation ops[64];
} reading;

static inline reading read_bytes(const char *name, const void *data, size_t size_bytes,
                                 bool as_keys, uint64_t most)
{
    reading r = {0};
    pim_file *file;
    source *from;
    assert_int_equal(pim_file_open_memory(name, data, size_bytes, &file, NULL), PIM_OK);
    r.error = source_open_file(file, as_keys, most, &from, &r.why);
    if (r.error == PIM_OK)
        r.error = source_read(from, r.ops, COUNT_OF(r.ops), &r.count, &r.why);
    if (from)
        r.remark = from->remark;
    source_close(from);
    return r;
}

static inline void assert_gives(reading r, const operation *expected, size_t count)
{
    assert_string_equal(r.why.text, "");
    assert_int_equal(r.count, count);
    for (size_t i = 0; i < count; i++) {
        assert_int_equal(r.ops[i].kind, expected[i].kind);
        assert_int_equal(r.ops[i].key, expected[i].key);
        assert_int_equal(r.ops[i].value, expected[i].value);
    }
}

static inline void assert_fails(reading r, const char *cause)
{
    assert_contains(r.why.text, cause);
    assert_int_equal(r.error, PIM_ERROR_INPUT);
}

#endif
