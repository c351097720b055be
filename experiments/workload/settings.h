/* Everything that a user can choose. command/option_table.c has each field's flag and help. */
#ifndef EXPERIMENTS_WORKLOAD_SETTINGS_H
#define EXPERIMENTS_WORKLOAD_SETTINGS_H

#include "experiments/workload/generator.h"

#include <pimtree_kind.h>

#define PAPER_BATCH 1000000
#define PAPER_SCAN_BATCH 10000
#define USUAL_KEYS 10000000
#define USUAL_BATCHES 4

#define SETTINGS_MOST_OPTIONS 80

typedef enum keys_format { KEYS_BY_CONTENTS, KEYS_UINT32, KEYS_UINT64 } keys_format;

typedef struct text_list {
    const char **items;
    size_t count;
} text_list;

/* A field that holds a choice has the position of its name. A count of 0 was not given. */
typedef struct settings {
    /* The index */
    const char *index;        /* a name, or the path of a shared object, */
    const pimtree_kind *kind; /* and what it stands for */
    uint64_t fanout, threshold;
    bool no_shadow, lazy_shadow, pipeline;

    /* The workload */
    bool repeat_deletes;
    unsigned op;        /* an operation_kind */
    unsigned mix;       /* a mix_kind */
    unsigned adversary; /* an adversary_kind */
    double alpha, key_alpha;
    uint64_t keys, batch, scan_batch, batches, scan_length, seed;
    const char *keys_from, *ops_from, *ycsb;
    unsigned keys_format; /* a keys_format */
    text_list text;

    /* The machine */
    uint64_t modules;
    unsigned backend;
    const char *machine, *sdk_profile;
    text_list overrides;
    bool strict, check, to_scale;

    /* Output */
    bool verify, profile_functions, quiet, help;
    unsigned format;
    const char *trace, *out;

    /* generate */
    unsigned file_format;
    const char *keys_out;

    /* sweep */
    text_list varied, plotted;

    /* figures, and some of them sweep */
    unsigned preset;
    uint64_t job;
    bool list, print_jobs;

    text_list operands;                /* the words that belong to no option */
    bool given[SETTINGS_MOST_OPTIONS]; /* by position in the table of options */
} settings;

/* Refuses options that contradict each other, and fills in the counts that were left open, as far
 * as it can without reading a file. */
pim_error settings_resolve(settings *s, pim_message *why);

/* Whether the operations to measure are the later words of a corpus. */
bool settings_measures_on_words(const settings *s);

/* Whether this value of --index is a path: it has a slash, or ends in .so. */
bool settings_index_is_file(const char *index);

/* The file at `position` among those that the options name as inputs, or NULL past the last. */
const char *settings_input(const settings *s, size_t position);

/* How many operations of this kind make a batch. */
size_t settings_batch_size(const settings *s, operation_kind kind);

#endif
