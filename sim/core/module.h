/* One simulated module, and the state of one run of its program. */
#ifndef SIM_CORE_MODULE_H
#define SIM_CORE_MODULE_H

#include <setjmp.h>

#include "sim/core/executable.h"
#include "sim/core/page_prefetch.h"
#include "sim/dpu/operations.h"

/* Times are whole numbers of ticks, so that they add up exactly. */
#define TICKS_PER_CYCLE 256
#define DMA_MOST_BYTES 2048

/* The profile and the options, in the form that the scheduler wants. */
typedef struct pim_chip {
    uint32_t wram_bytes, mram_bytes, clock_hz;
    uint32_t pipeline_cycles;
    uint64_t slot_ticks; /* one instruction of one tasklet, if the pipeline is not full */
    uint64_t limit_ticks;
    struct {
        uint32_t latency_ticks, busy_ticks;
    } dma[DMA_MOST_BYTES / 8 + 1]; /* by length in words */
    struct {
        uint32_t stretch, shrink;  /* slowdown from sharing the pipeline, and 1 / that, in 2^-16 */
    } pace[PIM_MOST_TASKLETS + 1]; /* by number of runnable tasklets */
    bool strict, lenient, checking, profiling, tracing;
    double notice_s; /* of the host's time, after which a run says where it is; 0 for never */
} pim_chip;

static inline size_t pim_wram_and_slack_bytes(const pim_chip *chip)
{
    return (size_t)chip->wram_bytes + PIM_WRAM_SLACK_BYTES;
}

#define IDLE_MOST_READ_BYTES 64

/* What idle_skip.c knows of a module that may be idle. Clear it when the host changes the WRAM. */
typedef struct pim_idle_skip {
    uint32_t quiet_runs; /* in a row, which wrote no MRAM and read only this of it */
    uint32_t read_offset, read_bytes;
    uint8_t read[IDLE_MOST_READ_BYTES];
    bool proven;
} pim_idle_skip;

typedef struct pim_module {
    uint32_t number;
    pim_executable *program;
    uint8_t *wram;
    bool wram_is_stale; /* a load has yet to be applied to it */
    bool wram_is_zero;  /* it has never been used */
    bool faulted;
    struct {
        uint64_t cycles, instructions, dma_bytes;
    } cost; /* of its last run */
    pim_idle_skip idle;
    uint32_t heap_offset;
    uint64_t random_state; /* strict mode's */
    pim_mram mram;
    enum pim_counting counting;
    uint64_t counted; /* the performance counter, at the end of the last run */
    char *log;
    size_t log_bytes, log_capacity_bytes;
    bool log_overflowed;
    struct pim_shadows *shadows; /* the checker's, or NULL if the program is not checked */

    /* For an executable from UPMEM's compiler. */
    const dpu_instruction *dpu_code; /* the program's, or `own_code` once it has changed that */
    dpu_instruction *own_code;
    bool counts_both, shows_instructions; /* v1B's two performance counters */
    uint64_t other_count;
} pim_module;

/* What a tasklet does when it has issued its instructions: an enum pim_request, or one of these. */
enum { STEP_CARRY_ON = PIM_REQUEST_COUNT, STEP_OWED_DMA, STEP_CODE_DMA, STEP_ARRIVE, STEP_DPU };

typedef struct pim_tasklet {
    _Alignas(256) pim_context context; /* first, so that a trap can find the rest */
    struct pim_run *run;
    uint32_t id;
    uint32_t address; /* of its next instruction */
    uint32_t step;
    uint32_t surcharge; /* instructions of the runtime, to add to its next turn */
    uint8_t *dma_place; /* where the host keeps its DMA's MRAM, if that is in one piece */

    /* Accesses through MRAM pointers happen at once, and their DMAs are timed after the turn. */
    uint32_t owed_dmas, unissued_instructions, final_step;

    uint32_t lock;          /* or barrier, that it waits for */
    uint64_t issuing_since; /* in `progress`: the start of its turn, or of its spinning */
    uint64_t waiting_since; /* in time: when it began to spin or sleep, or finished */
    uint32_t node;          /* in the tree of calls, if the run is checked or profiled */

    /* For an executable from UPMEM's compiler. */
    dpu_flags flags;
    uint32_t wake_address; /* where it goes on after a stop */
    uint32_t word_buffer;  /* of its accesses through MRAM pointers */
    uint32_t stack_peak;   /* for the checker: the end of what it has stored in its stack */
    pim_shadow new_block;  /* and what mem_alloc is about to return */
} pim_tasklet;

typedef struct pim_barrier {
    uint32_t address;
    uint32_t arrived; /* the tasklets that wait */
    uint64_t free_at; /* its lock, in `progress` */
} pim_barrier;

/* The faults that hardware lets pass. */
typedef enum pim_lapse {
    LAPSE_DMA_ADDRESS,
    LAPSE_DMA_LENGTH,
    LAPSE_NULL_POINTER,
    LAPSE_STACK,
    LAPSE_LOCK,
    LAPSE_ASLEEP,
    LAPSE_COUNT
} pim_lapse;

#define DMA_QUEUE_SLOTS 32

typedef struct pim_run {
    const pim_chip *chip;
    pim_module *module;
    const pim_translation *code;
    uint8_t *wram;

    /* `now` is the time. `progress` is how far each runnable tasklet has come: the same, but slower
     * while the pipeline is full. A tasklet's `due` is the progress at which it takes its next
     * step, with its number in the low bits, and the queue of DMAs has times in the same form. */
    uint64_t now, progress;
    uint32_t runnable; /* with those at a DMA, if that is timed ahead */
    uint64_t due[PIM_MOST_TASKLETS], first_due;
    uint64_t dma_queue[DMA_QUEUE_SLOTS], dma_free_at, dma_last_end;
    uint32_t dma_head, dma_tail;

    uint32_t unfinished, spinning, sleeping, woken; /* sets of tasklets */
    uint64_t instructions, dma_bytes;
    uint64_t counter_origin, other_origin;
    uint64_t alarm_ticks; /* when to call the watchdog */
    double started_s, next_notice_s;
    bool observed, checked;          /* the first is for checking or profiling */
    struct pim_inspector *inspector; /* if it is observed */
    struct pim_recorder *recorder;   /* if it is profiled */
    bool watched, wrote_mram; /* the second, and the range below, hold only if the first is true */
    uint32_t read_begin, read_end;
    bool held[PIM_MOST_LOCKS];
    uint32_t barrier_count;
    pim_page_prefetch prefetch;

    /* A run clears all above, and sets up what it uses of these. */
    pim_tasklet tasklets[PIM_MOST_TASKLETS];
    pim_barrier barriers[PIM_MOST_LOCKS];   /* in the order of their first use */
    uint8_t holders[PIM_MOST_LOCKS];        /* of those that are held */
    struct pim_inspector **inspector_place; /* where this thread of the host keeps its own */

    jmp_buf on_fault;
    pim_error error;
    pim_message message;
    uint32_t lapses; /* the kinds that have a warning, which lasts from one module to the next */
    uint32_t warned_module[LAPSE_COUNT];
    pim_message warnings[LAPSE_COUNT];
} pim_run;

/* ---- boot.c ---- */

void pim_chip_init(pim_chip *chip, const pim_profile *profile,
                   const pim_simulator_options *options);

/* Returns false if the host has no memory for the program's MRAM variables. */
bool pim_module_load(pim_module *module, const pim_chip *chip, pim_executable *program);

/* The module's WRAM, with the last load applied. */
uint8_t *pim_module_wram(pim_module *module, const pim_chip *chip);

/* Runs the program. Leaves the cost in the module, and a fault in run->message. A watched run is a
 * little slower, and notes its use of MRAM. */
pim_error pim_module_run(pim_module *module, const pim_chip *chip, pim_run *run, bool watched);

void pim_module_free(pim_module *module);

/* ---- idle_skip.c ---- */

/* `spare_wram` has room for a copy of WRAM and its slack. */
pim_error pim_module_run_unless_idle(pim_module *module, const pim_chip *chip, pim_run *run,
                                     uint8_t *spare_wram, bool *skipped);

static inline void pim_run_note_mram(pim_run *run, uint32_t offset, uint32_t bytes, bool writes)
{
    run->wrote_mram |= writes;
    if (run->read_end == 0 || offset < run->read_begin)
        run->read_begin = offset;
    if (offset + bytes > run->read_end)
        run->read_end = offset + bytes;
}

/* ---- scheduler.c ---- */

/* Takes steps in order of time, until no tasklet has one left. */
void pim_run_to_end(pim_run *run);

/* Runs a tasklet's code up to its next step. It counts as runnable already. */
void pim_tasklet_resume(pim_tasklet *tasklet);

/* Makes a tasklet issue instructions that are not in its code, and then take `step`. */
void pim_tasklet_delay(pim_tasklet *tasklet, uint32_t instructions, uint32_t step);

/* The instructions that have been issued by now. */
uint64_t pim_run_issued(const pim_run *run);

/* ---- dma.c ---- */

/* Faults, or in lenient mode repairs the operands of a DMA as hardware would read them. */
void pim_dma_refuse(pim_tasklet *tasklet);

/* A DMA whose MRAM is not in one piece on the host. */
void pim_dma_copy_scattered(pim_tasklet *tasklet);

/* ---- requests.c ---- */

/* Takes any step but a DMA or STEP_CARRY_ON. */
void pim_tasklet_serve(pim_tasklet *tasklet);

/* On the lock in the first operand. They return whether it was free, and whether it was held. */
bool pim_tasklet_try_lock(pim_tasklet *tasklet);
bool pim_tasklet_unlock(pim_tasklet *tasklet);

void pim_tasklet_sleep(pim_tasklet *tasklet);
void pim_tasklet_finish(pim_run *run, pim_tasklet *tasklet);

/* Resumes one that sleeps, has finished, or has yet to start. */
void pim_tasklet_awaken(pim_tasklet *tasklet);

/* How many tasklets the barrier waits for. */
uint32_t pim_barrier_count(const pim_run *run, const pim_barrier *gate);

/* The value of the performance counter now. */
uint64_t pim_run_counter(const pim_run *run);

/* `counting` is an enum pim_counting. Returns the counter's value before. */
uint64_t pim_run_configure_counter(pim_run *run, uint32_t counting, bool resets);

/* ---- deadlock.c ---- */

/* Faults with what each unfinished tasklet waits for. If none spins it is only a lapse, as a DPU
 * whose tasklets all sleep has ended its launch. */
void pim_run_deadlocked(pim_run *run);

/* Appends the name that the program gave it. */
void pim_name_lock(const pim_run *run, uint32_t lock, pim_message *text);

/* ---- watchdog.c ---- */

void pim_watchdog_set(pim_run *run);

/* Faults past the cycle limit, and says on standard error where a long run is. */
void pim_watchdog_look(pim_tasklet *tasklet);

/* ---- traps.c, arithmetic.c, print.c ---- */

void pim_trap(pim_context *context, uint32_t trap, uint32_t address, uint32_t value);

/* These run a helper on the tasklet's registers, and return its cost in instructions. */
uint32_t pim_helper_arithmetic(pim_tasklet *tasklet, enum pim_helper helper);
uint32_t pim_helper_print(pim_tasklet *tasklet);
void pim_helper_refuse(pim_tasklet *tasklet); /* __pim_refuse of defs.h */

/* ---- fault.c. The address is that of the instruction to blame. ---- */

_Noreturn void pim_fault(pim_tasklet *tasklet, uint32_t address, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* A fault, unless the mode is lenient. */
void pim_lapse_or_fault(pim_tasklet *tasklet, pim_lapse lapse, uint32_t address, const char *format,
                        ...) __attribute__((format(printf, 4, 5)));

/* Writes where the tasklet is, the cause, and the callers. */
void pim_describe(const pim_tasklet *tasklet, uint32_t address, const char *cause,
                  pim_message *message);

/* Ends the run with the fault that is in run->message. */
_Noreturn void pim_run_fault(pim_run *run);

_Noreturn void pim_fault_host_memory(pim_run *run, const char *what);

/* The instruction that made the tasklet's request, and the one that called its helper. */
static inline uint32_t pim_requester(const pim_tasklet *tasklet)
{
    return tasklet->address - 4;
}

static inline uint32_t pim_caller(const pim_tasklet *tasklet)
{
    return tasklet->context.r[PIM_RA] - 4;
}

#endif
