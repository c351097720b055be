/* The scenes of costs.c that are no statement of statements.h. */
#ifndef TESTS_COMPILER_MODULE_COSTS_H
#define TESTS_COMPILER_MODULE_COSTS_H

#include "../../sim/module/scene.h"

enum cost_scene {
    COPY_MRAM = 100,
    COPY_TO_WRAM,
    READ_BLOCKS,
    ADD_BLOCKS,
    COUNT_UP_TO_ZERO,
    KEEP_A_VALUE,
    KEEP_NOTHING
};

#endif
