#include "tests/experiments/input/reading.h"

#include <string.h>

static reading keys(const char *text)
{
    return read_bytes("f", text, strlen(text), true, SOURCE_ALL);
}

static reading operations(const char *text)
{
    return read_bytes("f", text, strlen(text), false, SOURCE_ALL);
}

static void pairs_read_the_same_however_they_are_saved(void **state)
{
    (void)state;
    static const char *const files[] = {
        "7 100\n4096 5\n",
        "\ufeff7,100\r\n4096,5\r\n,\r\n",
        "Primary key export\n\n2024-03-01\nKEY;VALUE\n7;100;\n\n4096;5",
        "sep=,\n\"7\",\"100\"\n'4,096', '5'\n",
        "# two pairs\n  0x7\t0X64 # hex\n\t+04096\t5.0\n",
        "=\"7\"\t'100\n4_096\t5\n",
        "value,key\n100,7\n5,4096\n",
        ",key,value\n0,7,100\n1,4096,5\n",
        "full name,key,note,value\nA #1,7,\"x, \"\"y\"\"\",100\nB,4096,,5\n",
        " key  | value\n------+------\n    7 |   100\n 4096 |     5\n(2 rows)\n",
        "| id | amount |\n|---|---|\n| 7 | 100 |\n| 4096 | 5 |\n",
        "key,value\n7,100\nkey,value\n4096,5\n",
        "```csv\nkey,payload\n(id),(bytes)\n7,1.000000e+02\n4.096E+03,5\n```\n",
        "insert 7 100\nupdate 4096 5\n",
    };
    const operation expected[] = {{OP_INSERT, 7, 100}, {OP_INSERT, 4096, 5}};
    for (size_t i = 0; i < COUNT_OF(files); i++)
        assert_gives(keys(files[i]), expected, 2);
}

static void a_key_without_a_value_gets_its_position(void **state)
{
    (void)state;
    const operation expected[] = {{OP_INSERT, UINT64_MAX, 0}, {OP_INSERT, 0, 1}, {OP_INSERT, 0, 2}};
    assert_gives(keys("2024 user ids\nid\n18446744073709551615\n0\n0\n"), expected, 3);
    assert_gives(keys("id,key\n1,0xFFFFFFFFFFFFFFFF\n2,0\n3,0\n"), expected, 3);
    assert_gives(keys("key,note\n0xffffffffffffffff,a b\n0,2\n0,\n"), expected, 3);
    assert_gives(keys("# nothing\n\n"), NULL, 0);
}

static void inexact_keys_name_the_line_and_the_cause(void **state)
{
    (void)state;
    assert_fails(keys("1\n1.23457E+18\n"), "f:2: '1.23457E+18' is in scientific notation");
    assert_fails(keys("18446744073709551616"), "f:1: '18446744073709551616' does not fit 64 bits");
    assert_fails(keys("0x10000000000000000"), "does not fit");
    assert_fails(keys("key\n-5\n"), "f:2: '-5' is negative");
    assert_fails(keys("1.7e+02"), "loses digits");
    assert_fails(keys("1,2\n3,#N/A\n"), "f:2: '#N/A'");
    assert_fails(keys("1.5"), "is a fraction");
    assert_fails(keys("1.000"), "could be a fraction or have grouped digits");
    assert_fails(keys("9007199254740992.0"), "loses digits");
    assert_fails(keys("1\u00a0234"), "one number or two");
    assert_fails(keys("0x"), "not a whole number");
}

static void a_comma_is_a_separator_only_on_evidence(void **state)
{
    (void)state;
    assert_fails(keys("999\n1,234\n5,678\n"), "f:2: '1,234' could be one number or two");
    assert_fails(keys("key\n1,234\n"), "f:2: '1,234' could be one number or two");
    assert_fails(keys("1,234,567\n"), "if this is one number");
    const operation pair = {OP_INSERT, 1, 234};
    assert_gives(keys("key,value\n1,234\n"), &pair, 1);
    assert_gives(keys("id,amount\n1,234\n"), &pair, 1);
    assert_gives(keys("1, 234\n"), &pair, 1);
    assert_gives(read_bytes("f", "1,234\n2,345\n3,4", 15, true, 1), &pair, 1);
    assert_fails(read_bytes("f", "1,234\n2,345\n3", 13, true, 1), "f:1: '1,234' could be");
}

static void no_row_of_keys_is_dropped_in_silence(void **state)
{
    (void)state;
    assert_fails(keys("12x4\n5\n"), "f:1: '12x4' is not a whole number");
    assert_fails(keys("x12,4\n5,6\n"), "f:1: 'x12'");
    assert_fails(keys("key\nNULL\n5\n"), "f:2: 'NULL'");
    assert_fails(keys("1\nTotal\n"), "f:2: 'Total'");
    assert_fails(keys("1,2\n,3\n"), "f:2: the row starts in column 2");
    assert_fails(keys("1\t2\n\t3\n"), "f:2: the row starts in column 2");
    assert_fails(keys("value,key\n3,\n"), "f:2: the column of keys is empty");
    assert_fails(keys("1 2 3\n"), "f:1: 3 fields");
    assert_fails(keys("\napple\npear\n"), "f:2: neither this line nor any after it holds a key");
}

static void operations_read_the_same_however_they_are_saved(void **state)
{
    (void)state;
    static const char *const files[] = {
        "insert 1 234\nget 1\nscan-count 0 9\n",
        "Scan test of 2024\ninsert 1 234\nget 1\nscan-count 0 9\n",
        "Insert test for March\nop,key,value\nINSERT,1,234\nGet,0x1,\nScan-Count;0;9;;\n",
        "\"insert 1 234\"\n\"# a note, quoted\"\n\"get 1\"\n\"scan-count 0 9\"\n",
        "value\tkey\top\n234\t1\tinsert\n\t1\tget\n9\t0\tscan-count\n",
        ",type,key,argument\n0,insert,1,234\n1,get,1,\n2,scan-count,0,9\n",
    };
    const operation expected[] = {{OP_INSERT, 1, 234}, {OP_GET, 1, 0}, {OP_SCAN_COUNT, 0, 9}};
    for (size_t i = 0; i < COUNT_OF(files); i++)
        assert_gives(operations(files[i]), expected, 3);
}

static void no_operation_is_dropped_in_silence(void **state)
{
    (void)state;
    assert_fails(operations("insret 1 2\nget 1\n"), "f:1: 'insret' is not an operation: choose");
    assert_fails(operations("get 1\nhello\n"), "f:2: 'hello' is not an operation");
    assert_fails(operations("op,key,value\nx y,1,2\nget,1\n"), "f:2: 'x' is not an operation");
    assert_fails(operations("op,key,value\ninsert\tit now,1,2\nget,1\n"), "f:2: expected 'insert");
    assert_fails(operations("insert it 1 2\nget 1\n"), "f:1: expected 'insert KEY VALUE'");
    assert_fails(operations("17\n"), "f:1: '17' is not an operation");
    assert_fails(operations("get x\nget 1\n"), "f:1: 'x' is not a whole number");
    assert_fails(operations("get\nget 1\n"), "f:1: expected 'get KEY'");
    assert_fails(operations("insert 1\n"), "f:1: expected 'insert KEY VALUE'");
    assert_fails(operations("get 1,234\n"), "a comma splits fields");
    assert_fails(operations("scan 1 2 3\n"), "expected 'scan LEFT RIGHT'");
}

static void a_trace_gives_its_leading_fields(void **state)
{
    (void)state;
    const char *trace = "***************** properties *****************\n"
                        "\"recordcount\"=\"1000\"\n"
                        "READ usertable user5 [ <all fields>]\n"
                        "UPDATE usertable user6 [ field1=\"#' READ t user1 ]\n"
                        "2024-03-01 10:00:00:000 10 sec: 2 operations\n"
                        "SCAN usertable user7 70 [ <all fields>]\n"
                        "INSERT t user8 [ field0=x ]\n"
                        "DELETE usertable user9\n"
                        "[READ], Return=OK, 1\n";
    const operation expected[] = {{OP_GET, 5, 0},
                                  {OP_UPDATE, 6, 1},
                                  {OP_SCAN_COUNT, 7, 70},
                                  {OP_INSERT, 8, 3},
                                  {OP_DELETE, 9, 0}};
    assert_gives(operations(trace), expected, 5);
    assert_fails(operations("READ t user1\nREAD t\n"), "f:2: expected READ");
    assert_fails(operations("READ t user1\nRAED t user2\n"), "f:2: expected READ");
    assert_fails(operations("SCAN t user1 [ ]\n"), "f:1: the count '['");
}

static void a_space_is_a_separator_unless_the_file_has_one_column(void **state)
{
    (void)state;
    assert_fails(keys("key\n1 000\n2 500\n"), "f:2: '1 000' could be one number or two");
    assert_fails(keys("key\n1234 5678\n"), "the header names one column");
    assert_fails(keys("key\n1,5\n"), "the header names one column");
    assert_fails(keys("id\n1 234\n"), "f:2: '1 234' could be");
    assert_fails(keys("999\n1 234\n"), "f:2: '1 234' could be");
    assert_fails(keys("1 234\n2 050\n"), "f:1: '1 234' could be");
    assert_fails(keys("key;value\n5;6\n1 234;\n"), "f:3: '1 234' could be");
    assert_fails(keys("1 234 567\n"), "if this is one number");
    const operation pairs[] = {{OP_INSERT, 1, 234}, {OP_INSERT, 7, 10}};
    assert_gives(keys("1 234\n"), pairs, 1);
    assert_contains(keys("1 234\n").remark.text, "could be one number");
    assert_gives(keys("id\n1 234\n7 10\n"), pairs, 2);
    assert_string_equal(keys("1 234\n7 10\n").remark.text, "");
    assert_string_equal(keys("key value\n1 234\n").remark.text, "");
    assert_gives(keys("key\n\"1 000\"\n"), &(operation){OP_INSERT, 1000, 0}, 1);
}

static void what_is_skipped_above_the_data_is_quoted_or_refused(void **state)
{
    (void)state;
    assert_fails(keys("deadbeef\n00001234\n"), "f:1: 'deadbeef' is not a whole number in decimal");
    assert_fails(keys("FF00 ab12\n5 6\n"), "write 0x");
    assert_fails(keys("O123\n5\n"), "f:1: 'O123'");
    assert_fails(keys("\u20ac100 7\n5 6\n"), "f:1: '\u20ac100'");
    assert_fails(operations("ff00ab12\nget 1\n"), "f:1: 'ff00ab12' is not an operation");
    assert_string_equal(keys("added\n\nff\n5\n").remark.text,
                        "skipped 2 lines above the data as titles: line 1 'added', line 3 'ff'");
    assert_contains(keys("a\nb\nc\nd\ne\n5\n").remark.text, "line 3 'c' and 2 more");
    assert_contains(operations("gte one\nget 1\n").remark.text, "line 1 'gte one'");
    assert_contains(operations("RAED t user1\nREAD t user2\n").remark.text, "'RAED t user1'");
    assert_string_equal(keys("# a note\nkey,value\n---\n5,6\n").remark.text, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pairs_read_the_same_however_they_are_saved),
        cmocka_unit_test(a_key_without_a_value_gets_its_position),
        cmocka_unit_test(inexact_keys_name_the_line_and_the_cause),
        cmocka_unit_test(a_comma_is_a_separator_only_on_evidence),
        cmocka_unit_test(no_row_of_keys_is_dropped_in_silence),
        cmocka_unit_test(operations_read_the_same_however_they_are_saved),
        cmocka_unit_test(no_operation_is_dropped_in_silence),
        cmocka_unit_test(a_trace_gives_its_leading_fields),
        cmocka_unit_test(a_space_is_a_separator_unless_the_file_has_one_column),
        cmocka_unit_test(what_is_skipped_above_the_data_is_quoted_or_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
