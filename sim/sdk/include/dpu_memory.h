/* Transfers by offset, to or from one rank or DPU. Each waits for the rank's earlier calls. */
#ifndef DPU_MEMORY_H
#define DPU_MEMORY_H
#pragma GCC system_header

#include "dpu_fifo.h"
#include "dpu_transfer_matrix.h"

PIM_SDK_BEGIN

PIM_SDK_API dpu_error_t dpu_copy_to_mram(struct dpu_t *dpu, mram_addr_t offset, const uint8_t *from,
                                         mram_size_t bytes);
PIM_SDK_API dpu_error_t dpu_copy_from_mram(struct dpu_t *dpu, uint8_t *to, mram_addr_t offset,
                                           mram_size_t bytes);
PIM_SDK_API dpu_error_t dpu_copy_to_mrams(struct dpu_rank_t *rank,
                                          struct dpu_transfer_matrix *matrix);
PIM_SDK_API dpu_error_t dpu_copy_from_mrams(struct dpu_rank_t *rank,
                                            struct dpu_transfer_matrix *matrix);

/* In WRAM, offsets and lengths count 32-bit words. */
PIM_SDK_API dpu_error_t dpu_copy_to_wram_for_rank(struct dpu_rank_t *rank, wram_addr_t offset,
                                                  const dpuword_t *from, wram_size_t words);
PIM_SDK_API dpu_error_t dpu_copy_to_wram_for_dpu(struct dpu_t *dpu, wram_addr_t offset,
                                                 const dpuword_t *from, wram_size_t words);
PIM_SDK_API dpu_error_t dpu_copy_from_wram_for_dpu(struct dpu_t *dpu, dpuword_t *to,
                                                   wram_addr_t offset, wram_size_t words);
PIM_SDK_API dpu_error_t dpu_copy_to_wram_for_matrix(struct dpu_rank_t *rank,
                                                    struct dpu_transfer_matrix *matrix);
PIM_SDK_API dpu_error_t dpu_copy_from_wram_for_matrix(struct dpu_rank_t *rank,
                                                      struct dpu_transfer_matrix *matrix);

#define PIM_SDK_NO_IRAM "load a whole program with dpu_load or dpu_load_from_memory"
PIM_SDK_LACKS(dpu_error_t, dpu_copy_to_iram_for_rank, PIM_SDK_NO_IRAM)
PIM_SDK_LACKS(dpu_error_t, dpu_copy_to_iram_for_dpu, PIM_SDK_NO_IRAM)
PIM_SDK_LACKS(dpu_error_t, dpu_copy_from_iram_for_dpu, PIM_SDK_NO_IRAM)
PIM_SDK_LACKS(dpu_error_t, dpu_copy_to_iram_for_matrix, PIM_SDK_NO_IRAM)
PIM_SDK_LACKS(dpu_error_t, dpu_copy_from_iram_for_matrix, PIM_SDK_NO_IRAM)
PIM_SDK_LACKS(dpu_error_t, dpu_copy_to_wram_fifo, PIM_SDK_NO_FIFO)
PIM_SDK_LACKS(dpu_error_t, dpu_copy_from_wram_fifo, PIM_SDK_NO_FIFO)

PIM_SDK_END

#endif
