/* The error codes of UPMEM's host API, with the numbers that SDK 2025.1 gives them. */
#ifndef DPU_ERROR_H
#define DPU_ERROR_H

#include "pim_sdk.h"

PIM_SDK_BEGIN

/* clang-format off */
#define PIM_SDK_ERRORS(X) \
    X(INTERNAL) X(SYSTEM) X(DRIVER) X(ALLOCATION) X(INVALID_DPU_SET) X(INVALID_THREAD_ID) \
    X(INVALID_NOTIFY_ID) X(INVALID_WRAM_ACCESS) X(INVALID_IRAM_ACCESS) X(INVALID_MRAM_ACCESS) \
    X(INVALID_SYMBOL_ACCESS) X(MRAM_BUSY) X(TRANSFER_ALREADY_SET) \
    X(INVALID_PARALLEL_MEMORY_TRANSFER) X(WRAM_FIFO_FULL) X(NO_PROGRAM_LOADED) \
    X(DIFFERENT_DPU_PROGRAMS) X(CORRUPTED_MEMORY) X(DPU_DISABLED) X(DPU_ALREADY_RUNNING) \
    X(INVALID_MEMORY_TRANSFER) X(INVALID_LAUNCH_POLICY) X(DPU_FAULT) X(ELF_INVALID_FILE) \
    X(ELF_NO_SUCH_FILE) X(ELF_NO_SUCH_SECTION) X(TIMEOUT) X(INVALID_PROFILE) X(UNKNOWN_SYMBOL) \
    X(LOG_FORMAT) X(LOG_CONTEXT_MISSING) X(LOG_BUFFER_TOO_SMALL) X(VPD_INVALID_FILE) \
    X(VPD_NO_REPAIR) X(NO_THREAD_PER_RANK) X(INVALID_BUFFER_SIZE) X(NONBLOCKING_SYNC_CALLBACK) \
    X(TOO_MANY_TASKLETS) X(SG_TOO_MANY_BLOCKS) X(SG_LENGTH_MISMATCH) X(SG_NOT_ACTIVATED) \
    X(SG_NOT_MRAM_SYMBOL)

#define PIM_SDK_ENUMERATOR(name) DPU_ERR_##name,

typedef enum dpu_error_t {
    DPU_OK,
    PIM_SDK_ERRORS(PIM_SDK_ENUMERATOR)
    DPU_ERR_ASYNC_JOBS = -0x7fffffff - 1 /* a bit, set in the error of an asynchronous call */
} dpu_error_t;
/* clang-format on */

/* The low bits of an asynchronous call's error are its code. */
#define DPU_ERROR_ASYNC_JOB_TYPE_SHIFT 16

/* The caller frees the text. For this thread's latest error it gives the cause as well. */
PIM_SDK_API char *dpu_error_to_string(dpu_error_t error);

PIM_SDK_END

#endif
