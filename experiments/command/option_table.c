#include "experiments/command/options.h"
#include "experiments/figures/presets.h"
#include "experiments/measure/machine.h"
#include "experiments/workload/schedule.h"
#include "sim/support/error.h"
#include <pim_baselines.h>

#include <pimtree.h>

#define MAX_KEYS UINT64_C(100000000000)
#define MAX_BATCHES 1000000000
#define MAX_THRESHOLD 1000000
#define MAX_ALPHA 100

static const char *index_name(size_t position)
{
    const pimtree_kind *index = baseline_at(position);
    return index ? index->name : NULL;
}

static const char *op_name(size_t position)
{
    return position < OPERATION_KINDS ? operation_name((operation_kind)position) : NULL;
}

static const char *format_name(size_t position)
{
    static const char *const names[] = {"table", "csv", "json"};
    return position < COUNT_OF(names) ? names[position] : NULL;
}

static const char *file_format_name(size_t position)
{
    static const char *const names[] = {"text", "2022"};
    return position < COUNT_OF(names) ? names[position] : NULL;
}

enum {
    RUN = COMMAND_RUN,
    GENERATE = COMMAND_GENERATE,
    FIGURES = COMMAND_FIGURES,
    INDEXES = COMMAND_RUN | COMMAND_REPLAY,
    WORKLOADS = COMMAND_RUN | COMMAND_GENERATE,
    MACHINES = INDEXES | COMMAND_FIGURES,
    ALL = MACHINES | COMMAND_GENERATE
};

#define ROW(flag, field, kind, takers)                                                             \
    .name = (flag), .offset = offsetof(settings, field), .type = OPTION_##kind, .commands = (takers)

static const option table[] = {
    {.help = "The index"},
    {ROW("index", index, INDEX, INDEXES), .value_name = "NAME|FILE",
     "The index, or a shared object with your own", "pimtree", .choices = index_name},
    {ROW("fanout", fanout, COUNT, INDEXES), .value_name = "B",
     "PIM-tree: the expected length of a chunk", "16", PIMTREE_MIN_FANOUT, PIMTREE_MAX_FANOUT},
    {ROW("threshold", threshold, COUNT, INDEXES), .value_name = "K",
     "PIM-tree: pull a chunk that has more queries than this (default: the fanout)", NULL, 1,
     MAX_THRESHOLD},
    {ROW("no-shadow", no_shadow, FLAG, INDEXES), .help = "PIM-tree: keep no shadow subtrees"},
    {ROW("lazy-shadow", lazy_shadow, FLAG, INDEXES), .value_name = NULL,
     "PIM-tree: put off large shadow updates, and do them in balanced rounds"},
    {ROW("pipeline", pipeline, FLAG, RUN), .value_name = NULL,
     "Overlap one query batch's host work with another's launches"},

    {.help = "The workload"},
    {ROW("op", op, CHOICE, WORKLOADS), .value_name = "NAME", "The operation", "predecessor",
     .choices = op_name},
    {ROW("mix", mix, CHOICE, WORKLOADS), .value_name = "NAME",
     "Instead of --op, one of the paper's YCSB-like mixes", .choices = mix_name},
    {ROW("alpha", alpha, REAL, WORKLOADS), .value_name = "A",
     "Zipf skew over as many parts as modules", "0", 0, MAX_ALPHA},
    {ROW("adversary", adversary, CHOICE, WORKLOADS), .value_name = "NAME",
     "Instead of --alpha, a worst case", .choices = adversary_name},
    {ROW("keys", keys, COUNT, WORKLOADS), .value_name = "N",
     "Keys to load first (default: 10M; all of a file's; none with --ops-from)", NULL, 1, MAX_KEYS},
    {ROW("batch", batch, COUNT, WORKLOADS | INDEXES), .value_name = "N",
     "Operations in a batch (default: 1M, and 10K for scans)", NULL, 1, PIMTREE_MAX_BATCH},
    {ROW("scan-batch", scan_batch, COUNT, WORKLOADS), .value_name = "N",
     "Scans in a batch, where that should differ from --batch", NULL, 1, PIMTREE_MAX_BATCH},
    {ROW("batches", batches, COUNT, WORKLOADS), .value_name = "N",
     "Batches to measure (default: 4, or all of a file's)", NULL, 1, MAX_BATCHES},
    {ROW("scan-length", scan_length, COUNT, WORKLOADS), .value_name = "N",
     "Pairs that a scan is expected to return", "100", 1, PIMTREE_MAX_SCAN_PAIRS},
    {ROW("seed", seed, COUNT, ALL), .value_name = "N", "The seed of the workload and the index",
     "1", 0, UINT64_MAX},

    {.help = "Inputs"},
    {ROW("keys-from", keys_from, TEXT, WORKLOADS), .value_name = "FILE",
     "Keys: text, SOSD, or those of a file of operations"},
    {ROW("ops-from", ops_from, TEXT, WORKLOADS), .value_name = "FILE",
     "Operations: text, a YCSB trace or the PIM-tree authors' formats"},
    {ROW("ycsb", ycsb, TEXT, WORKLOADS), .value_name = "FILE",
     "Keys and operations from a YCSB workload file"},
    {ROW("text", text, FILES, WORKLOADS | FIGURES), .value_name = "FILE...",
     "A corpus, for the paper's word-and-document keys"},

    {.help = "The machine"},
    {ROW("modules", modules, COUNT, WORKLOADS | INDEXES), .value_name = "P", "PIM modules", "2048",
     1, PIM_MAX_MODULES},
    {ROW("backend", backend, CHOICE, MACHINES), .value_name = "NAME",
     "The simulator, or UPMEM's hardware", .choices = backend_name},
    {ROW("machine", machine, TEXT, MACHINES), .value_name = "NAME|FILE",
     "The profile (default: the paper's machine)"},
    {ROW("set", overrides, TEXTS, MACHINES), .value_name = "KEY=VALUE",
     "Override a constant of the profile; may be repeated"},
    {ROW("to-scale", to_scale, FLAG, RUN),
     .help = "Shrink the host with the modules, and the cache of the CPU indexes with the keys"},
    {ROW("strict", strict, FLAG, MACHINES), .value_name = NULL,
     "Fill fresh memory and padding with garbage, and shuffle the tasklets"},
    {ROW("sdk-profile", sdk_profile, TEXT, MACHINES), .value_name = "TEXT",
     "With --backend upmem, the SDK's profile string"},

    {.help = "Figures"},
    {ROW("preset", preset, CHOICE, FIGURES), .value_name = "NAME", "The scale", "quick",
     .choices = preset_name},
    {ROW("out", out, TEXT, FIGURES), .value_name = "FOLDER",
     "Where the figures and the kept points go", "figures"},
    {ROW("list", list, FLAG, FIGURES), .help = "Name the figures"},
    {ROW("print-jobs", print_jobs, FLAG, FIGURES), .value_name = NULL,
     "Print an independent command for each unfinished job, and run none"},
    {ROW("job", job, COUNT, FIGURES), .value_name = "N", "Run only this job, and draw nothing",
     NULL, 1, UINT32_MAX},

    {.help = "Output"},
    {ROW("out", out, TEXT, GENERATE), .value_name = "FILE",
     "Where the operations go (default: standard output)"},
    {ROW("keys-out", keys_out, TEXT, GENERATE), .value_name = "FILE",
     "Where the inserts of set-up go"},
    {ROW("file-format", file_format, CHOICE, GENERATE), .value_name = "NAME",
     "Text, or the PIM-tree authors' format of 2022", .choices = file_format_name},
    {ROW("verify", verify, FLAG, MACHINES), .help = "Check every answer against an oracle"},
    {ROW("format", format, CHOICE, RUN), .value_name = "NAME", "How to print the results",
     .choices = format_name},
    {ROW("trace", trace, TEXT, RUN), .value_name = "FILE",
     "Write the rounds as a timeline for Perfetto"},
    {ROW("profile-functions", profile_functions, FLAG, RUN), .value_name = NULL,
     "List the modules' cycles and DMA bytes by function"},
    {ROW("quiet", quiet, FLAG, ALL), .help = "Show no progress"},
    {ROW("help", help, FLAG, ALL), .help = "Print this"},
};

const option *option_at(size_t position)
{
    return position < COUNT_OF(table) ? &table[position] : NULL;
}
