/* The interpreter against pimcc's translation, and the checker against a plain run. Each figure is
 * a ratio of CPU times, each the least of a few tries that alternate. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "tests/bench/bench.h"
#include "tests/dpu/assembler.h"

extern const pim_program interpreter_program;

enum { TASKLETS = 12, TRIES = 5, NODES = 1 << 16, NODE_WORDS = 16 };
enum { CUE_AT = 8, RESULTS_AT = 16, NODES_AT = 256, COUNTS_AT = 2048 };

#define EMIT(word) asm_emit(a, word)
#define COMPUTE(operation, ...) EMIT(asm_compute(operation, (operands){__VA_ARGS__}))
#define ACCESS(operation, ...) EMIT(asm_access(operation, (transfer){2, __VA_ARGS__}))

static void emit_ending(assembly *a)
{
    ACCESS(DPU_STORE, 0, DPU_ID4, RESULTS_AT);
    asm_emit_exit(a);
}

static void emit_compute(assembly *a)
{
    COMPUTE(DPU_ADD, 0, DPU_ID, IMMEDIATE, 1);
    COMPUTE(DPU_LSL, 2, DPU_ID, IMMEDIATE, 8);
    uint32_t loop = a->count;
    for (int i = 0; i < 3; i++) {
        COMPUTE(i == 1 ? DPU_LSR : DPU_LSL, 3, 0, IMMEDIATE, (uint32_t[]){13, 17, 5}[i]);
        COMPUTE(DPU_XOR, 0, 0, 3);
    }
    COMPUTE(DPU_LSR, 3, 0, IMMEDIATE, 26);
    COMPUTE(DPU_LSL_ADD, 3, 3, 2, .detail = 2);
    ACCESS(DPU_LOAD, 4, 3, COUNTS_AT);
    COMPUTE(DPU_ADD, 4, 4, 0);
    ACCESS(DPU_STORE, 4, 3, COUNTS_AT);
    COMPUTE(DPU_SUB, 1, 1, IMMEDIATE, 1, IF_NZ, loop);
    ACCESS(DPU_LOAD, 0, 2, COUNTS_AT);
    emit_ending(a);
}

static void emit_chase(assembly *a)
{
    ACCESS(DPU_LOAD, 1, DPU_ZERO, CUE_AT + 4);
    COMPUTE(DPU_LSL, 0, DPU_ID, IMMEDIATE, 6);
    COMPUTE(DPU_ADD, 2, 0, IMMEDIATE, NODES_AT);
    uint32_t loop = COMPUTE(DPU_ADD, 3, 0, 5); /* r5 is the heap's address, 0 */
    EMIT(asm_dma(DPU_LDMA, 2, 3, 4 * NODE_WORDS));
    ACCESS(DPU_LOAD, 0, 2);
    COMPUTE(DPU_SUB, 1, 1, IMMEDIATE, 1, IF_NZ, loop);
    emit_ending(a);
}

static pim_program assemble(assembly *a)
{
    asm_symbol(a, "cue", HOST_DATA, CUE_AT, 8);
    asm_symbol(a, "results", HOST_DATA, RESULTS_AT, 4 * TASKLETS);
    asm_emit_boot(a, TASKLETS);
    EMIT(asm_move(5, 0));
    ACCESS(DPU_LOAD, 1, DPU_ZERO, CUE_AT);
    uint32_t chases = COMPUTE(DPU_OR, DPU_ZERO, 1, IMMEDIATE, 0, IF_Z);
    emit_compute(a);
    asm_land(a, chases);
    emit_chase(a);
    return asm_link(a);
}

static double cpu_time_s(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

static void must(pim_machine *machine, pim_error error)
{
    if (error != PIM_OK) {
        (void)fprintf(stderr, "%s\n", PIM_Message(machine));
        exit(1);
    }
}

static pim_address address_of(pim_machine *machine, const char *name)
{
    pim_symbol symbol;
    must(machine, PIM_Symbol(machine, name, &symbol));
    return symbol.address;
}

static double time_kernel(const pim_program *program, bool check, const uint32_t cue[2],
                          uint32_t *results)
{
    static uint32_t nodes[NODES][NODE_WORDS];
    for (uint32_t i = 0; i < NODES; i++)
        nodes[i][0] = (i * 40501 + 12345) % NODES * (uint32_t)sizeof *nodes;
    pim_machine *machine;
    pim_message why;
    bench_require(PIM_Open(&(pim_config){.modules = 1, .check = check}, &machine, &why), &why);
    must(machine, PIM_LoadEmbedded(machine, program));
    must(machine, PIM_Broadcast(machine, nodes, sizeof nodes, address_of(machine, PIM_MRAM_HEAP)));
    must(machine, PIM_Broadcast(machine, cue, 8, address_of(machine, "cue")));
    double start_s = cpu_time_s();
    must(machine, PIM_Launch(machine));
    must(machine, PIM_Wait(machine));
    double taken_s = cpu_time_s() - start_s;
    must(machine, PIM_Gather(machine, (void *[]){results}, (size_t[]){TASKLETS * sizeof *results},
                             address_of(machine, "results")));
    PIM_Close(machine);
    return taken_s;
}

static void report(const char *work, const char *ratio, double value, double target)
{
    char figure[120];
    (void)snprintf(figure, sizeof figure, "%s: %s", work, ratio);
    bench_at_most(figure, value, target);
}

static void compare_kernel(const char *name, const pim_program *executable, const uint32_t cue[2],
                           double target)
{
    double least_s[4] = {INFINITY, INFINITY, INFINITY, INFINITY};
    uint32_t results[4][TASKLETS];
    for (int try = 0; try < 4 * TRIES; try++) {
        int way = try % 4;
        const pim_program *program = way % 2 ? executable : &interpreter_program;
        least_s[way] = fmin(least_s[way], time_kernel(program, way / 2, cue, results[way]));
        if (memcmp(results[way], results[0], sizeof *results) != 0)
            bench_require(PIM_ERROR_CORRUPT, &(pim_message){"the kernels' results differ"});
    }
    report(name, "interpreted / pimcc", least_s[1] / least_s[0], target);
    report(name, "checked / plain, pimcc", least_s[2] / least_s[0], 20);
    report(name, "checked / plain, interpreted", least_s[3] / least_s[1], 20);
}

static void compare_index(operation_kind op)
{
    double least_s[2] = {INFINITY, INFINITY};
    for (int check = 0; check < 2; check++) {
        bench_index bench;
        bench_open(&bench, "--modules 32 --keys 200K --batch 20K%s", check ? " --check" : "");
        for (int try = 0; try < TRIES; try++) {
            double start_s = cpu_time_s();
            bench_measure(&bench, op, 0, 0, 1);
            least_s[check] = fmin(least_s[check], cpu_time_s() - start_s);
        }
        bench_close(&bench);
    }
    report(operation_name(op), "checked / plain, PIM-tree", least_s[1] / least_s[0], 20);
}

int main(void)
{
    static assembly a;
    pim_program executable = assemble(&a);
    compare_kernel("compute-bound", &executable, (uint32_t[]){400000, 0}, 10);
    compare_kernel("DMA-bound", &executable, (uint32_t[]){0, 100000}, 2);
    compare_index(OP_PREDECESSOR);
    compare_index(OP_INSERT);
    return 0;
}
