/* Simulated PIM-tree against JudyL running natively, on the same keys, batch by batch in turn. */
#include <Judy.h>
#include <omp.h>
#include <pim_random.h>
#include <stdlib.h>

#include "tests/bench/bench.h"

enum { BATCH = 1000000, KEYS = 20000000, REPEATS = 5 };

typedef struct race {
    pimtree *index;
    Pvoid_t judy;
    uint64_t random;
    uint64_t keys[BATCH];
    pimtree_answer answers[BATCH];
} race;

static void draw_keys(race *r)
{
    for (size_t i = 0; i < BATCH; i++)
        r->keys[i] = random_next(&r->random);
}

static double simulated_s(race *r, bool inserting)
{
    double began_s = omp_get_wtime();
    pim_error error = inserting ? pimtree_insert(r->index, r->keys, r->keys, BATCH)
                                : pimtree_predecessor(r->index, r->keys, BATCH, r->answers);
    double taken_s = omp_get_wtime() - began_s;
    pim_message why = pimtree_message(r->index);
    bench_require(error, &why);
    return taken_s;
}

/* Queries follow the simulated ones, and must agree with them. */
static double native_s(race *r, bool inserting)
{
    size_t wrong = 0;
    double began_s = omp_get_wtime();
    for (size_t i = 0; i < BATCH; i++) {
        Word_t key = r->keys[i];
        Word_t *value =
            (Word_t *)(inserting ? JudyLIns(&r->judy, key, PJE0) : JudyLLast(r->judy, &key, PJE0));
        if (inserting)
            *value = key;
        else
            wrong += value ? *value != r->answers[i].value : r->answers[i].found;
    }
    double taken_s = omp_get_wtime() - began_s;
    bench_require(wrong ? PIM_ERROR_CORRUPT : PIM_OK, &(pim_message){"JudyL and PIM-tree differ"});
    return taken_s;
}

static double median_ns(double *seconds)
{
    return bench_median(seconds, REPEATS) * 1e9 / BATCH;
}

static void run_race(race *r, bool inserting)
{
    double two_s[REPEATS], one_s[REPEATS], judy_s[2 * REPEATS];
    for (int turn = 0; turn < 2 * REPEATS; turn++) {
        omp_set_num_threads(turn % 2 + 1);
        draw_keys(r);
        (turn % 2 ? two_s : one_s)[turn / 2] = simulated_s(r, inserting);
        judy_s[turn / 2] = native_s(r, inserting);
    }
    double two = median_ns(two_s), one = median_ns(one_s), judy = median_ns(judy_s);
    printf("%s: %.0f ns on two threads, %.0f ns on one; JudyL %.0f ns\n",
           inserting ? "Insert" : "Predecessor", two, one, judy);
    bench_at_most("time against JudyL's", two / judy, inserting ? 2.0 : 1.0);
    bench_at_least("speed of two threads against one", one / two, 1.7);
}

int main(void)
{
    static race r = {.random = 1};
    pim_machine *machine;
    pim_message why;
    bench_require(PIM_Open(&(pim_config){.modules = BENCH_MODULES}, &machine, &why), &why);
    bench_require(pimtree_open(machine, NULL, &r.index, &why), &why);
    printf("\nSimulation speed: 2048 modules, 20M keys, batches of 1M; wall clock, medians of %d\n",
           REPEATS);
    for (size_t loaded = 0; loaded < KEYS; loaded += BATCH) {
        draw_keys(&r);
        simulated_s(&r, true);
        native_s(&r, true);
    }
    run_race(&r, false);
    run_race(&r, true);
    JudyLFreeArray(&r.judy, PJE0);
    pimtree_close(r.index);
    PIM_Close(machine);
    return 0;
}
