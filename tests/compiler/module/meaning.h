/* What test_meaning.c and its program share. */
#ifndef TESTS_COMPILER_MODULE_MEANING_H
#define TESTS_COMPILER_MODULE_MEANING_H

#include <limits.h>
#include <stdint.h>
#include <stdlib.h>

#include "../../sim/module/scene.h"

enum meaning_scene {
    EVALUATE,
    POINT_INTO_MRAM,
    COPY_BLOCKS,
    USE_STACK_ARRAYS,
    USE_STRINGS,
    MISALIGN
};

enum { PAIRS = 64, MOST_EXPRESSIONS = 40 };

static inline void evaluate(uint64_t a, uint64_t b, uint64_t *values)
{
    int64_t x = (int64_t)a, y = (int64_t)b;
#define EXPRESSION(value) *values++ = (uint64_t)(value);
#include "expressions.h"
#undef EXPRESSION
}

#endif
