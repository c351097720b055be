/* One transfer to or from a rank: a buffer, or NULL, for each place in its grid. */
#ifndef DPU_TRANSFER_MATRIX_H
#define DPU_TRANSFER_MATRIX_H
#pragma GCC system_header

#include "dpu_error.h"
#include "dpu_types.h"

PIM_SDK_BEGIN

#define MAX_NR_DPUS_PER_RANK 64
#define struct_dpu_transfer_matrix_t

struct dpu_transfer_matrix {
    union {
        void *ptr[MAX_NR_DPUS_PER_RANK]; /* by member * 8 + slice */
        struct sg_xfer_buffer *sg_ptr[MAX_NR_DPUS_PER_RANK];
    };
    uint32_t offset, size; /* bytes of MRAM, or words of WRAM */
    dpu_transfer_matrix_type_t type;
};

PIM_SDK_API void dpu_transfer_matrix_add_dpu(struct dpu_t *dpu, struct dpu_transfer_matrix *matrix,
                                             void *buffer);
PIM_SDK_API void dpu_transfer_matrix_set_all(struct dpu_rank_t *rank,
                                             struct dpu_transfer_matrix *matrix, void *buffer);
PIM_SDK_API void dpu_transfer_matrix_clear_dpu(struct dpu_t *dpu,
                                               struct dpu_transfer_matrix *matrix);
PIM_SDK_API void dpu_transfer_matrix_clear_all(struct dpu_rank_t *rank,
                                               struct dpu_transfer_matrix *matrix);
PIM_SDK_API void dpu_transfer_matrix_copy(struct dpu_transfer_matrix *to,
                                          struct dpu_transfer_matrix *from);
PIM_SDK_API void *dpu_transfer_matrix_get_ptr(struct dpu_t *dpu,
                                              struct dpu_transfer_matrix *matrix);

PIM_SDK_LACKS(dpu_error_t, dpu_transfer_matrix_add_dpu_block, "use dpu_push_sg_xfer")

PIM_SDK_END

#endif
