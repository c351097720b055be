/* The little of stdlib.h that a DPU has. There is no malloc: see alloc.h. */
#ifndef PIM_STDLIB_H
#define PIM_STDLIB_H

#include <attributes.h>
#include <stddef.h>

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1

/* Stops the launch with a fault. */
__NO_RETURN void abort(void);

/* Ends the calling tasklet. */
__NO_RETURN void exit(int status);

/* A module has no environment. */
static inline char *getenv(const char *name)
{
    (void)name;
    return NULL;
}

/* `long` has 64 bits, so the functions for it are those for `long long`. */
#define __PIM_INTEGER_FUNCTIONS(type, magnitude, divide, result)                                   \
    typedef struct {                                                                               \
        type quot, rem;                                                                            \
    } result;                                                                                      \
    static inline result divide(type dividend, type divisor)                                       \
    {                                                                                              \
        return (result){dividend / divisor, dividend % divisor};                                   \
    }                                                                                              \
    static inline type magnitude(type value)                                                       \
    {                                                                                              \
        return value < 0 ? -value : value;                                                         \
    }

__PIM_INTEGER_FUNCTIONS(int, abs, div, div_t)
__PIM_INTEGER_FUNCTIONS(long long, labs, ldiv, ldiv_t)
__PIM_INTEGER_FUNCTIONS(long long, llabs, lldiv, lldiv_t)

int atoi(const char *text);
long long atol(const char *text);

#endif
