/* The integer types of compiler-rt, whose private headers UPMEM's SDK installs. The others of those
 * headers lead here: what else they hold is for compiler-rt's own sources. */
#ifndef PIM_INT_TYPES_H
#define PIM_INT_TYPES_H

#include <float.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>

typedef int si_int;
typedef unsigned su_int;
typedef long long di_int;
typedef unsigned long long du_int;

typedef union {
    di_int all;
    struct {
        su_int low;
        si_int high;
    } s;
} dwords;

typedef union {
    du_int all;
    struct {
        su_int low, high;
    } s;
} udwords;

typedef union {
    su_int u;
    float f;
} float_bits;

typedef union {
    udwords u;
    double f;
} double_bits;

#endif
