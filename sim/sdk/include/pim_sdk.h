/* What the headers of the simulated SDK share. UPMEM's SDK has no such file. */
#ifndef PIM_SDK_H
#define PIM_SDK_H

#define PIM_SDK_API __attribute__((visibility("default")))

/* clang-format off */
#ifdef __cplusplus
#define PIM_SDK_BEGIN extern "C" {
#define PIM_SDK_END }
#else
#define PIM_SDK_BEGIN
#define PIM_SDK_END
#endif
/* clang-format on */

#if defined(__cplusplus) || __STDC_VERSION__ > 201710L
#define PIM_SDK_ANY_ARGUMENTS ...
#else
#define PIM_SDK_ANY_ARGUMENTS
#endif

#if defined(__clang__) && __clang_major__ < 14
#define PIM_SDK_REFUSED(text)
#else
#define PIM_SDK_REFUSED(text) __attribute__((error(text)))
#endif

/* Declares a function that cannot work here. A call to it is an error that gives the advice. */
#ifndef PIM_SDK_LACKS
#define PIM_SDK_LACKS(type, name, advice)                                                          \
    PIM_SDK_API type name(PIM_SDK_ANY_ARGUMENTS)                                                   \
        PIM_SDK_REFUSED("the simulated SDK lacks " #name ": " advice);
#endif

/* The body of a struct that only such functions use. */
#define PIM_SDK_OPAQUE                                                                             \
    {                                                                                              \
        void *lacking_in_the_simulated_sdk;                                                        \
    }

#define PIM_SDK_FOURTH(first, second, third, fourth, ...) fourth

#endif
