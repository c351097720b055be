/* The CPU indexes' costs, through the model of their machine. */
#include "baselines/kinds.h"
#include "tests/conformance/conformance.h"

enum { KEYS = 1 << 15, QUERIES = 10000, STREAMED_BYTES = 32 * QUERIES };

static void open_loaded(trial *t, const pimtree_kind *kind, const char *override)
{
    trial_setting setting = {.config = {.modules = 1, .seed = 1}, .options = {.kind = kind}};
    trial_open(t, &setting, override);
    for (int i = 0; i < 8; i++)
        trial_run_drawn(t, OP_INSERT, KEYS_UNIFORM, KEYS / 8);
}

static pim_stats search(const pimtree_kind *kind, const char *override, key_shape shape)
{
    trial t;
    open_loaded(&t, kind, override);
    trial_draw(&t, OP_PREDECESSOR, shape, QUERIES);
    pim_stats stats = trial_measure(&t, OP_PREDECESSOR);
    trial_close(&t);
    return stats;
}

static void a_tree_that_fits_the_cache_moves_only_the_batch(void **state)
{
    (void)state;
    assert_int_equal(search(&baseline_bst, NULL, KEYS_UNIFORM).dram_bytes, STREAMED_BYTES);
    pim_stats stats = search(&baseline_abtree, NULL, KEYS_UNIFORM);
    assert_int_equal(stats.dram_bytes, STREAMED_BYTES);
    assert_int_equal(stats.link_bytes + stats.launches, 0);
}

static void traffic_follows_the_depth_below_what_is_cached(void **state)
{
    (void)state;
    const char *small = "cpu_cache_bytes=65536";
    pim_stats binary = search(&baseline_bst, small, KEYS_UNIFORM);
    /* The TLB covers this tree, so a search reads its 15 nodes and nothing else. */
    assert_in_range(binary.host_work_items, 15 * QUERIES, 16 * QUERIES);
    /* 512 pairs of lines hold 9 levels at best, and about 7 under least-recently-used replacement.
     */
    assert_in_range(binary.dram_miss_bytes - STREAMED_BYTES, 6 * 128 * QUERIES, 9 * 128 * QUERIES);
    assert_true(search(&baseline_abtree, small, KEYS_UNIFORM).dram_bytes < binary.dram_bytes);
    assert_true(search(&baseline_bst, small, KEYS_ONE_GAP).dram_bytes < STREAMED_BYTES + 64 * 128);
}

/* In sorted order, a batch this large would find nearly all of each path cached. */
static void an_insert_costs_more_than_its_search(void **state)
{
    (void)state;
    const pimtree_kind *kinds[] = {&baseline_abtree, &baseline_bst};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        trial t;
        open_loaded(&t, kinds[i], "cpu_cache_bytes=65536");
        trial_draw(&t, OP_GET, KEYS_UNIFORM, QUERIES);
        uint64_t search_bytes = trial_measure(&t, OP_GET).dram_bytes;
        trial_draw(&t, OP_INSERT, KEYS_UNIFORM, QUERIES);
        assert_true(trial_measure(&t, OP_INSERT).dram_bytes >
                    search_bytes + (uint64_t)64 * QUERIES);
        trial_close(&t);
    }
}

/* Even a new value for a key writes a copy of the whole leaf, which takes three lines at least. */
static void the_abtree_copies_what_it_changes(void **state)
{
    (void)state;
    trial t;
    open_loaded(&t, &baseline_abtree, "cpu_cache_bytes=65536");
    trial_draw(&t, OP_UPDATE, KEYS_INSERTED, QUERIES);
    pim_stats stats = trial_measure(&t, OP_UPDATE);
    assert_true(stats.dram_bytes - stats.dram_miss_bytes >= (uint64_t)3 * 64 * QUERIES);
    trial_close(&t);
}

static double speed_up(const pimtree_kind *kind, operation_kind op, bool ascending)
{
    double times_s[2];
    for (int many = 0; many < 2; many++) {
        trial t;
        open_loaded(&t, kind, many ? "cpu_cores=20" : "cpu_cores=1");
        for (uint64_t i = 0; i < QUERIES; i++)
            trial_add(&t, ascending ? i : mix64(i), i);
        times_s[many] = trial_measure(&t, op).time_cpu_s;
        trial_close(&t);
    }
    return times_s[0] / times_s[1];
}

static void cores_help_less_the_more_they_share(void **state)
{
    (void)state;
    const pimtree_kind *kinds[] = {&baseline_abtree, &baseline_bst};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        double searches = speed_up(kinds[i], OP_GET, false);
        double inserts = speed_up(kinds[i], OP_INSERT, false);
        assert_true(searches <= 20 && inserts < searches && inserts > 5);
        assert_true(speed_up(kinds[i], OP_INSERT, true) < inserts / 2);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tree_that_fits_the_cache_moves_only_the_batch),
        cmocka_unit_test(traffic_follows_the_depth_below_what_is_cached),
        cmocka_unit_test(an_insert_costs_more_than_its_search),
        cmocka_unit_test(the_abtree_copies_what_it_changes),
        cmocka_unit_test(cores_help_less_the_more_they_share),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
