/* The baselines' own bulk loads: right after any history, and as costly afterwards as inserts. */
#include <math.h>

#include "baselines/kinds.h"
#include "tests/conformance/conformance.h"

static const pimtree_kind *const kinds[] = {&baseline_range, &baseline_range_classic,
                                            &baseline_abtree, &baseline_bst};

static uint64_t seed;

static void open_kind(trial *t, const pimtree_kind *kind, const char *override)
{
    trial_setting setting = {.config = {.modules = 3, .seed = seed},
                             .options = {.kind = kind, .seed = seed}};
    trial_open(t, &setting, override);
}

/* Key number `rank` of `total`, which ascend over the whole key space. */
static uint64_t key_at(uint64_t rank, uint64_t total)
{
    return UINT64_MAX / total * rank + mix64(rank) % (UINT64_MAX / total);
}

static pim_error load(trial *t, uint64_t first, size_t count, uint64_t total)
{
    for (uint64_t rank = first; rank < first + count; rank++)
        trial_add(t, key_at(rank, total), rank);
    pim_error error = pimtree_load(t->index, t->ops.keys, t->ops.values, count, 0);
    t->ops.kind = OP_INSERT;
    if (error == PIM_OK)
        assert_int_equal(oracle_follow(t->oracle, &t->ops, NULL, NULL, NULL), PIM_OK);
    t->ops.count = 0;
    return error;
}

static void delete_ranks(trial *t, uint64_t first, uint64_t end, uint64_t step, uint64_t total)
{
    for (uint64_t rank = first; rank < end; rank += step)
        trial_add(t, key_at(rank, total), 0);
    trial_run(t, OP_DELETE);
}

static void pieces_of_any_size_follow_any_history(void **state)
{
    (void)state;
    enum { TOTAL = 9000 };
    for (size_t k = 0; k < COUNT_OF(kinds); k++) {
        trial t;
        open_kind(&t, kinds[k], NULL);
        for (uint64_t loaded = 0, count; loaded < TOTAL; loaded += count) {
            count = 1 + trial_below(&t, trial_below(&t, 4) ? 12 : 1200);
            count = count < TOTAL - loaded ? count : TOTAL - loaded;
            trial_expect_ok(&t, load(&t, loaded, count, TOTAL));
            trial_expect_ok(&t, pimtree_check(t.index));
            if (trial_below(&t, 4) == 0)
                delete_ranks(&t, trial_below(&t, loaded + 1), loaded + count,
                             1 + trial_below(&t, 2), TOTAL);
        }
        trial_run_drawn(&t, OP_INSERT, KEYS_UNIFORM, 500);
        trial_probe(&t);
        trial_close(&t);
    }
}

static void a_full_module_refuses_the_piece_and_reuses_what_is_freed(void **state)
{
    (void)state;
    enum { TOTAL = 30000, PIECE = 500 };
    for (size_t k = 0; kinds[k]->program; k++) {
        trial t;
        open_kind(&t, kinds[k], "mram_bytes=128Ki");
        uint64_t loaded = 0;
        pim_error error;
        while ((error = load(&t, loaded, PIECE, TOTAL)) == PIM_OK)
            loaded += PIECE;
        assert_int_equal(error, PIM_ERROR_MODULE_MEMORY);
        assert_in_range(loaded, 3 * PIECE, TOTAL / 3);
        trial_compare(&t);
        delete_ranks(&t, 0, loaded, 1, TOTAL);
        trial_expect_ok(&t, load(&t, 0, loaded, TOTAL));
        trial_probe(&t);
        trial_close(&t);
    }
}

/* So many keys leave no doubt about the height of a tree, which near a threshold is luck. */
enum { KEYS = 120000, QUERIES = 4000 };

/* The time of some predecessors, and then of some inserts. */
static void measure(const pimtree_kind *kind, bool by_inserts, double times_s[2])
{
    trial t;
    open_kind(&t, kind, "cpu_cache_bytes=32Ki");
    for (uint64_t first = 0; first < KEYS && !by_inserts; first += KEYS / 4)
        trial_expect_ok(&t, load(&t, first, KEYS / 4, KEYS));
    if (by_inserts && kind->program) /* the same keys, as they decide a skip list's shape */
        for (uint64_t rank = 0; rank < KEYS; rank++)
            trial_add(&t, key_at(rank, KEYS), 0);
    else if (by_inserts)
        trial_draw(&t, OP_INSERT, KEYS_UNIFORM, KEYS);
    trial_expect_ok(&t, trial_attempt(&t, OP_INSERT));
    for (int i = 0; i < 2; i++) {
        for (uint64_t query = 0; query < QUERIES; query++)
            trial_add(&t, mix64(2 * query + (uint64_t)i), 0);
        pim_stats stats = trial_measure(&t, i ? OP_INSERT : OP_PREDECESSOR);
        times_s[i] = kind->program ? stats.time_pim_s : stats.time_cpu_s;
    }
    trial_close(&t);
}

static void later_operations_cost_what_they_do_after_inserts(void **state)
{
    (void)state;
    for (size_t k = 0; k < COUNT_OF(kinds); k++) {
        double loaded_s[2], inserted_s[2];
        measure(kinds[k], false, loaded_s);
        measure(kinds[k], true, inserted_s);
        for (int i = 0; i < 2; i++)
            assert_in_range(lround(1000 * loaded_s[i] / inserted_s[i]), 950, 1050);
    }
}

int main(void)
{
    seed = test_seed();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pieces_of_any_size_follow_any_history),
        cmocka_unit_test(a_full_module_refuses_the_piece_and_reuses_what_is_freed),
        cmocka_unit_test(later_operations_cost_what_they_do_after_inserts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
