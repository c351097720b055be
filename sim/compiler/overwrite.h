/* No output may replace a file that the build reads, by whatever path or link. */
#ifndef SIM_COMPILER_OVERWRITE_H
#define SIM_COMPILER_OVERWRITE_H

#include "sim/compiler/toolchain.h"

pim_error refuse_overwrites(const toolchain *tools, pim_message *why);

#endif
