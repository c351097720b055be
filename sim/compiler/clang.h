/* Which clang and lld to use. On a UPMEM machine the first ones on PATH are UPMEM's, which have no
 * RISC-V, so each candidate is tried. */
#ifndef SIM_COMPILER_CLANG_H
#define SIM_COMPILER_CLANG_H

#include "sim/compiler/tools.h"

typedef struct clang_tools {
    file_path compiler, linker;
    unsigned major;
    char version[32]; /* "clang 14.0.6" */
} clang_tools;

/* Takes PIMCC_CLANG and PIMCC_LLD if they are set, and else searches PATH. */
pim_error find_clang(const file_path *temporary, clang_tools *tools, pim_message *why);

#endif
