/* Of UPMEM's low-level API, the calls that identify a DPU. */
#ifndef DPU_MANAGEMENT_H
#define DPU_MANAGEMENT_H

#include "dpu.h"

#ifdef __cplusplus
extern "C" {
#endif

/* NULL unless the set is one DPU. */
PIM_SDK_API struct dpu_t *dpu_from_set(struct dpu_set_t set);

PIM_SDK_API struct dpu_rank_t *dpu_get_rank(struct dpu_t *dpu);

/* Each is unique in the process. */
PIM_SDK_API dpu_id_t dpu_get_rank_id(struct dpu_rank_t *rank);
PIM_SDK_API dpu_id_t dpu_get_id(struct dpu_t *dpu);

#ifdef __cplusplus
}
#endif

#endif
