/* Queues in WRAM that the host serves during a launch. The simulated SDK has only the names. */
#ifndef DPU_FIFO_H
#define DPU_FIFO_H
#pragma GCC system_header

#include "dpu_transfer_matrix.h"

PIM_SDK_BEGIN

enum dpu_fifo_direction_t { DPU_INPUT_FIFO, DPU_OUTPUT_FIFO };

struct dpu_fifo_rank_t PIM_SDK_OPAQUE;
struct dpu_fifo_link_t PIM_SDK_OPAQUE;

#define PIM_SDK_NO_FIFO "the host cannot reach a running DPU here, so push between launches"
PIM_SDK_LACKS(dpu_error_t, dpu_link_input_fifo, PIM_SDK_NO_FIFO)
PIM_SDK_LACKS(dpu_error_t, dpu_link_output_fifo, PIM_SDK_NO_FIFO)
PIM_SDK_LACKS(dpu_error_t, dpu_fifo_link_free, PIM_SDK_NO_FIFO)
PIM_SDK_LACKS(dpu_error_t, dpu_fifo_prepare_xfer, PIM_SDK_NO_FIFO)
PIM_SDK_LACKS(dpu_error_t, dpu_fifo_push_xfer, PIM_SDK_NO_FIFO)
PIM_SDK_LACKS(void, dpu_fifo_set_push_max_retries, PIM_SDK_NO_FIFO)
PIM_SDK_LACKS(void, dpu_fifo_set_time_for_push_retries, PIM_SDK_NO_FIFO)
PIM_SDK_LACKS(uint16_t, get_fifo_size, PIM_SDK_NO_FIFO)
PIM_SDK_LACKS(uint16_t, get_fifo_max_size, PIM_SDK_NO_FIFO)
PIM_SDK_LACKS(uint8_t, get_fifo_elem_index, PIM_SDK_NO_FIFO)
PIM_SDK_LACKS(uint8_t *, get_fifo_elem, PIM_SDK_NO_FIFO)
PIM_SDK_LACKS(struct dpu_fifo_rank_t *, get_rank_fifo, PIM_SDK_NO_FIFO)
PIM_SDK_LACKS(uint8_t, get_fifo_rd_ptr, PIM_SDK_NO_FIFO)
PIM_SDK_LACKS(uint8_t, get_fifo_wr_ptr, PIM_SDK_NO_FIFO)
PIM_SDK_LACKS(uint64_t, get_fifo_abs_rd_ptr, PIM_SDK_NO_FIFO)
PIM_SDK_LACKS(uint64_t, get_fifo_abs_wr_ptr, PIM_SDK_NO_FIFO)
PIM_SDK_LACKS(void, set_fifo_rd_ptr, PIM_SDK_NO_FIFO)
PIM_SDK_LACKS(void, set_fifo_wr_ptr, PIM_SDK_NO_FIFO)
PIM_SDK_LACKS(void, swap_fifo_rd_wr_ptr, PIM_SDK_NO_FIFO)
PIM_SDK_LACKS(void, incr_fifo_wr_ptr, PIM_SDK_NO_FIFO)
PIM_SDK_LACKS(bool, is_fifo_full, PIM_SDK_NO_FIFO)
PIM_SDK_LACKS(bool, is_fifo_empty, PIM_SDK_NO_FIFO)

PIM_SDK_END

#endif
