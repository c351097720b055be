/* A reset clears a fault, and forgets the program. MRAM stays. */
#ifndef DPU_CONFIG_H
#define DPU_CONFIG_H

#include "dpu_error.h"
#include "dpu_types.h"

PIM_SDK_BEGIN

PIM_SDK_API dpu_error_t dpu_reset_rank(struct dpu_rank_t *rank);
PIM_SDK_API dpu_error_t dpu_reset_dpu(struct dpu_t *dpu);

PIM_SDK_END

#endif
