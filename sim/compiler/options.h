/* pimcc's command line. */
#ifndef SIM_COMPILER_OPTIONS_H
#define SIM_COMPILER_OPTIONS_H

#include "sim/compiler/guest.h"
#include "sim/compiler/tools.h"

typedef enum pimcc_action {
    BUILD_PROGRAM,
    SHOW_HELP,
    SHOW_VERSION,
    SHOW_SDK_PATH,
    SHOW_CONSTANTS
} pimcc_action;

typedef struct pimcc_options {
    pimcc_action action;
    word_list inputs, compiler_flags, overrides;
    const char *output, *machine;
    const char *embed_symbol, *upmem_image, *dependency_file, *kept_source;
    bool compile_only, show_size, as_sdk;
    bool tasklets_are_given;
    guest_stacks stacks;
} pimcc_options;

extern const char pimcc_usage[];

/* The options point into `arguments`. Call pimcc_options_free afterwards, even on failure. */
pim_error pimcc_options_parse(int count, char **arguments, pimcc_options *options,
                              pim_message *why);
void pimcc_options_free(pimcc_options *options);

#endif
