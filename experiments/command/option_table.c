#include "experiments/command/options.h"
#include "experiments/figures/presets.h"
#include "experiments/measure/machine.h"
#include "experiments/workload/schedule.h"
#include <pim_baselines.h>
#include <pim_fail.h>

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

static const char *keys_format_name(size_t position)
{
    static const char *const names[] = {"auto", "uint32", "uint64"};
    return position < COUNT_OF(names) ? names[position] : NULL;
}

/* ---- Why an option may have no effect ---- */

static const char *without_chunks(const settings *s)
{
    static pim_message cause;
    pim_explain(&cause, "the index %s has no chunks or shadows", s->kind->name);
    return s->kind->has_chunks ? NULL : cause.text;
}

static const char *without_modules(const settings *s)
{
    static pim_message cause;
    pim_explain(&cause, "the index %s does not use the modules", s->kind->name);
    return s->kind->program ? NULL : cause.text;
}

static const char *with_operations_given(const settings *s)
{
    if (s->ops_from || s->ycsb)
        return "the operations come from a file";
    return s->mix != MIX_NONE ? "--mix chooses the operations" : NULL;
}

static const char *without_scans(const settings *s)
{
    if (s->ops_from || s->ycsb)
        return with_operations_given(s);
    bool scans = s->mix == MIX_NONE ? op_is_scan(s->op) : s->mix == MIX_E;
    return scans ? NULL : "the workload has no scans";
}

static const char *without_drawn_deletes(const settings *s)
{
    const char *cause = with_operations_given(s);
    if (cause)
        return cause;
    if (s->op != OP_DELETE)
        return "the workload has no deletes";
    return s->key_alpha != 0 || s->adversary != ADVERSARY_NONE ? "it is for the skew of --alpha"
                                                               : NULL;
}

static const char *without_key_file(const settings *s)
{
    return s->keys_from ? NULL : "it describes the file of --keys-from";
}

static const char *on_the_simulator(const settings *s)
{
    return s->backend == 0 ? "it is for --backend upmem" : NULL;
}

static const char *in_a_sweep(const settings *s)
{
    return s->varied.count ? "a sweep writes only its CSV file, its picture and its page" : NULL;
}

static const char *without_functions(const settings *s)
{
    return in_a_sweep(s) ? in_a_sweep(s) : without_modules(s);
}

/* ---- The table ---- */

enum {
    RUN = COMMAND_RUN | COMMAND_SWEEP,
    GENERATE = COMMAND_GENERATE,
    FIGURES = COMMAND_FIGURES,
    SWEEP = COMMAND_SWEEP,
    CONFORM = COMMAND_CONFORM,
    CALIBRATE = COMMAND_CALIBRATE,
    INDEXES = RUN | COMMAND_REPLAY,
    WORKLOADS = RUN | GENERATE,
    MEASURERS = INDEXES | FIGURES,
    MACHINES = MEASURERS | CONFORM | CALIBRATE,
    ALL = MACHINES | GENERATE
};

#define ROW(flag, field, kind, takers)                                                             \
    .name = (flag), .offset = offsetof(settings, field), .type = OPTION_##kind, .commands = (takers)

static const option table[] = {
    {.help = "The sweep"},
    {ROW("vary", varied, TEXTS, SWEEP), .value_name = "NAME=A,B...",
     "An option below, or a key of the profile: first the x axis, then those of the series"},
    {ROW("y", plotted, FILES, SWEEP), .value_name = "FIELD...",
     "Result fields to draw, a panel each (default: throughput_mops)"},
    {ROW("out", out, TEXT, SWEEP), .value_name = "FOLDER",
     "Where the results and the kept points go", "sweep"},

    {.help = "The index"},
    {ROW("index", index, INDEX, INDEXES | CONFORM), .value_name = "NAME|FILE",
     "The index, or a shared object with your own", "pimtree", .choices = index_name},
    {ROW("fanout", fanout, COUNT, INDEXES | CONFORM), .value_name = "B",
     "PIM-tree: the expected length of a chunk", "16", PIMTREE_MIN_FANOUT, PIMTREE_MAX_FANOUT,
     .is_idle = without_chunks},
    {ROW("threshold", threshold, COUNT, INDEXES), .value_name = "K",
     "PIM-tree: pull a chunk that has more queries than this (default: the fanout)", NULL, 1,
     MAX_THRESHOLD, .is_idle = without_chunks},
    {ROW("no-shadow", no_shadow, FLAG, INDEXES), .help = "PIM-tree: keep no shadow subtrees",
     .is_idle = without_chunks},
    {ROW("lazy-shadow", lazy_shadow, FLAG, INDEXES), .value_name = NULL,
     "PIM-tree: put off large shadow updates, and do them in balanced rounds",
     .is_idle = without_chunks},
    {ROW("pipeline", pipeline, FLAG, RUN), .value_name = NULL,
     "Overlap one query batch's host work with another's launches", .is_idle = without_modules},

    {.help = "The workload"},
    {ROW("op", op, CHOICE, WORKLOADS), .value_name = "NAME", "The operation", "predecessor",
     .choices = op_name, .is_idle = with_operations_given},
    {ROW("mix", mix, CHOICE, WORKLOADS), .value_name = "NAME",
     "Instead of --op, one of the paper's YCSB-like mixes", .choices = mix_name},
    {ROW("alpha", alpha, REAL, WORKLOADS), .value_name = "A",
     "Zipf skew over as many parts as modules", "0", 0, MAX_ALPHA},
    {ROW("key-alpha", key_alpha, REAL, WORKLOADS), .value_name = "A",
     "Instead of --alpha, Zipf skew over single keys", "0", 0, MAX_ALPHA},
    {ROW("adversary", adversary, CHOICE, WORKLOADS), .value_name = "NAME",
     "Instead of --alpha, a worst case", .choices = adversary_name},
    {ROW("repeat-deletes", repeat_deletes, FLAG, WORKLOADS), .value_name = NULL,
     "Draw a batch's deletes with replacement, as the paper did", .is_idle = without_drawn_deletes},
    {ROW("keys", keys, COUNT, WORKLOADS), .value_name = "N",
     "Keys to load first (default: 10M; all of a file's; none with --ops-from)", NULL, 1, MAX_KEYS},
    {ROW("batch", batch, COUNT, WORKLOADS | INDEXES), .value_name = "N",
     "Operations in a batch (default: 1M, and 10K for scans)", NULL, 1, PIMTREE_MAX_BATCH},
    {ROW("scan-batch", scan_batch, COUNT, WORKLOADS), .value_name = "N",
     "Scans in a batch, where that should differ from --batch", NULL, 1, PIMTREE_MAX_BATCH},
    {ROW("batches", batches, COUNT, WORKLOADS), .value_name = "N",
     "Batches to measure (default: 4, or all of a file's)", NULL, 1, MAX_BATCHES},
    {ROW("scan-length", scan_length, COUNT, WORKLOADS), .value_name = "N",
     "Pairs that a scan is expected to return", "100", 1, PIMTREE_MAX_SCAN_PAIRS,
     .is_idle = without_scans},
    {ROW("seed", seed, COUNT, ALL & ~CALIBRATE), .value_name = "N",
     "The seed of the workload and the index", "1", 0, UINT64_MAX},

    {.help = "Inputs"},
    {ROW("keys-from", keys_from, TEXT, WORKLOADS), .value_name = "FILE",
     "Keys: text, SOSD, or those of a file of operations"},
    {ROW("keys-format", keys_format, CHOICE, WORKLOADS), .value_name = "NAME",
     "For binary keys with no header: their little-endian type", .choices = keys_format_name,
     .is_idle = without_key_file},
    {ROW("ops-from", ops_from, TEXT, WORKLOADS), .value_name = "FILE",
     "Operations: text, a YCSB trace, SOSD's lookups or the PIM-tree authors' formats"},
    {ROW("ycsb", ycsb, TEXT, WORKLOADS), .value_name = "FILE",
     "Keys and operations from a YCSB workload file"},
    {ROW("text", text, FILES, WORKLOADS | FIGURES), .value_name = "FILE...",
     "A corpus, for the paper's word-and-document keys"},

    {.help = "The machine"},
    {ROW("modules", modules, COUNT, WORKLOADS | INDEXES | CALIBRATE), .value_name = "P",
     "PIM modules", "2048", 1, PIM_MAX_MODULES},
    {ROW("backend", backend, CHOICE, MACHINES), .value_name = "NAME",
     "The simulator, or UPMEM's hardware", .choices = backend_name},
    {ROW("machine", machine, TEXT, MACHINES), .value_name = "NAME|FILE",
     "The profile (default: the paper's machine)"},
    {ROW("set", overrides, TEXTS, MACHINES), .value_name = "KEY=VALUE",
     "Override a constant of the profile; may be repeated"},
    {ROW("to-scale", to_scale, FLAG, RUN),
     .help = "Shrink the host with the modules, and the cache of the CPU indexes with the keys"},
    {ROW("strict", strict, FLAG, MEASURERS), .value_name = NULL,
     "Fill fresh memory and padding with garbage, and shuffle the tasklets",
     .is_idle = without_modules},
    {ROW("check", check, FLAG, INDEXES | CONFORM), .value_name = NULL,
     "Fault on a data race, an overrun or a use of unwritten memory in a module",
     .is_idle = without_modules},
    {ROW("sdk-profile", sdk_profile, TEXT, MACHINES), .value_name = "TEXT",
     "With --backend upmem, the SDK's profile string", .is_idle = on_the_simulator},

    {.help = "Figures"},
    {ROW("preset", preset, CHOICE, FIGURES), .value_name = "NAME", "The scale", "quick",
     .choices = preset_name},
    {ROW("out", out, TEXT, FIGURES), .value_name = "FOLDER",
     "Where the figures and the kept points go", "figures"},
    {ROW("list", list, FLAG, FIGURES), .help = "Name the figures"},

    {.help = "Jobs"},
    {ROW("print-jobs", print_jobs, FLAG, FIGURES | SWEEP), .value_name = NULL,
     "Print an independent command for each unfinished job, and run none"},
    {ROW("job", job, COUNT, FIGURES | SWEEP), .value_name = "N",
     "Run only this job, and draw nothing", NULL, 1, UINT32_MAX},

    {.help = "Output"},
    {ROW("out", out, TEXT, GENERATE), .value_name = "FILE",
     "Where the operations go (default: standard output)"},
    {ROW("out", out, TEXT, CALIBRATE), .value_name = "FILE", "Where the profile goes"},
    {ROW("keys-out", keys_out, TEXT, GENERATE), .value_name = "FILE",
     "Where the inserts of set-up go"},
    {ROW("file-format", file_format, CHOICE, GENERATE), .value_name = "NAME",
     "Text, or the PIM-tree authors' format of 2022", .choices = file_format_name},
    {ROW("verify", verify, FLAG, MEASURERS), .help = "Check every answer against an oracle"},
    {ROW("format", format, CHOICE, RUN), .value_name = "NAME", "How to print the results",
     .choices = format_name, .is_idle = in_a_sweep},
    {ROW("trace", trace, TEXT, RUN), .value_name = "FILE",
     "Write the rounds as a timeline for Perfetto", .is_idle = in_a_sweep},
    {ROW("profile-functions", profile_functions, FLAG, RUN), .value_name = NULL,
     "List the modules' cycles and DMA bytes by function", .is_idle = without_functions},
    {ROW("quiet", quiet, FLAG, ALL), .help = "Show no progress"},
    {ROW("help", help, FLAG, ALL), .help = "Print this"},
};

_Static_assert(COUNT_OF(table) <= SETTINGS_MOST_OPTIONS, "settings.given has a place for each");

const option *option_at(size_t position)
{
    return position < COUNT_OF(table) ? &table[position] : NULL;
}
