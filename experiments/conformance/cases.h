/* The suite that every index passes. Each case opens an index of its own from the setting. */
#ifndef EXPERIMENTS_CONFORMANCE_CASES_H
#define EXPERIMENTS_CONFORMANCE_CASES_H

#include "experiments/conformance/trial.h"

/* What the operations mean: meaning.c. */
void conform_empty_index(const trial_setting *setting);
void conform_extreme_keys(const trial_setting *setting);
void conform_duplicates(const trial_setting *setting);
void conform_runs(const trial_setting *setting);
void conform_starting_again(const trial_setting *setting);
void conform_scans(const trial_setting *setting);
void conform_mixed_batches(const trial_setting *setting);

/* loading.c. */
void conform_bulk_load(const trial_setting *setting);
void conform_load_among_changes(const trial_setting *setting);

/* What happens at the limits: limits.c. These use 3 modules at most. */
void conform_large_batches(const trial_setting *setting);
void conform_full_modules(const trial_setting *setting);
void conform_loading_full_modules(const trial_setting *setting);
void conform_failing_allocator(const trial_setting *setting);

/* threads.c. */
void conform_threads(const trial_setting *setting);

typedef enum conformance_part {
    CONFORM_MEANING = 1,
    CONFORM_LIMITS = 2, /* and threads */
    CONFORM_ALL = 3
} conformance_part;

typedef struct conformance_case {
    const char *name;
    void (*run)(const trial_setting *setting);
    conformance_part part;
    unsigned needs; /* a bit for each operation_kind that it cannot do without */
} conformance_case;

enum { CONFORMANCE_CASES = 14 };

/* NULL past the last. */
const conformance_case *conformance_case_at(size_t position);

/* An operation that the case needs and the index leaves out, or NULL. */
const char *conformance_lack(const conformance_case *of, const pimtree_kind *kind);

/* An index is tried on this many machines. Choosing one sets the modules and the keys of a setting
 * that has its kind, and returns the parts to run there. */
size_t conformance_machines(const pimtree_kind *kind);
conformance_part conformance_choose_machine(trial_setting *setting, size_t number);

#endif
