/* pim.h: a processing-in-memory machine, simulated or real.
 *
 * THE MODEL
 *
 * A machine is a host and P modules. A module has a large memory (MRAM), a small fast one (WRAM)
 * and a processor that runs one program on several tasklets. Modules share nothing. Work goes in
 * rounds: the host scatters tasks, launches the program, waits, and gathers replies.
 *
 * CAVEATS
 *
 * - A scatter or gather is padded: it costs its longest length, times P. After a scatter, the
 *   bytes of each module between its own length and the longest are undefined.
 * - Fresh MRAM is undefined. MRAM survives a load; WRAM survives a launch, but not a load.
 * - MRAM addresses and lengths are multiples of 8, WRAM ones of 4.
 * - Use a handle from one thread at a time. Handles are independent of each other.
 * - Loading pimcc's output on the simulator runs native code: load only what you would execute.
 *   An executable from UPMEM's compiler is interpreted.
 *
 * ENVIRONMENT, for the simulator
 *
 * PIMSIM_CHECK=1            as `check` in pim_config
 * PIMSIM_COMPILER=upmem     as `upmem_images`
 * PIMSIM_PROFILE=FILE       writes a profile in callgrind's format, and prints its summary
 * PIMSIM_TRACE=FILE         writes a timeline for Perfetto
 * PIMSIM_NOTICE_SECONDS=N   a module that has run for N seconds prints where it is: 10, or 0 for
 * never
 *
 * ERRORS
 *
 * No call exits, or prints anything else. A call that fails returns a code, and PIM_Message gives
 * the cause. Fields may be added at the end of any struct here: start from {0} or use designated
 * fields.
 */
#ifndef PIM_H
#define PIM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PIM_VERSION "0.1.0"
#define PIM_MAX_MODULES 16384
#define PIM_DEFAULT_TASKLETS 12

/* Marks the names that the shared libraries export. */
#define PIM_API __attribute__((visibility("default")))

typedef enum pim_error {
    PIM_OK = 0,
    PIM_ERROR_ARGUMENT,      /* a value out of range, or a name that is not known */
    PIM_ERROR_STATE,         /* a call out of order, such as a launch before a load */
    PIM_ERROR_HOST_MEMORY,   /* the host could not allocate */
    PIM_ERROR_MODULE_MEMORY, /* a module's MRAM is full */
    PIM_ERROR_PROGRAM,       /* not a PIM program, or one too large for IRAM or WRAM */
    PIM_ERROR_FAULT,         /* a program did what hardware rejects or silently corrupts */
    PIM_ERROR_INPUT,         /* a file is missing or malformed */
    PIM_ERROR_BACKEND,       /* the backend is not built, or its library failed */
    PIM_ERROR_SYSTEM,        /* the operating system refused, as with a full disk */
    PIM_ERROR_CORRUPT        /* a data structure failed its invariant check */
} pim_error;

/* The cause of an error, as one line of text. */
typedef struct pim_message {
    char text[1024];
} pim_message;

/* ---- Opening and closing ---- */

typedef struct pim_machine pim_machine;

/* Zero in any field but `modules` chooses the default. New fields go at the end. */
/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding) */
typedef struct pim_config {
    uint32_t modules;             /* P: 1 to PIM_MAX_MODULES */
    const char *backend;          /* "sim" (default) or "upmem" */
    const char *machine;          /* a built-in profile's name, or a profile file */
    const char *const *overrides; /* "key=value" texts, applied to the profile in order */
    size_t override_count;
    bool strict;             /* garbage in fresh MRAM and in padding; shuffled tasklet order */
    bool profile_functions;  /* sim only: for PIM_FunctionCost, PIM_LineCost and PIM_Summary */
    uint64_t seed;           /* of that garbage and that order */
    const char *sdk_profile; /* upmem only: the SDK's profile string; "backend=hw" by default */
    bool check;        /* sim only: fault on races, overruns and the use of unwritten memory */
    bool upmem_images; /* sim only: of an embedded program, run what UPMEM's compiler made */
} pim_config;

/* On failure *machine is NULL and `why`, unless NULL, holds the cause. */
PIM_API pim_error PIM_Open(const pim_config *config, pim_machine **machine, pim_message *why);

/* Waits for a running launch, then frees the machine. NULL is allowed. */
PIM_API void PIM_Close(pim_machine *machine);

/* The cause of the last failed call. The machine owns the text. */
PIM_API const char *PIM_Message(const pim_machine *machine);

PIM_API uint32_t PIM_Modules(const pim_machine *machine);

/* ---- Programs ---- */

/* A program held in memory, as `pimcc --embed` writes it. */
typedef struct pim_program {
    const void *image; /* pimcc's output */
    size_t image_bytes;
    const void *upmem_image; /* the output of UPMEM's compiler, or NULL */
    size_t upmem_image_bytes;
} pim_program;

/* Loads a program on every module: the output of pimcc or of UPMEM's compiler. The number of
 * tasklets is fixed when it is compiled. */
PIM_API pim_error PIM_Load(pim_machine *machine, const char *path);
PIM_API pim_error PIM_LoadEmbedded(pim_machine *machine, const pim_program *program);

/* A place in every module's WRAM or MRAM. Add to it to get an offset. */
typedef uint32_t pim_address;

/* The address of the first byte of MRAM. That of WRAM is 0. */
#define PIM_MRAM_BASE 0x08000000u

typedef struct pim_symbol {
    pim_address address;
    uint32_t size_bytes;
} pim_symbol;

/* The MRAM that no variable uses: DPU_MRAM_HEAP_POINTER in the program. */
#define PIM_MRAM_HEAP "__sys_used_mram_end"

/* Finds PIM_MRAM_HEAP, or a __host or __mram variable of the loaded program. */
PIM_API pim_error PIM_Symbol(pim_machine *machine, const char *name, pim_symbol *symbol);

/* ---- Running ---- */

/* Starts the program on every module and returns at once. On hardware a fault stays until the next
 * load, and a launch before that fails with PIM_ERROR_STATE. */
PIM_API pim_error PIM_Launch(pim_machine *machine);

/* Never blocks. Once *done is true, it returns what PIM_Wait would. */
PIM_API pim_error PIM_Status(pim_machine *machine, bool *done);

/* Blocks until the launch ends. A fault's message names the module, the tasklet, the function,
 * the line, the callers, the address and the limit. Any other call made during a launch waits for
 * it likewise. */
PIM_API pim_error PIM_Wait(pim_machine *machine);

/* What a module printed during the last launch, even one that faulted. The machine owns the text,
 * which is valid until the next call. */
PIM_API pim_error PIM_Log(pim_machine *machine, uint32_t module, const char **text);

/* ---- Transfers. The arrays have P entries; a buffer of length 0 may be NULL. ---- */

PIM_API pim_error PIM_Broadcast(pim_machine *machine, const void *source, size_t length_bytes,
                                pim_address address);
PIM_API pim_error PIM_Scatter(pim_machine *machine, const void *const *sources,
                              const size_t *lengths_bytes, pim_address address);
PIM_API pim_error PIM_Gather(pim_machine *machine, void *const *destinations,
                             const size_t *lengths_bytes, pim_address address);

/* ---- Statistics ---- */

/* Totals since the machine was opened or its statistics were reset. A round is a launch, the
 * scatters and broadcasts before it, and the gathers after it. */
typedef struct pim_stats {
    /* Exact counts, on every backend. */
    uint64_t launches;
    uint64_t loads;
    uint64_t link_bytes;    /* with padding; a broadcast counts P times */
    uint64_t payload_bytes; /* without padding */
    uint64_t io_time_bytes; /* over rounds, the sum of the most bytes to and from one module */
    uint64_t host_work_items;

    /* Modelled on the simulator, measured on hardware. */
    double time_cpu_s, time_link_s, time_load_s, time_pim_s;

    /* The fields below hold values only if this is true. */
    bool simulated;
    uint64_t instructions;     /* counted on all modules */
    uint64_t dma_bytes;        /* between MRAM and WRAM, on all modules */
    uint64_t pim_time_cycles;  /* over launches, the sum of the slowest module's cycles */
    uint64_t pim_total_cycles; /* of all modules */
    uint64_t dram_bytes;       /* modelled CPU-DRAM traffic */
    double energy_cpu_j, energy_memory_j, energy_pim_j;
    uint64_t dram_miss_bytes; /* of dram_bytes, the misses without the write-backs */
} pim_stats;

PIM_API pim_error PIM_Stats(pim_machine *machine, pim_stats *stats);
PIM_API pim_error PIM_ResetStats(pim_machine *machine);

/* Each module's share of payload_bytes and of pim_total_cycles. Either array may be NULL. */
PIM_API pim_error PIM_ModuleLoads(pim_machine *machine, uint64_t *bytes, uint64_t *cycles);

/* What one function of a program has cost on all modules since the machine was opened or its
 * statistics were reset. Its callees are apart, unless the compiler inlined them. */
typedef struct pim_function_cost {
    const char *name;      /* valid until the machine is closed */
    uint64_t instructions; /* each takes one cycle of the pipeline */
    uint64_t dma_transfers;
    uint64_t dma_bytes;
    uint64_t dma_cycles; /* for which they held the DMA engine */
} pim_function_cost;

/* The function at `position`, most instructions first, or false past the last. There are none
 * unless pim_config.profile_functions is set. */
PIM_API bool PIM_FunctionCost(pim_machine *machine, size_t position, pim_function_cost *cost);

/* What one source line has cost, in a function or in the copies of it that were inlined. Waits are
 * in cycles, summed over tasklets. */
typedef struct pim_line_cost {
    const char *function, *file; /* valid until the machine is closed */
    uint32_t line;               /* 0 if it is not known */
    uint64_t instructions;       /* without spinning */
    uint64_t spin_instructions;  /* failed attempts to take a lock */
    uint64_t dma_wait_cycles;
    uint64_t barrier_wait_cycles; /* at a barrier, a semaphore or a handshake */
    uint64_t dma_bytes;
    uint64_t cycles; /* all that tasklets spent on it: running, spinning and waiting */
} pim_line_cost;

/* The line at `position`, most cycles first, or false past the last. As PIM_FunctionCost. */
PIM_API bool PIM_LineCost(pim_machine *machine, size_t position, pim_line_cost *cost);

/* Where the modules' time went, since the machine was opened or its statistics were reset. */
typedef struct pim_summary {
    uint64_t launches;
    uint64_t time_cycles;  /* over launches, the sum of the slowest module's cycles */
    uint64_t total_cycles; /* of all modules */
    uint64_t instructions, spin_instructions;
    double pipeline_busy; /* the share of total_cycles that issued an instruction, spinning too */
    double dma_busy;      /* and that for which the DMA engine was held */
    double imbalance;     /* the slowest module's cycles over the mean module's */

    /* Summed over tasklets, so that the five add up to the tasklets times total_cycles. */
    double running_cycles, dma_wait_cycles, lock_wait_cycles, barrier_wait_cycles;
    double stopped_cycles; /* after a tasklet has finished, while others have not */

    const char *bound; /* what limits the program most, as a phrase that is never freed */
} pim_summary;

/* Fails with PIM_ERROR_STATE unless pim_config.profile_functions is set. */
PIM_API pim_error PIM_Summary(pim_machine *machine, pim_summary *summary);

/* Work done on the host. The batch kit reports its own; most programs never need this. */
typedef struct pim_host_cost {
    uint64_t work_items;
    uint64_t dram_bytes;
    double modelled_s; /* what the simulator adds to time_cpu_s */
    double measured_s; /* what hardware adds */
    uint64_t dram_miss_bytes;
} pim_host_cost;

PIM_API void PIM_ChargeHost(pim_machine *machine, const pim_host_cost *cost);

typedef enum pim_event_kind {
    PIM_EVENT_HOST,
    PIM_EVENT_LOAD,
    PIM_EVENT_BROADCAST,
    PIM_EVENT_SCATTER,
    PIM_EVENT_LAUNCH,
    PIM_EVENT_GATHER
} pim_event_kind;

/* One addition to the four times of pim_stats. */
typedef struct pim_event {
    pim_event_kind kind;
    double duration_s;
    uint64_t link_bytes;
} pim_event;

typedef void pim_observer(void *context, const pim_event *event);

/* Calls `observer` for each later event, in order, from inside the calls above. NULL stops it. */
PIM_API void PIM_Observe(pim_machine *machine, pim_observer *observer, void *context);

/* ---- The profile: every constant of the machine ---- */

typedef struct pim_constant {
    const char *key;
    double value;
    const char *unit;
    const char *meaning;
} pim_constant;

/* The constant at `position` in the resolved profile, or false past the last. */
PIM_API bool PIM_ProfileEntry(const pim_machine *machine, size_t position, pim_constant *constant);

/* The constant called `key`, or NaN if there is none. */
PIM_API double PIM_ProfileValue(const pim_machine *machine, const char *key);

#ifdef __cplusplus
}
#endif

#endif
