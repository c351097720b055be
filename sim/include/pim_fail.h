/* pim_fail.h: returning an error with its cause, as every part of the project does. */
#ifndef PIM_FAIL_H
#define PIM_FAIL_H

#include <pim.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Returns from the calling function if `call` fails. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        pim_error tried_ = (call);                                                                 \
        if (tried_ != PIM_OK)                                                                      \
            return tried_;                                                                         \
    } while (0)

/* Formats the cause into `why`, unless that is NULL. */
PIM_API void pim_explain(pim_message *why, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* return FAIL(why, PIM_ERROR_ARGUMENT, "...", ...). A macro, so that analysers see the code. */
#define FAIL(why, code, ...) (pim_explain(why, __VA_ARGS__), (code))

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#ifdef __cplusplus
}
#endif

#endif
