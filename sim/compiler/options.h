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
    word_list arguments, response_files; /* the second are expanded in the first */
    word_list inputs; /* files, and among them in order the flags for the linker */
    word_list compiler_flags, preprocessor_flags, overrides;
    word_list dependency_flags; /* and the others that say what the preprocessor writes */
    word_list ignored_flags;
    const char *output, *machine;
    const char *embed_symbol, *upmem_image, *dependency_file, *kept_source;
    bool compile_only, preprocess_only, show_size, as_sdk;
    bool checked, debuggable, syntax_only;
    bool tasklets_are_given;
    guest_stacks stacks;
} pimcc_options;

#define USE_UPMEMS                                                                                 \
    "That needs UPMEM's compiler: build with it, and give its executable to dpu_load or "          \
    "PIM_Load, which run it as it is"

static inline bool is_linker_flag(const char *input)
{
    return input[0] == '-' && input[1] != '\0';
}

extern const char pimcc_usage[];

/* Call pimcc_options_free afterwards, even on failure. */
pim_error pimcc_options_parse(int count, char **arguments, pimcc_options *options,
                              pim_message *why);
void pimcc_options_free(pimcc_options *options);

#endif
