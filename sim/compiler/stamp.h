/* Every object has a local symbol whose value says how pimcc compiled it. */
#ifndef SIM_COMPILER_STAMP_H
#define SIM_COMPILER_STAMP_H

#include <stdbool.h>

#include "sim/device/engine/pim_engine.h"

#define STAMP_SYMBOL "__pim_stamp"

enum {
    STAMP_CHECKED = 1,
    STAMP_DEBUGGABLE = 2,
    STAMP_FLAGS = STAMP_CHECKED | STAMP_DEBUGGABLE,
    STAMP_VERSION = PIM_ENGINE_VERSION << 2
};

static inline uint32_t stamp_of(bool checked, bool debuggable)
{
    return STAMP_VERSION | (checked ? STAMP_CHECKED : 0) | (debuggable ? STAMP_DEBUGGABLE : 0);
}

#endif
