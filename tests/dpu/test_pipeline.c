/* The scheduler jumps from event to event. Here it is held to a plain model that goes cycle by
 * cycle, on seeded programs with DMAs, locks and barriers. */
#include <math.h>
#include <string.h>

#include "tests/dpu/assembler.h"
#include "tests/sim/rig.h"

enum { MOST_TASKLETS = 24, MOST_STEPS = 4000, PARTS = 192, LOCKS = 2, ROUNDS = 8, PROGRAMS = 40 };

typedef enum action { COMPUTE, DMA, LOCK, UNLOCK, SLEEP, AWAIT_SLEEP, WAKE } action;

/* One instruction. Each tasklet repeats its script ROUNDS times. */
typedef struct step {
    action action;
    uint32_t operand;
} step;

typedef struct script {
    step steps[MOST_STEPS];
    uint32_t count;
} script;

typedef struct workload {
    uint32_t tasklets;
    script scripts[MOST_TASKLETS];
} workload;

/* ---- The model ---- */

typedef struct thread {
    uint32_t issued; /* without failed attempts */
    double ready_at;
    bool asleep;
} thread;

typedef struct model {
    const pim_machine *machine;
    thread threads[MOST_TASKLETS];
    bool held[LOCKS];
    double dma_free_at, dma_last_end;
} model;

static double constant(const model *m, const char *key)
{
    return PIM_ProfileValue(m->machine, key);
}

static double end_of_dma(model *m, double asked_at, double bytes)
{
    double start = fmax(asked_at, m->dma_free_at);
    m->dma_free_at = start + fmax(constant(m, "dma_busy_cycles") +
                                      bytes * constant(m, "dma_busy_cycles_per_byte"),
                                  bytes * constant(m, "dma_stream_cycles_per_byte"));
    m->dma_last_end = fmax(m->dma_last_end, start + constant(m, "dma_latency_cycles") +
                                                bytes * constant(m, "dma_latency_cycles_per_byte"));
    return m->dma_last_end;
}

/* Returns false if the instruction must be issued again. */
static bool issue(model *m, thread *t, step s)
{
    switch (s.action) {
    case DMA:
        t->ready_at = end_of_dma(m, t->ready_at, s.operand);
        return true;
    case LOCK:
        return !m->held[s.operand] && (m->held[s.operand] = true);
    case UNLOCK:
        m->held[s.operand] = false;
        return true;
    case SLEEP:
        return t->asleep = true;
    case AWAIT_SLEEP:
        return m->threads[s.operand].asleep;
    case WAKE:
        m->threads[s.operand].asleep = false;
        m->threads[s.operand].ready_at = t->ready_at;
        return true;
    default:
        return true;
    }
}

/* In each cycle the next ready tasklet, in turn, issues one instruction. */
static double modelled_cycles(const pim_machine *machine, const workload *w)
{
    model m = {machine};
    double depth = constant(&m, "pipeline_cycles"), end = 0;
    for (uint32_t cycle = 0, last = 0, unfinished = w->tasklets; unfinished; cycle++)
        for (uint32_t turn = 1; turn <= w->tasklets; turn++) {
            uint32_t id = (last + turn) % w->tasklets;
            thread *t = &m.threads[id];
            const script *s = &w->scripts[id];
            if (t->asleep || t->ready_at > cycle || t->issued == ROUNDS * s->count)
                continue;
            end = t->ready_at = cycle + depth;
            t->issued += issue(&m, t, s->steps[t->issued % s->count]);
            unfinished -= t->issued == ROUNDS * s->count;
            last = id;
            break;
        }
    return end;
}

/* ---- The same as an executable ---- */

static uint64_t word_of(step s, uint32_t position)
{
    switch (s.action) {
    case DMA:
        return asm_dma(DPU_LDMA, 0, 0, s.operand);
    case LOCK:
        return asm_control(DPU_ACQUIRE, DPU_ZERO, s.operand, IF_NZ, position);
    case UNLOCK:
        return asm_control(DPU_RELEASE, DPU_ZERO, s.operand, IF_NZ, position + 1);
    case SLEEP:
        return asm_control(DPU_STOP, DPU_ID, 0, NEVER, 0);
    case AWAIT_SLEEP:
        return asm_control(DPU_READ_RUN, DPU_ZERO, s.operand, IF_NZ, position);
    case WAKE:
        return asm_control(DPU_RESUME, DPU_ZERO, s.operand, NEVER, 0);
    default:
        return asm_nop();
    }
}

/* A script ends with a COMPUTE, which becomes the loop's jump. */
static pim_program assemble(assembly *a, const workload *w)
{
    *a = (assembly){0};
    asm_emit_boot(a, w->tasklets);
    asm_emit(a, asm_move(1, ROUNDS));
    uint32_t table = asm_emit(a, asm_call(DPU_ZERO, DPU_ID, a->count + 1)) + 1;
    a->count += w->tasklets;
    for (uint32_t id = 0; id < w->tasklets; id++) {
        uint32_t start = a->count;
        a->words[table + id] = asm_jump(start);
        for (uint32_t i = 0; i + 1 < w->scripts[id].count; i++)
            asm_emit(a, word_of(w->scripts[id].steps[i], a->count));
        asm_emit(a, asm_compute(DPU_SUB, (operands){1, 1, IMMEDIATE, 1, IF_NZ, start}));
        asm_emit_exit(a);
    }
    return asm_link(a);
}

/* ---- The programs ---- */

enum { WITH_DMAS = 1, WITH_LOCKS = 2, WITH_BARRIERS = 4 };

static void add(script *s, action what, uint32_t operand, uint64_t times)
{
    while (times--)
        s->steps[s->count++] = (step){what, operand};
}

/* Scripts are as long as IRAM allows. Short ones fall into a rhythm, and which one depends on who
 * wins a single tie. */
static void write_script(workload *w, uint32_t id, unsigned with, uint64_t *random)
{
    script *s = &w->scripts[id];
    for (uint32_t part = 0; part < PARTS / w->tasklets; part++) {
        uint32_t lock = random_next(random) % LOCKS;
        add(s, COMPUTE, 0, random_next(random) % 16);
        if (with & WITH_DMAS)
            add(s, DMA, 8u << random_next(random) % 6, random_next(random) % 2);
        if (with & WITH_LOCKS) {
            add(s, LOCK, lock, 1);
            add(s, COMPUTE, 0, 1 + random_next(random) % 6);
            add(s, UNLOCK, lock, 1);
        }
    }
    if (with & WITH_BARRIERS) {
        add(s, SLEEP, 0, id > 0);
        for (action what = AWAIT_SLEEP; id == 0 && what <= WAKE; what++)
            for (uint32_t other = 1; other < w->tasklets; other++)
                add(s, what, other, 1);
    }
    add(s, COMPUTE, 0, 1);
}

/* Of the scheduler's cycles, relative to the model's. */
static double error_of(const workload *w)
{
    static assembly a;
    pim_program program = assemble(&a, w);
    pim_machine *machine = rig_open((pim_config){0}, NULL, &program);
    assert_ok(machine, PIM_Launch(machine));
    assert_ok(machine, PIM_Wait(machine));
    double error = (double)rig_stats(machine).pim_time_cycles / modelled_cycles(machine, w) - 1;
    PIM_Close(machine);
    return error;
}

static void agree(unsigned with, double most_mean, double most)
{
    uint64_t random = test_seed();
    double mean = 0, worst = 0;
    for (int i = 0; i < PROGRAMS; i++) {
        static workload w;
        memset(&w, 0, sizeof w);
        w.tasklets = 1 + random_next(&random) % MOST_TASKLETS;
        for (uint32_t id = 0; id < w.tasklets; id++)
            write_script(&w, id, with, &random);
        double error = fabs(error_of(&w));
        mean += error / PROGRAMS;
        worst = fmax(worst, error);
    }
    print_message("mean error %.1f%%, worst %.1f%%\n", 100 * mean, 100 * worst);
    assert_true(mean <= most_mean && worst <= most);
}

static void on_dmas(void **state)
{
    (void)state;
    agree(WITH_DMAS, 0.01, 0.04);
}

static void on_locks(void **state)
{
    (void)state;
    agree(WITH_LOCKS, 0.03, 0.10);
}

static void on_dmas_locks_and_barriers(void **state)
{
    (void)state;
    agree(WITH_DMAS | WITH_LOCKS | WITH_BARRIERS, 0.03, 0.10);
}

/* Here a slot lost at each hand-over would be an error of a fifth. */
static void on_one_lock_that_all_want(void **state)
{
    (void)state;
    static workload w;
    w.tasklets = 16;
    for (script *s = w.scripts; s < w.scripts + w.tasklets; s++) {
        for (int turn = 0; turn < 8; turn++) {
            add(s, LOCK, 0, 1);
            add(s, COMPUTE, 0, 3);
            add(s, UNLOCK, 0, 1);
            add(s, COMPUTE, 0, 4);
        }
    }
    double error = error_of(&w);
    print_message("error %.1f%%\n", 100 * error);
    assert_true(fabs(error) <= 0.03);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(on_dmas),
        cmocka_unit_test(on_locks),
        cmocka_unit_test(on_dmas_locks_and_barriers),
        cmocka_unit_test(on_one_lock_that_all_want),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
