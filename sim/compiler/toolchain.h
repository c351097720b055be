/* The three jobs that pimcc gives to clang and lld. */
#ifndef SIM_COMPILER_TOOLCHAIN_H
#define SIM_COMPILER_TOOLCHAIN_H

#include "sim/compiler/options.h"

typedef struct toolchain {
    const pimcc_options *options;
    file_path device;    /* the folder of the device headers and the runtime */
    file_path temporary; /* for all that is made on the way */
} toolchain;

/* Refuses an input that is neither C nor an object from `pimcc -c`. */
pim_error toolchain_check_inputs(const toolchain *tools, pim_message *why);

/* pimcc -c. */
pim_error toolchain_compile_only(const toolchain *tools, pim_message *why);

/* From the inputs to an RV32 executable. */
pim_error toolchain_build_guest(const toolchain *tools, const char *executable, pim_message *why);

/* From translated C to a shared object of the host. */
pim_error toolchain_build_host(const toolchain *tools, const char *source, const char *library,
                               pim_message *why);

pim_error toolchain_write_dependencies(const toolchain *tools, const char *target,
                                       pim_message *why);

#endif
