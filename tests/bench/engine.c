/* The engine against the same C built natively with nothing counted. Needs 3.5 GiB. */
#include <math.h>
#include <omp.h>
#include <pim_fail.h>
#include <pim_random.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>

#include "experiments/system/process.h"
#include "tests/bench/bench.h"

typedef uint8_t *kernel_memory;
#define kernel_read(memory, offset, to, bytes) memcpy(to, (memory) + (offset), bytes)
#define kernel_write(memory, offset, from, bytes) memcpy((memory) + (offset), from, bytes)
#include "tests/bench/engine_kernel.h"

extern const pim_program engine_program;

enum { NODES = 1 + FANOUT * (1 + FANOUT * (1 + FANOUT)), REPEATS = 7 };
#define MODULE_BYTES (TREE_AT + NODES * sizeof(node))

/* The two sides, with the same contents. */
typedef struct contest {
    uint32_t modules;
    pim_machine *machine;
    uint8_t *native;
    uint64_t seed;
} contest;

static void require(const contest *c, pim_error error)
{
    pim_message why;
    pim_explain(&why, "%s", PIM_Message(c->machine));
    bench_require(error, &why);
}

static double clock_s(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static contest open_contest(uint32_t modules)
{
    contest c = {.modules = modules, .seed = 1};
    pim_message why;
    bench_require(PIM_Open(&(pim_config){.modules = modules}, &c.machine, &why), &why);
    require(&c, PIM_LoadEmbedded(c.machine, &engine_program));
    return c;
}

/* Node i has children FANOUT * i + 1 and on, and divides its keys evenly among them. */
static void plant(node *tree, uint32_t i, uint64_t first_key, unsigned level)
{
    for (uint32_t j = 0; j < FANOUT; j++) {
        uint32_t child = FANOUT * i + 1 + j;
        tree[i].keys[j] = first_key + ((uint64_t)j << (60 - 4 * level));
        tree[i].children[j] = TREE_AT + child * (uint32_t)sizeof(node);
        if (level + 1 < LEVELS)
            plant(tree, child, tree[i].keys[j], level + 1);
    }
}

/* The native side gets huge pages, as the simulator does. */
static void fill(contest *c)
{
    size_t bytes = c->modules * MODULE_BYTES;
    c->native = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (c->native == MAP_FAILED)
        bench_require(PIM_ERROR_HOST_MEMORY, &(pim_message){"no memory for the native trees"});
    (void)madvise(c->native, bytes, MADV_HUGEPAGE);
    plant((node *)(c->native + TREE_AT), 0, 0, 0);
    for (uint32_t i = 1; i < c->modules; i++)
        memcpy(c->native + i * MODULE_BYTES, c->native, MODULE_BYTES);
    require(c, PIM_Broadcast(c->machine, c->native, MODULE_BYTES, PIM_MRAM_BASE));
}

static void close_contest(contest *c)
{
    munmap(c->native, c->modules * MODULE_BYTES);
    PIM_Close(c->machine);
}

static void pose_queries(contest *c)
{
    const void *sources[BENCH_MODULES];
    size_t lengths[BENCH_MODULES];
    for (uint32_t i = 0; i < c->modules; i++) {
        uint64_t *queries = (uint64_t *)(c->native + i * MODULE_BYTES);
        for (int j = 0; j < QUERIES; j++)
            queries[j] = random_next(&c->seed);
        sources[i] = queries;
        lengths[i] = QUERIES * sizeof *queries;
    }
    require(c, PIM_Scatter(c->machine, sources, lengths, PIM_MRAM_BASE));
}

static void compare_answers(const contest *c)
{
    static uint64_t answers[BENCH_MODULES][QUERIES];
    void *destinations[BENCH_MODULES];
    size_t lengths[BENCH_MODULES];
    for (uint32_t i = 0; i < c->modules; i++) {
        destinations[i] = answers[i];
        lengths[i] = sizeof answers[i];
    }
    require(c, PIM_Gather(c->machine, destinations, lengths, PIM_MRAM_BASE + ANSWERS_AT));
    for (uint32_t i = 0; i < c->modules; i++)
        if (memcmp(answers[i], c->native + i * MODULE_BYTES + ANSWERS_AT, sizeof answers[i]) != 0)
            bench_require(PIM_ERROR_CORRUPT, &(pim_message){"the two sides' answers differ"});
}

static void run_natively(contest *c)
{
    for (uint32_t i = 0; i < c->modules; i++)
        for (uint32_t tasklet = 0; tasklet < TASKLETS; tasklet++)
            answer_share(c->native + i * MODULE_BYTES, tasklet);
}

static void run_simulated(contest *c)
{
    require(c, PIM_Launch(c->machine));
    require(c, PIM_Wait(c->machine));
}

static double time_s(contest *c, void (*run)(contest *c), int threads, clockid_t clock)
{
    omp_set_num_threads(threads);
    double start_s = clock_s(clock);
    run(c);
    return clock_s(clock) - start_s;
}

/* The best of several runs of each side, in turn, each on fresh queries. */
typedef struct outcome {
    double native_s, engine_s, instructions;
} outcome;

static outcome race(contest *c, int repeats)
{
    outcome best = {INFINITY, INFINITY, 0};
    for (int i = 0; i < repeats; i++) {
        pose_queries(c);
        require(c, PIM_ResetStats(c->machine));
        best.native_s = fmin(best.native_s, time_s(c, run_natively, 1, CLOCK_THREAD_CPUTIME_ID));
        best.engine_s = fmin(best.engine_s, time_s(c, run_simulated, 1, CLOCK_THREAD_CPUTIME_ID));
        compare_answers(c);
    }
    pim_stats stats;
    require(c, PIM_Stats(c->machine, &stats));
    best.instructions = (double)stats.instructions;
    double queries = (double)c->modules * QUERIES;
    printf(
        "%4u modules, one thread: native %.0f ns a query, engine %.0f ns (%.2fx), %.2f G counted "
        "instructions a second\n",
        c->modules, 1e9 * best.native_s / queries, 1e9 * best.engine_s / queries,
        best.engine_s / best.native_s, best.instructions / best.engine_s / 1e9);
    return best;
}

static double speedup_of_two_threads(contest *c)
{
    double best_s[] = {INFINITY, INFINITY};
    for (int i = 0; i < 2 * REPEATS; i++)
        best_s[i % 2] = fmin(best_s[i % 2], time_s(c, run_simulated, 1 + i % 2, CLOCK_MONOTONIC));
    return best_s[0] / best_s[1];
}

int main(void)
{
    double start_s = clock_s(CLOCK_MONOTONIC);
    contest large = open_contest(BENCH_MODULES);
    bench_at_most("Empty machine: seconds to open and load", clock_s(CLOCK_MONOTONIC) - start_s, 1);
    run_simulated(&large);
    bench_at_most("Empty machine: MiB after a launch", process_peak_rss_bytes() / (1 << 20), 300);

    fill(&large);
    outcome best = race(&large, REPEATS);
    bench_at_most("Engine against native, pointer chasing", best.engine_s / best.native_s, 1.2);
    bench_at_least("Engine, two threads against one", speedup_of_two_threads(&large), 1.7);
    close_contest(&large);

    /* One tree fits the host's cache, so no misses are left to hide the counting behind. */
    contest small = open_contest(1);
    fill(&small);
    race(&small, 1000);
    close_contest(&small);
    return 0;
}
