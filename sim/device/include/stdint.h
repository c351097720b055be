/* On a DPU, stdint.h and limits.h each bring the other's limits. */
#ifndef PIM_STDINT_H
#define PIM_STDINT_H

#include_next <stdint.h>

#include <limits.h>

#endif
