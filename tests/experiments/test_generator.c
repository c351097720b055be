/* The generated workload against its definition. */
#include "tests/support/test.h"

#include "experiments/workload/generator.h"
#include "experiments/workload/pairs.h"
#include "experiments/workload/schedule.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>

#define KEYS 100000
#define PARTS 64
#define BATCH 20000

typedef struct fixture {
    key_set set;
    generator *g;
    op_batch ops;
} fixture;

static fixture fixture_of(key_set set, uint32_t parts)
{
    fixture f = {.set = set};
    assert_int_equal(generator_open(&f.set, parts, &f.g, NULL), PIM_OK);
    return f;
}

static void fixture_free(fixture *f)
{
    generator_close(f->g);
    op_batch_free(&f->ops);
}

static void draw(fixture *f, operation_kind kind, double alpha, adversary_kind adversary)
{
    demand d = {kind, BATCH, alpha, adversary, 100, 0, false};
    assert_int_equal(generator_draw(f->g, &d, &f->ops, NULL), PIM_OK);
    assert_int_equal(f->ops.count, BATCH);
}

static bool is_present(const key_set *set, uint64_t key)
{
    uint64_t rank = key_set_rank(set, key);
    return rank < set->count && key_set_key(set, rank) == key;
}

static size_t count_distinct(const op_batch *ops)
{
    op_batch copy = {0};
    assert_int_equal(pairs_copy(ops, 0, ops->count, &copy, NULL), PIM_OK);
    assert_int_equal(pairs_sort_distinct(&copy, NULL), PIM_OK);
    size_t count = copy.count;
    op_batch_free(&copy);
    return count;
}

static uint64_t seed;

static void loading_gives_each_key_once_in_random_order(void **state)
{
    (void)state;
    static const uint64_t counts[] = {1, 2, 3, 1023, 1024, 1025, KEYS};
    for (size_t c = 0; c < COUNT_OF(counts); c++) {
        key_set set = key_set_generated(counts[c], seed);
        op_batch ops = {0};
        assert_int_equal(key_set_load(&set, 0, SIZE_MAX, &ops, NULL), PIM_OK);
        size_t rises = 0;
        for (size_t i = 1; i < ops.count; i++)
            rises += ops.keys[i] > ops.keys[i - 1];
        if (ops.count > 1000)
            assert_in_range(rises, ops.count * 4 / 10, ops.count * 6 / 10);
        assert_int_equal(pairs_sort_distinct(&ops, NULL), PIM_OK);
        assert_int_equal(ops.count, counts[c]);
        for (size_t i = 0; i < ops.count; i++)
            assert_int_equal(ops.keys[i], key_set_key(&set, i));
        op_batch_free(&ops);
    }
}

/* Returns the hottest part, and sets its load over the mean. */
static size_t hottest_part(const op_batch *ops, double *times_the_mean)
{
    size_t loads[2048] = {0}, hottest = 0;
    for (size_t i = 0; i < ops->count; i++)
        loads[scale_below(ops->keys[i], 2048)]++;
    for (size_t p = 0; p < 2048; p++)
        hottest = loads[p] > loads[hottest] ? p : hottest;
    *times_the_mean = (double)loads[hottest] * 2048 / (double)ops->count;
    return hottest;
}

static void the_hottest_part_follows_zipf_and_moves(void **state)
{
    (void)state;
    static const double expected[][2] = {{0.6, 40}, {0.99, 241}, {1.2, 455}}; /* P / H(P, alpha) */
    fixture f = fixture_of(key_set_generated(500000000, seed), 2048);
    for (size_t e = 0; e < COUNT_OF(expected); e++) {
        size_t moves = 0, before = 0;
        for (operation_kind kind = OP_GET; kind <= OP_SCAN; kind++) {
            demand d = {kind, 200000, expected[e][0], ADVERSARY_NONE, 100};
            assert_int_equal(generator_draw(f.g, &d, &f.ops, NULL), PIM_OK);
            double load;
            size_t hottest = hottest_part(&f.ops, &load);
            assert_true(fabs(load / expected[e][1] - 1) < 0.08);
            moves += hottest != before;
            before = hottest;
        }
        assert_true(moves >= 4);
    }
    fixture_free(&f);
}

static void deletes_and_gets_take_only_keys_that_remain(void **state)
{
    (void)state;
    fixture f = fixture_of(key_set_generated(KEYS, seed), PARTS);
    bool *deleted = test_array(KEYS, sizeof *deleted);
    for (size_t left = KEYS; left > 0;) {
        for (int deleting = 0; deleting < 2; deleting++) {
            draw(&f, deleting ? OP_DELETE : OP_GET, 0.99, ADVERSARY_NONE);
            for (size_t i = 0; i < BATCH; i++) {
                assert_true(is_present(&f.set, f.ops.keys[i]));
                assert_false(deleted[key_set_rank(&f.set, f.ops.keys[i])]);
            }
        }
        for (size_t i = 0; i < BATCH; i++)
            deleted[key_set_rank(&f.set, f.ops.keys[i])] = true;
        left -= count_distinct(&f.ops);
    }
    draw(&f, OP_DELETE, 0.99, ADVERSARY_NONE); /* of an empty index */
    free(deleted);
    fixture_free(&f);
}

/* n draws from m keys give m (1 - (1 - 1/m)^n) distinct ones, on average. */
static void deletes_with_replacement_repeat_as_chance_has_it(void **state)
{
    (void)state;
    fixture f = fixture_of(key_set_generated(KEYS, seed), 1);
    bool *deleted = test_array(KEYS, sizeof *deleted);
    demand d = {.kind = OP_DELETE, .count = BATCH, .repeats_deletes = true};
    for (size_t left = KEYS; left > 0;) {
        assert_int_equal(generator_draw(f.g, &d, &f.ops, NULL), PIM_OK);
        for (size_t i = 0; i < BATCH; i++) {
            assert_true(is_present(&f.set, f.ops.keys[i]));
            assert_false(deleted[key_set_rank(&f.set, f.ops.keys[i])]);
        }
        for (size_t i = 0; i < BATCH; i++)
            deleted[key_set_rank(&f.set, f.ops.keys[i])] = true;
        double expected = (double)left * (1 - pow(1 - 1.0 / (double)left, BATCH));
        size_t distinct = count_distinct(&f.ops);
        assert_true(fabs((double)distinct - expected) < 4 * sqrt(expected));
        left -= distinct;
    }
    free(deleted);
    fixture_free(&f);
}

static void scans_return_their_length_on_average(void **state)
{
    (void)state;
    uint64_t *squares = test_array(KEYS, sizeof *squares);
    for (uint64_t i = 0; i < KEYS; i++)
        squares[i] = i * i;
    const key_set sets[] = {key_set_generated(KEYS, seed),
                            key_set_stored(squares, NULL, KEYS, seed)};
    for (size_t s = 0; s < COUNT_OF(sets); s++) {
        fixture f = fixture_of(sets[s], PARTS);
        draw(&f, OP_SCAN, 0, ADVERSARY_NONE);
        uint64_t pairs = 0;
        for (size_t i = 0; i < BATCH; i++)
            pairs += key_set_rank(&f.set, f.ops.values[i]) + is_present(&f.set, f.ops.values[i]) -
                     key_set_rank(&f.set, f.ops.keys[i]);
        assert_in_range(pairs, 99 * BATCH, 101 * BATCH);
        fixture_free(&f);
    }
    free(squares);
}

static void check_adversary(fixture *f, operation_kind kind, adversary_kind adversary)
{
    draw(f, kind, 0, adversary);
    const uint64_t *keys = f->ops.keys;
    assert_int_equal(count_distinct(&f->ops),
                     adversary == ADVERSARY_SAME_KEY                         ? 1
                     : adversary == ADVERSARY_SEQUENTIAL && op_is_scan(kind) ? KEYS / 100
                                                                             : BATCH);
    for (size_t i = 1; i < BATCH; i++) {
        if (adversary == ADVERSARY_SAME_GAP) {
            assert_int_equal(key_set_rank(&f->set, keys[i]), key_set_rank(&f->set, keys[0]));
            assert_false(is_present(&f->set, keys[i]));
        } else if (adversary == ADVERSARY_LOW_BITS) {
            assert_int_equal(keys[i] << 24, keys[0] << 24);
        } else if (adversary == ADVERSARY_SEQUENTIAL && !op_is_scan(kind)) {
            assert_true(keys[i] > keys[i - 1]);
            assert_int_equal(is_present(&f->set, keys[i]), kind != OP_INSERT);
        }
    }
}

static void each_adversary_has_its_shape_for_every_operation(void **state)
{
    (void)state;
    for (operation_kind kind = OP_GET; kind <= OP_SCAN_COUNT; kind++) {
        for (adversary_kind a = ADVERSARY_SAME_KEY; a <= ADVERSARY_LOW_BITS; a++) {
            fixture f = fixture_of(key_set_generated(KEYS, seed), PARTS);
            check_adversary(&f, kind, a);
            fixture_free(&f);
        }
    }
}

static void set_up_inserts_the_keys_that_a_later_delete_aims_at(void **state)
{
    (void)state;
    fixture f = fixture_of(key_set_generated(KEYS, seed), PARTS);
    op_batch prepared = {0};
    demand d = {OP_DELETE, BATCH, 0, ADVERSARY_SAME_GAP, 100};
    assert_int_equal(generator_prepare(f.g, &d, 1, &prepared, NULL), PIM_OK);
    draw(&f, OP_DELETE, 0, ADVERSARY_SAME_GAP);
    draw(&f, OP_DELETE, 0, ADVERSARY_SAME_GAP);
    assert_int_equal(prepared.count, BATCH);
    assert_memory_equal(prepared.keys, f.ops.keys, BATCH * sizeof(uint64_t));
    op_batch_free(&prepared);
    fixture_free(&f);
}

static void draws_do_not_depend_on_the_threads(void **state)
{
    (void)state;
    key_set set = key_set_generated(KEYS, seed);
    fixture one = fixture_of(set, PARTS), three = fixture_of(set, PARTS);
    for (operation_kind kind = OP_GET; kind <= OP_SCAN_COUNT; kind++) {
        omp_set_num_threads(1);
        draw(&one, kind, 0.8, ADVERSARY_NONE);
        omp_set_num_threads(3);
        draw(&three, kind, 0.8, ADVERSARY_NONE);
        assert_memory_equal(one.ops.keys, three.ops.keys, BATCH * sizeof(uint64_t));
        assert_memory_equal(one.ops.values, three.ops.values, BATCH * sizeof(uint64_t));
    }
    fixture_free(&one);
    fixture_free(&three);
}

static void a_mix_runs_each_queue_when_it_fills(void **state)
{
    (void)state;
    schedule plan = schedule_of(&(settings){.mix = MIX_B, .batch = 1000, .batches = 40});
    for (int batch = 1; batch <= 40; batch++) {
        demand next = schedule_next(&plan);
        assert_int_equal(next.kind, batch % 20 ? OP_PREDECESSOR : OP_INSERT);
        assert_int_equal(next.count, 1000);
    }
    assert_int_equal(schedule_next(&plan).count, 0);
}

int main(void)
{
    seed = test_seed();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loading_gives_each_key_once_in_random_order),
        cmocka_unit_test(the_hottest_part_follows_zipf_and_moves),
        cmocka_unit_test(deletes_and_gets_take_only_keys_that_remain),
        cmocka_unit_test(deletes_with_replacement_repeat_as_chance_has_it),
        cmocka_unit_test(scans_return_their_length_on_average),
        cmocka_unit_test(each_adversary_has_its_shape_for_every_operation),
        cmocka_unit_test(set_up_inserts_the_keys_that_a_later_delete_aims_at),
        cmocka_unit_test(draws_do_not_depend_on_the_threads),
        cmocka_unit_test(a_mix_runs_each_queue_when_it_fills),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
