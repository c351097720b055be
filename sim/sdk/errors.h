/* UPMEM's calls return only a code, so the cause waits in the thread for dpu_error_to_string. */
#ifndef SIM_SDK_ERRORS_H
#define SIM_SDK_ERRORS_H

#include "sim/sdk/include/dpu.h"

#include <pim_fail.h>

typedef struct sdk_failure {
    dpu_error_t code;
    pim_message cause;
} sdk_failure;

/* This thread's. */
sdk_failure *sdk_latest_failure(void);

/* return SDK_FAIL(DPU_ERR_..., "...", ...). */
#define SDK_FAIL(error, ...)                                                                       \
    (pim_explain(&sdk_latest_failure()->cause, __VA_ARGS__), sdk_latest_failure()->code = (error), \
     (error))

#define SDK_TRY(call)                                                                              \
    do {                                                                                           \
        dpu_error_t tried_ = (call);                                                               \
        if (tried_ != DPU_OK)                                                                      \
            return tried_;                                                                         \
    } while (0)

/* Turns an error of the simulator's into `code`, unless the host ran out of something. */
dpu_error_t sdk_translate(pim_error error, const pim_message *why, dpu_error_t code);

/* Makes `failure` this thread's latest, unless it is none, and returns its code. */
dpu_error_t sdk_raise(const sdk_failure *failure);

#endif
