/* The jobs that pimcc gives to clang. */
#ifndef SIM_COMPILER_TOOLCHAIN_H
#define SIM_COMPILER_TOOLCHAIN_H

#include "sim/compiler/clang.h"
#include "sim/compiler/options.h"
#include "sim/machine/profile.h"

typedef struct toolchain {
    const pimcc_options *options;
    pim_profile profile;
    clang_tools clang;
    file_path device;    /* the folder of the device headers and the runtime */
    file_path temporary; /* for all that is made on the way */
} toolchain;

static inline bool is_source(const char *input)
{
    return !is_linker_flag(input) && ends_with(input, ".c");
}

/* Refuses an input that is neither C, nor an object from `pimcc -c`, nor a library of those. */
pim_error toolchain_check_inputs(const toolchain *tools, pim_message *why);

/* The outputs that come of a source: that of -o or -c, and that of -MD, which may be "". */
file_path toolchain_target(const pimcc_options *options, const char *source);
file_path toolchain_rule_file(const pimcc_options *options, const char *source);

/* Preprocesses in silence, as far as that goes. */
void toolchain_try_preprocessing(const toolchain *tools, const char *source, const char *expanded);

/* pimcc -E, and pimcc -c. */
pim_error toolchain_preprocess_only(const toolchain *tools, pim_message *why);
pim_error toolchain_compile_only(const toolchain *tools, pim_message *why);

/* From a file of the user's, or one of the runtime's, to an RV32 object. */
pim_error toolchain_compile(const toolchain *tools, const char *source, const char *object,
                            pim_message *why);
pim_error toolchain_compile_runtime(const toolchain *tools, const char *source, const char *object,
                                    pim_message *why);

/* From translated C to a shared object of the host. The second source may be NULL. */
pim_error toolchain_build_host(const toolchain *tools, const char *source,
                               const char *debuggable_source, const char *library,
                               pim_message *why);

pim_error toolchain_write_dependencies(const toolchain *tools, const char *target,
                                       pim_message *why);

#endif
