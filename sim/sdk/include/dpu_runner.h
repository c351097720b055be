/* Launching and polling one rank or DPU. None of these calls waits, and a fault is no error. */
#ifndef DPU_RUNNER_H
#define DPU_RUNNER_H

#include "dpu_error.h"
#include "dpu_types.h"

PIM_SDK_BEGIN

PIM_SDK_API dpu_error_t dpu_boot_rank(struct dpu_rank_t *rank);
PIM_SDK_API dpu_error_t dpu_boot_dpu(struct dpu_t *dpu);

/* The same, for DPU_BOOT_THREAD with `resumes` false. Anything else is an error. */
PIM_SDK_API dpu_error_t dpu_launch_thread_on_rank(struct dpu_rank_t *rank, dpu_thread_t thread,
                                                  bool resumes);
PIM_SDK_API dpu_error_t dpu_launch_thread_on_dpu(struct dpu_t *dpu, dpu_thread_t thread,
                                                 bool resumes);

PIM_SDK_API dpu_error_t dpu_status_rank(struct dpu_rank_t *rank, bool *done, bool *fault);
PIM_SDK_API dpu_error_t dpu_status_dpu(struct dpu_t *dpu, bool *done, bool *fault);
PIM_SDK_API dpu_error_t dpu_poll_dpu(struct dpu_t *dpu, bool *running, bool *fault);

/* A bit for each member of each slice, as of the last dpu_poll_rank. */
typedef struct _dpu_run_context_t {
    dpu_bitfield_t dpu_running[DPU_MAX_NR_CIS], dpu_in_fault[DPU_MAX_NR_CIS];
    dpu_error_t poll_status;
    uint8_t nb_dpu_running;
} * dpu_run_context_t;

PIM_SDK_API dpu_error_t dpu_poll_rank(struct dpu_rank_t *rank);
PIM_SDK_API dpu_run_context_t dpu_get_run_context(struct dpu_rank_t *rank);

PIM_SDK_END

#endif
