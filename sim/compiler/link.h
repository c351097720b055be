/* From the inputs and the runtime to an RV32 executable. */
#ifndef SIM_COMPILER_LINK_H
#define SIM_COMPILER_LINK_H

#include "sim/compiler/toolchain.h"

pim_error link_guest(const toolchain *tools, const char *executable, pim_message *why);

#endif
