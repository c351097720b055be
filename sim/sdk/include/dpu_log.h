/* The older spelling of dpu_log_read. */
#ifndef DPU_LOG_H
#define DPU_LOG_H

#include "dpu.h"

#define DPU_LOG_FORMAT_HEADER "=== DPU#0x%x ===\n"

static inline dpu_error_t dpulog_read_for_dpu(struct dpu_t *dpu, FILE *out)
{
    struct dpu_set_t set;
    set.kind = DPU_SET_DPU;
    set.dpu = dpu;
    return dpu_log_read(set, out);
}

#endif
