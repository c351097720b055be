/* On a DPU, limits.h also has the limits of stdint.h. */
#ifndef PIM_LIMITS_H
#define PIM_LIMITS_H

#include_next <limits.h>

#include <stdint.h>

#define WORD_BIT 32

/* As UPMEM's header has it, though `long` has 64 bits. */
#define LONG_BIT 32

#endif
