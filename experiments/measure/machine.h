/* Opens the machine that the settings describe. */
#ifndef EXPERIMENTS_MEASURE_MACHINE_H
#define EXPERIMENTS_MEASURE_MACHINE_H

#include "experiments/workload/settings.h"

#define PAPER_MODULES 2048
#define PAPER_KEYS 500000000

/* "sim" or "upmem", or NULL past the last. */
const char *backend_name(size_t position);

/* `keys` is the size of the index, which --to-scale needs. */
pim_error machine_for(const settings *s, uint64_t keys, pim_machine **machine, pim_message *why);

/* A simulated machine of one module, to read the profile from. */
pim_error machine_for_profile(const settings *s, pim_machine **machine, pim_message *why);

/* What compiled the PIM program that the run loads: "clang 14.0.6" through pimcc, or "upmem".
 * NULL for an index from a file, which was built elsewhere. */
const char *machine_compiler(const settings *s);

/* What the settings ask for, before any --to-scale. It borrows them. */
pim_config machine_config(const settings *s);

#endif
