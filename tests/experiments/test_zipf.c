/* Zipf's law over single keys, against its formula. */
#include "tests/support/test.h"

#include <math.h>
#include <stdlib.h>

#include "experiments/workload/generator.h"
#include "experiments/workload/zipf.h"

enum { DRAWS = 200000 };

static uint64_t seed;

static double weight_up_to(uint64_t rank, double alpha)
{
    double sum = 0;
    for (uint64_t k = 1; k <= rank; k++)
        sum += pow((double)k, -alpha);
    return sum;
}

/* Within six standard deviations, and two draws. */
static void assert_share(size_t count, double share)
{
    assert_true(fabs((double)count - share * DRAWS) <= 6 * sqrt(DRAWS * share * (1 - share)) + 2);
}

static void every_rank_has_its_frequency(void **state)
{
    (void)state;
    const double alphas[] = {0, 0.3, 0.99, 1 - 1e-12, 1, 1.000001, 1.5, 4, 100};
    const uint64_t sizes[] = {1, 2, 50};
    for (size_t i = 0; i < COUNT_OF(alphas) * COUNT_OF(sizes); i++) {
        zipf_law law = zipf_law_of(sizes[i % COUNT_OF(sizes)], alphas[i / COUNT_OF(sizes)]);
        size_t counts[50] = {0};
        uint64_t random = seed + i;
        for (size_t draw = 0; draw < DRAWS; draw++) {
            uint64_t rank = zipf_draw(&law, &random);
            assert_true(rank < law.items);
            counts[rank]++;
        }
        for (uint64_t k = 1; k <= law.items; k++)
            assert_share(counts[k - 1],
                         pow((double)k, -law.alpha) / weight_up_to(law.items, law.alpha));
    }
}

/* At alpha 1/2, the weight up to a large rank is twice its root. */
static void the_tail_of_very_many_keys_has_its_weight(void **state)
{
    (void)state;
    zipf_law law = zipf_law_of(100000000000, 0.5);
    size_t count = 0;
    uint64_t random = seed;
    for (size_t draw = 0; draw < DRAWS; draw++)
        count += zipf_draw(&law, &random) < law.items / 100;
    assert_share(count, 0.1);
}

static int descending(const void *a, const void *b)
{
    return (*(const size_t *)a < *(const size_t *)b) - (*(const size_t *)a > *(const size_t *)b);
}

static void the_hot_keys_stay_hot_from_batch_to_batch(void **state)
{
    (void)state;
    enum { KEYS = 1000, BATCHES = 10 };
    for (operation_kind kind = 0; kind <= OP_SCAN_COUNT; kind++) {
        key_set set = key_set_generated(KEYS, seed);
        generator *g;
        op_batch ops = {0};
        size_t counts[KEYS + 1] = {0};
        assert_int_equal(generator_open(&set, 8, &g, NULL), PIM_OK);
        for (int i = 0; i < BATCHES; i++) {
            demand d = {.kind = kind, .count = DRAWS / BATCHES, .scan_length = 1, .key_alpha = 1.2};
            assert_int_equal(generator_draw(g, &d, &ops, NULL), PIM_OK);
            for (size_t j = 0; j < ops.count; j++) {
                uint64_t rank = key_set_rank(&set, ops.keys[j]);
                bool is_present = rank < KEYS && key_set_key(&set, rank) == ops.keys[j];
                assert_int_equal(is_present, kind != OP_INSERT);
                counts[rank]++;
            }
        }
        qsort(counts, COUNT_OF(counts), sizeof *counts, descending);
        for (int k = 1; k <= 10; k++)
            assert_share(counts[k - 1], pow(k, -1.2) / weight_up_to(KEYS, 1.2));
        op_batch_free(&ops);
        generator_close(g);
    }
}

int main(void)
{
    seed = test_seed();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_rank_has_its_frequency),
        cmocka_unit_test(the_tail_of_very_many_keys_has_its_weight),
        cmocka_unit_test(the_hot_keys_stay_hot_from_batch_to_batch),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
