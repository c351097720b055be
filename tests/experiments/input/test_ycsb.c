#include "tests/support/test.h"

#include <stdlib.h>
#include <string.h>

#include "experiments/input/ycsb.h"

enum { REQUESTS = 200000 };

static pim_error parse(const char *text, ycsb_workload *workload, pim_message *why)
{
    pim_lines *lines;
    TRY(pim_lines_open_memory("f", text, strlen(text), &lines, why));
    pim_error error = ycsb_parse(lines, workload, why);
    pim_lines_close(lines);
    return error;
}

static void assert_refused(const char *text, const char *cause)
{
    ycsb_workload workload;
    pim_message why;
    assert_int_equal(parse(text, &workload, &why), PIM_ERROR_INPUT);
    assert_contains(why.text, cause);
}

/* The first REQUESTS operations. The caller frees them. */
static operation *requests(const char *text)
{
    ycsb_workload workload;
    source *from;
    size_t count;
    operation *ops = test_array(REQUESTS, sizeof *ops);
    assert_int_equal(parse(text, &workload, NULL), PIM_OK);
    workload.operation_count = REQUESTS;
    assert_int_equal(ycsb_open_requests(&workload, test_seed(), &from, NULL), PIM_OK);
    assert_int_equal(source_read(from, ops, REQUESTS, &count, NULL), PIM_OK);
    assert_int_equal(count, REQUESTS);
    source_close(from);
    return ops;
}

/* Within about six standard deviations. */
static void assert_share(size_t count, double share)
{
    double miss = (double)count - share * REQUESTS;
    assert_true(miss * miss <= 36 * REQUESTS * share * (1 - share));
}

static void properties_have_defaults_and_many_spellings(void **state)
{
    (void)state;
    ycsb_workload w = {0};
    assert_int_equal(
        parse("A title\r\n! note\r\n RecordCount : 1,000\r\n\"scanproportion\"=\"3\"\r\n"
              "fieldcount=10\r\nrequestdistribution Latest # why\r\n#operationcount=5",
              &w, NULL),
        PIM_OK);
    assert_true(w.record_count == 1000 && w.operation_count == 0 && !w.ordered);
    assert_true(w.weights[YCSB_READ] == 0.95 && w.weights[YCSB_UPDATE] == 0.05);
    assert_true(w.weights[YCSB_SCAN] == 3 && w.distribution == YCSB_LATEST);
    assert_true(w.min_scan_length == 1 && w.max_scan_length == 1000);
}

static void wrong_properties_are_refused(void **state)
{
    (void)state;
    assert_refused("\nreadproportion=0,5", "f:2: readproportion: '0,5' has a comma");
    assert_refused("readproportion=nan", "not a number");
    assert_refused("readproportion=", "not a number");
    assert_refused("recordcount=-1", "negative");
    assert_refused("hotspotopnfraction=1.5", "too large");
    assert_refused("requestdistribution=zipf", "uniform, zipfian, latest, hotspot");
    assert_refused("scanlengthdistribution=latest", "not one of: uniform, zipfian");
    assert_refused("readproprtion=1", "did you mean readproportion?");
    assert_refused("readproportion=0\nupdateproportion=0", "every proportion is 0");
    assert_refused("minscanlength=5\nmaxscanlength=4", "maxscanlength is 4");
    assert_refused("get 5\n", "not a YCSB workload file");
}

static void records_have_the_keys_that_ycsb_gives_them(void **state)
{
    (void)state;
    source *from;
    uint64_t keys[3];
    size_t count;
    assert_int_equal(ycsb_open_records(&(ycsb_workload){.record_count = 2}, &from, NULL), PIM_OK);
    assert_int_equal(source_read_pairs(from, keys, NULL, 3, &count, NULL), PIM_OK);
    assert_true(count == 2 && keys[0] == 6284781860667377211u && keys[1] == 8517097267634966620u);
    source_close(from);
}

static void proportions_are_weights(void **state)
{
    (void)state;
    operation *ops = requests("recordcount=50\ninsertorder=ordered\nreadproportion=0\n"
                              "updateproportion=2\nscanproportion=5\ninsertproportion=1\n"
                              "minscanlength=3\nmaxscanlength=4");
    size_t counts[OPERATION_KINDS] = {0}, longer = 0;
    for (const operation *op = ops; op < ops + REQUESTS; op++) {
        assert_true(op->kind == OP_INSERT ? op->key == 50 + counts[OP_INSERT] : op->key < 50);
        assert_true(op->kind != OP_SCAN_COUNT || op->value == 3 || op->value == 4);
        longer += op->kind == OP_SCAN_COUNT && op->value == 4;
        counts[op->kind]++;
    }
    assert_share(counts[OP_UPDATE], 2.0 / 8);
    assert_share(counts[OP_INSERT], 1.0 / 8);
    assert_share(longer, 2.5 / 8);
    assert_int_equal(counts[OP_GET], 0);
    free(ops);
}

static void a_read_modify_write_is_a_get_and_an_update(void **state)
{
    (void)state;
    operation *ops = requests(
        "recordcount=50\nreadproportion=0\nupdateproportion=0\nreadmodifywriteproportion=1");
    for (const operation *op = ops; op < ops + REQUESTS; op += 2)
        assert_true(op[0].kind == OP_GET && op[1].kind == OP_UPDATE && op[0].key == op[1].key);
    free(ops);
}

static size_t count_between(const char *text, uint64_t least, uint64_t most)
{
    operation *ops = requests(text);
    size_t count = 0;
    for (size_t i = 0; i < REQUESTS; i++)
        count += ops[i].key >= least && ops[i].key <= most;
    free(ops);
    return count;
}

#define MILLION_BY "recordcount=1000000\ninsertorder=ordered\nrequestdistribution="

static void each_distribution_has_its_skew(void **state)
{
    (void)state;
    /* The sums of i^-0.99 up to 10^10 and to 10^6 are 26.469 and 15.392. */
    uint64_t hottest = ycsb_hash(0) % 1000001;
    assert_share(count_between(MILLION_BY "zipfian", hottest, hottest), 1 / 26.469);
    assert_share(count_between(MILLION_BY "latest", 999999, 999999), 1 / 15.392);
    assert_share(count_between(MILLION_BY "hotspot", 0, 199999), 0.8);
    assert_share(count_between(MILLION_BY "uniform", 0, 199999), 0.2);
    assert_int_equal(count_between(MILLION_BY "sequential", 10, 19), 10);
}

static void sequential_requests_skip_no_key(void **state)
{
    (void)state;
    operation *ops = requests("recordcount=10\ninsertstart=3\ninsertorder=ordered\n"
                              "insertproportion=1\nrequestdistribution=sequential");
    for (size_t i = 0, chosen = 0; i < REQUESTS; i++)
        if (ops[i].kind != OP_INSERT)
            assert_int_equal(ops[i].key, 3 + chosen++ % 7);
    free(ops);
}

#define SLICE_BY "recordcount=1000\ninsertstart=200\ninsertcount=100\ninsertorder=ordered\n"

static void insertstart_and_insertcount_choose_the_records(void **state)
{
    (void)state;
    ycsb_workload w;
    source *from;
    uint64_t keys[101];
    size_t count;
    assert_int_equal(parse(SLICE_BY, &w, NULL), PIM_OK);
    assert_int_equal(ycsb_open_records(&w, &from, NULL), PIM_OK);
    assert_int_equal(source_read_pairs(from, keys, NULL, 101, &count, NULL), PIM_OK);
    assert_true(count == 100 && keys[0] == 200 && keys[99] == 299);
    source_close(from);
    assert_share(count_between(SLICE_BY, 200, 249), 0.5);
    assert_share(count_between(SLICE_BY "requestdistribution=hotspot", 200, 219), 0.8);
    /* YCSB's own range is one too long. */
    assert_int_equal(count_between(SLICE_BY "requestdistribution=zipfian", 200, 300), REQUESTS);
    assert_share(count_between(SLICE_BY "insertproportion=1", 1000, UINT64_MAX), 0.5);
    assert_refused("recordcount=10\ninsertstart=10", "must be below recordcount");
    assert_refused("recordcount=10\ninsertstart=4\ninsertcount=7", "at most their difference");
    assert_refused("insertcount=0", "insertcount is 0");
}

static void the_properties_of_forks_apply(void **state)
{
    (void)state;
    /* The sums of 1 / i and of 1 / i^2 up to 10^10 are 23.603 and 1.6449. */
    uint64_t hottest = ycsb_hash(0) % 1000001;
    assert_share(count_between(MILLION_BY "zipfian\nzipfian_const=1", hottest, hottest),
                 1 / 23.603);
    assert_share(count_between(MILLION_BY "zipfian\nzipfian_const=2", hottest, hottest),
                 1 / 1.6449);
    operation *ops = requests("recordcount=50\ninsertorder=ordered\ndeleteproportion=3");
    size_t deletes = 0;
    for (size_t i = 0; i < REQUESTS; i++)
        deletes += ops[i].kind == OP_DELETE && ops[i].key < 50;
    assert_share(deletes, 0.75);
    free(ops);
}

static void only_what_could_change_the_workload_is_remarked_on(void **state)
{
    (void)state;
    ycsb_workload w;
    parse("workload=site.ycsb.workloads.CoreWorkload\nfieldlength=9\nreadallfields=true\n"
          "threadcount=4\ntable=t\nrocksdb.dir=/x\n\n# target=5",
          &w, NULL);
    assert_string_equal(w.remark.text, "");
    parse("recordcount=5\nworkload=TimeSeries\nzipfian.theta=2\nzipfianconst=2\nzipfian_const=2",
          &w, NULL);
    assert_contains(w.remark.text,
                    "workload (line 2), zipfian.theta (line 3), zipfianconst (line 4)");
    assert_contains(w.remark.text, "only to requestdistribution=zipfian");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(properties_have_defaults_and_many_spellings),
        cmocka_unit_test(wrong_properties_are_refused),
        cmocka_unit_test(records_have_the_keys_that_ycsb_gives_them),
        cmocka_unit_test(proportions_are_weights),
        cmocka_unit_test(a_read_modify_write_is_a_get_and_an_update),
        cmocka_unit_test(each_distribution_has_its_skew),
        cmocka_unit_test(sequential_requests_skip_no_key),
        cmocka_unit_test(insertstart_and_insertcount_choose_the_records),
        cmocka_unit_test(the_properties_of_forks_apply),
        cmocka_unit_test(only_what_could_change_the_workload_is_remarked_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
