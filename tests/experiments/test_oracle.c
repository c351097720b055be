/* --verify must be able to fail: the oracle accepts right answers and names wrong ones. */
#include "tests/support/test.h"

#include "experiments/measure/oracle.h"

#define UNIVERSE 5000 /* several pages */

static pim_error follow(oracle *o, operation one, pimtree_answer answer, pimtree_scans scans,
                        pim_message *why)
{
    op_batch ops = {one.kind, 1, 1, &one.key, &one.value};
    return oracle_follow(o, &ops, &answer, &scans, why);
}

static void change(oracle *o, operation one)
{
    assert_int_equal(follow(o, one, (pimtree_answer){0}, (pimtree_scans){0}, NULL), PIM_OK);
}

static void check_point(oracle *o, operation query, pimtree_answer right)
{
    pimtree_answer wrong = {right.key, right.value + 1, true};
    assert_int_equal(follow(o, query, right, (pimtree_scans){0}, NULL), PIM_OK);
    assert_int_equal(follow(o, query, wrong, (pimtree_scans){0}, NULL), PIM_ERROR_CORRUPT);
}

static void it_agrees_with_a_plain_array(void **state)
{
    (void)state;
    static pimtree_answer held[UNIVERSE];
    uint64_t random = test_seed();
    oracle *o;
    assert_int_equal(oracle_open(&o, NULL), PIM_OK);
    for (uint64_t step = 0; step < 60000; step++) {
        uint64_t key = random_next(&random) % UNIVERSE;
        operation_kind kind = step % 5 == 0 ? OP_UPDATE : step < 15000 ? OP_INSERT : OP_DELETE;
        change(o, (operation){kind, key, step});
        if (kind == OP_DELETE)
            held[key] = (pimtree_answer){0};
        else if (kind == OP_INSERT || held[key].found)
            held[key] = (pimtree_answer){key, step, true};

        uint64_t query = random_next(&random) % UNIVERSE, below = query;
        while (below > 0 && !held[below].found)
            below--;
        check_point(o, (operation){OP_GET, query, 0}, held[query]);
        check_point(o, (operation){OP_PREDECESSOR, query, 0}, held[below]);
    }
    oracle_close(o);
}

static void a_mismatch_names_the_operation_and_both_answers(void **state)
{
    (void)state;
    pimtree_pair pairs[] = {{10, 1}, {20, 2}, {30, 3}};
    oracle *o;
    assert_int_equal(oracle_open(&o, NULL), PIM_OK);
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        change(o, (operation){OP_INSERT, pairs[i].key, pairs[i].value});
    pim_message why;
    pimtree_answer none = {0};
    follow(o, (operation){OP_PREDECESSOR, 25, 0}, none, (pimtree_scans){0}, &why);
    assert_contains(why.text, "predecessor 25: the index gave none, the oracle 20 2");

    pimtree_span span = {0, 2};
    pimtree_scans two = {.pairs = pairs, .spans = &span};
    assert_int_equal(follow(o, (operation){OP_SCAN, 5, 20}, none, two, &why), PIM_OK);
    assert_int_equal(follow(o, (operation){OP_SCAN_COUNT, 5, 2}, none, two, &why), PIM_OK);
    follow(o, (operation){OP_SCAN, 5, 30}, none, two, &why);
    assert_contains(why.text, "scan 5 30, at pair 3: the index gave none, the oracle 30 3");
    follow(o, (operation){OP_SCAN_COUNT, 5, 1}, none, two, &why);
    assert_contains(why.text, "scan-count 5 1, at pair 2: the index gave 20 2, the oracle none");
    oracle_close(o);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_agrees_with_a_plain_array),
        cmocka_unit_test(a_mismatch_names_the_operation_and_both_answers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
