/* Saving and restoring a whole DPU. The simulated SDK has only the names. */
#ifndef DPU_CHECKPOINT_H
#define DPU_CHECKPOINT_H
#pragma GCC system_header

#include "dpu_error.h"
#include "dpu_types.h"

PIM_SDK_BEGIN

typedef enum _dpu_checkpoint_flags_t {
    DPU_CHECKPOINT_NONE = 0,
    DPU_CHECKPOINT_INTERNAL = 1,
    DPU_CHECKPOINT_IRAM = 2,
    DPU_CHECKPOINT_MRAM = 8,
    DPU_CHECKPOINT_WRAM = 16
} dpu_checkpoint_flags_t;

#define DPU_CHECKPOINT_ALL                                                                         \
    (DPU_CHECKPOINT_INTERNAL | DPU_CHECKPOINT_IRAM | DPU_CHECKPOINT_MRAM | DPU_CHECKPOINT_WRAM)

#define PIM_SDK_NO_CHECKPOINT "save the variables that you need with dpu_copy_from"
PIM_SDK_LACKS(dpu_error_t, dpu_checkpoint_save, PIM_SDK_NO_CHECKPOINT)
PIM_SDK_LACKS(dpu_error_t, dpu_checkpoint_restore, PIM_SDK_NO_CHECKPOINT)
PIM_SDK_LACKS(dpu_error_t, dpu_checkpoint_serialize, PIM_SDK_NO_CHECKPOINT)
PIM_SDK_LACKS(dpu_error_t, dpu_checkpoint_deserialize, PIM_SDK_NO_CHECKPOINT)
PIM_SDK_LACKS(dpu_error_t, dpu_checkpoint_free, PIM_SDK_NO_CHECKPOINT)
PIM_SDK_LACKS(uint32_t, dpu_checkpoint_get_serialized_context_size, PIM_SDK_NO_CHECKPOINT)

PIM_SDK_END

#endif
