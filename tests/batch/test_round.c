/* A round, in task buffers of 4096 bytes so that small inputs overflow them. */
#include <stdlib.h>

#include "tests/batch/module/echo.h"
#include "tests/support/workbench.h"

extern const pim_program echo_program;

enum { MODULES = 5, PART_BYTES = 4096, NAME_STEP = 1000 };

static int open_named_modules(void **state)
{
    static workbench w;
    w = workbench_open(MODULES, "mram_bytes=65536", &echo_program);
    uint32_t names[MODULES];
    for (uint32_t module = 0; module < MODULES; module++)
        names[module] = module * NAME_STEP;
    batch_section naming = {ECHO_NAME, BATCH_EVENLY, MODULES, .tasks = names, .task_bytes = 4};
    assert_int_equal(batch_round(w.b, &naming, 1), PIM_OK);
    workbench_stats(&w);
    *state = &w;
    return 0;
}

static int close_modules(void **state)
{
    workbench_close(*state);
    return 0;
}

static uint32_t *random_words(size_t count, uint32_t bound, uint64_t *seed)
{
    uint32_t *words = test_array(count, sizeof *words);
    for (size_t i = 0; i < count; i++)
        words[i] = (uint32_t)(random_next(seed) % bound);
    return words;
}

/* Half of the tasks go to module 0, and some to none. */
static uint16_t *skewed_modules(size_t count, uint64_t *seed)
{
    uint16_t *modules = test_array(count, sizeof *modules);
    for (size_t i = 0; i < count; i++) {
        uint64_t draw = random_next(seed) % 12;
        modules[i] = draw < MODULES ? (uint16_t)draw : draw == MODULES ? BATCH_NOWHERE : 0;
    }
    return modules;
}

static void check_fixed_replies(workbench *w, size_t count, uint64_t *seed)
{
    uint32_t *tasks = random_words(16 * count, 100, seed), *wide = test_array(count, 64);
    uint32_t *sums = test_array(count, 4), *turns = test_array(count, 4), last_turn[MODULES] = {0};
    uint16_t *modules = skewed_modules(count, seed);
    batch_section sections[] = {
        {ECHO_SUM, BATCH_ADDRESSED, count, modules, tasks, sums, 12, 4, NULL},
        {ECHO_WIDE, BATCH_EVENLY, count, NULL, tasks, wide, 64, 64, NULL},
        {ECHO_TURN, BATCH_ADDRESSED, count, modules, tasks, turns, 4, 4, NULL},
    };
    assert_int_equal(batch_round(w->b, sections, COUNT_OF(sections)), PIM_OK);
    for (size_t i = 0; i < count; i++) {
        for (size_t word = 0; word < 16; word++)
            assert_int_equal(wide[16 * i + word], tasks[16 * i + 15 - word]);
        if (modules[i] == BATCH_NOWHERE) {
            assert_int_equal(sums[i], 0);
            continue;
        }
        assert_int_equal(sums[i], tasks[3 * i] + tasks[3 * i + 1] + tasks[3 * i + 2] +
                                      modules[i] * NAME_STEP);
        assert_true(turns[i] >= last_turn[modules[i]]);
        last_turn[modules[i]] = turns[i] + 1;
    }
    free(tasks), free(wide), free(sums), free(turns), free(modules);
}

static void replies_come_in_the_order_of_the_tasks(void **state)
{
    uint64_t seed = test_seed();
    const size_t counts[] = {0, 1, 2, 13, 59, 60, 61, 700, 17000};
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        check_fixed_replies(*state, counts[i], &seed);
}

static void check_streams(workbench *w, size_t count, uint32_t longest, uint64_t *seed)
{
    uint32_t *tasks = random_words(2 * count, longest + 1, seed);
    uint16_t *modules = skewed_modules(count, seed);
    batch_stream *streams = test_array(2 * count, sizeof *streams);
    batch_section sections[] = {
        {ECHO_COUNT, BATCH_ADDRESSED, count, modules, tasks, .task_bytes = 8, .streams = streams},
        {ECHO_COUNT, BATCH_EVENLY, count, NULL, tasks, .task_bytes = 8, .streams = streams + count},
    };
    assert_int_equal(batch_round(w->b, sections, COUNT_OF(sections)), PIM_OK);
    for (size_t i = 0; i < count; i++) {
        assert_int_equal(streams[i].count, modules[i] == BATCH_NOWHERE ? 0 : tasks[2 * i + 1]);
        assert_int_equal(streams[count + i].count, tasks[2 * i + 1]);
        for (size_t word = 0; word < streams[i].count; word++) {
            assert_int_equal(streams[i].words[word], tasks[2 * i] + modules[i] * NAME_STEP + word);
            assert_int_equal((streams[count + i].words[word] - tasks[2 * i] - word) % NAME_STEP, 0);
        }
    }
    free(tasks), free(modules), free(streams);
}

static void streams_of_any_length_arrive_whole(void **state)
{
    uint64_t seed = test_seed();
    check_streams(*state, 30, 0, &seed);
    check_streams(*state, 50, 5, &seed);
    check_streams(*state, 9, 3000, &seed);
    check_streams(*state, 2500, 9, &seed);
}

static uint64_t traffic_of_stream(workbench *w, uint32_t words)
{
    uint32_t task[2] = {0, words};
    batch_stream stream;
    batch_section section = {ECHO_COUNT,    BATCH_EVENLY,    1,
                             .tasks = task, .task_bytes = 8, .streams = &stream};
    assert_int_equal(batch_round(w->b, &section, 1), PIM_OK);
    return workbench_stats(w).dram_bytes;
}

/* A write fetches the line and writes it back, and the caller's read fetches it again. */
static void a_stream_longer_than_the_cache_is_written_and_read(void **state)
{
    (void)state;
    workbench w = workbench_open(1, "host_cache_bytes=4096", &echo_program);
    uint64_t shorter = traffic_of_stream(&w, 10000), longer = traffic_of_stream(&w, 20000);
    assert_int_equal(longer - shorter, 3 * sizeof(uint32_t) * 10000);
    workbench_close(&w);
}

static pim_stats stats_of_sums(workbench *w, size_t count)
{
    uint32_t *tasks = test_array(count, 12), *sums = test_array(count, 4);
    uint16_t *modules = test_array(count, sizeof *modules);
    batch_section section = {ECHO_SUM, BATCH_ADDRESSED, count, modules, tasks, sums, 12, 4, NULL};
    assert_int_equal(batch_round(w->b, &section, 1), PIM_OK);
    free(tasks), free(sums), free(modules);
    return workbench_stats(w);
}

static void a_full_buffer_takes_one_launch_and_one_more_task_takes_two(void **state)
{
    size_t most = (PART_BYTES - 16) / 12;
    pim_stats stats = stats_of_sums(*state, most);
    assert_int_equal(stats.launches, 1);
    assert_int_equal(stats.io_time_bytes, 16 + most * 16);
    assert_int_equal(stats.link_bytes, MODULES * stats.io_time_bytes);
    assert_int_equal(stats.payload_bytes, stats.io_time_bytes + (MODULES - 1) * (size_t)8);
    assert_int_equal(stats_of_sums(*state, most + 1).launches, 2);
    assert_int_equal(stats_of_sums(*state, 0).launches, 0);
}

static void a_malformed_section_is_refused(void **state)
{
    workbench *w = *state;
    uint32_t words[17] = {0};
    uint16_t past_the_last = MODULES;
    const struct {
        batch_section section;
        const char *cause;
    } cases[] = {
        {{ECHO_NAME, BATCH_EVENLY, 1, .tasks = words, .task_bytes = 68}, "4 to 64 bytes"},
        {{ECHO_NAME, BATCH_EVENLY, 1, .tasks = words, .task_bytes = 6}, "multiples of 4"},
        {{ECHO_NAME, BATCH_ADDRESSED, 1, .tasks = words, .task_bytes = 4}, "NULL"},
        {{ECHO_SUM, BATCH_BROADCAST, 1, NULL, words, words, 12, 4, NULL}, "no replies"},
        {{ECHO_NAME, BATCH_ADDRESSED, 1, &past_the_last, words, .task_bytes = 4}, "past the last"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(batch_round(w->b, &cases[i].section, 1), PIM_ERROR_ARGUMENT);
        assert_contains(batch_why(w->b)->text, cases[i].cause);
    }
    assert_int_equal(workbench_stats(w).launches, 0);
}

static void a_kind_without_a_handler_is_named(void **state)
{
    workbench *w = *state;
    uint32_t tasks[MODULES] = {0};
    batch_section section = {ECHO_TURN + 1, BATCH_EVENLY, MODULES, .tasks = tasks, .task_bytes = 4};
    assert_int_equal(batch_round(w->b, &section, 1), PIM_ERROR_FAULT);
    assert_contains(batch_why(w->b)->text, "for task kind 5");
}

#define ROUND_TEST(test) cmocka_unit_test_setup_teardown(test, open_named_modules, close_modules)

int main(void)
{
    const struct CMUnitTest tests[] = {
        ROUND_TEST(replies_come_in_the_order_of_the_tasks),
        ROUND_TEST(streams_of_any_length_arrive_whole),
        cmocka_unit_test(a_stream_longer_than_the_cache_is_written_and_read),
        ROUND_TEST(a_full_buffer_takes_one_launch_and_one_more_task_takes_two),
        ROUND_TEST(a_malformed_section_is_refused),
        ROUND_TEST(a_kind_without_a_handler_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
