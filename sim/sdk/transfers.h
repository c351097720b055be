/* What the kinds of transfer share. */
#ifndef SIM_SDK_TRANSFERS_H
#define SIM_SDK_TRANSFERS_H

#include "sim/sdk/queue.h"

/* One copy between the piece and its buffers: one for each DPU, or one for all in a broadcast. */
dpu_error_t sdk_copy(const sdk_piece *piece, const pim_transfer *transfer);

/* The checks that UPMEM's library makes before it queues a transfer. Fills in all but the buffers.
 */
dpu_error_t sdk_describe_transfer(dpu_xfer_t direction, struct dpu_symbol_t symbol, uint32_t offset,
                                  size_t length, pim_transfer *transfer);

/* The buffer of a DPU in a push, or NULL. */
typedef void *sdk_buffer_of(struct dpu_t *dpu, void *context);

/* Queues the transfer with the buffers that the DPUs have now. */
dpu_error_t sdk_push(struct dpu_set_t set, pim_transfer transfer, bool is_async,
                     sdk_buffer_of *buffer_of, void *context);

#endif
