/* The transfers of dpu_memory.h, which go by offset, and their matrices. */
#include "sim/sdk/include/dpu_memory.h"
#include "sim/sdk/transfers.h"

/* NULL if the profile's ranks are larger than a matrix. */
static void **place_of(const struct dpu_t *dpu, struct dpu_transfer_matrix *matrix)
{
    uint32_t place = dpu->member * DPU_MAX_NR_CIS + dpu->slice;
    return place < MAX_NR_DPUS_PER_RANK ? &matrix->ptr[place] : NULL;
}

void dpu_transfer_matrix_add_dpu(struct dpu_t *dpu, struct dpu_transfer_matrix *matrix,
                                 void *buffer)
{
    void **place = place_of(dpu, matrix);
    if (place)
        *place = buffer;
}

void dpu_transfer_matrix_clear_dpu(struct dpu_t *dpu, struct dpu_transfer_matrix *matrix)
{
    dpu_transfer_matrix_add_dpu(dpu, matrix, NULL);
}

void dpu_transfer_matrix_clear_all(struct dpu_rank_t *rank, struct dpu_transfer_matrix *matrix)
{
    (void)rank;
    *matrix = (struct dpu_transfer_matrix){.type = DPU_DEFAULT_XFER_MATRIX};
}

void dpu_transfer_matrix_set_all(struct dpu_rank_t *rank, struct dpu_transfer_matrix *matrix,
                                 void *buffer)
{
    struct dpu_t *dpu;
    STRUCT_DPU_FOREACH(rank, dpu)
    dpu_transfer_matrix_add_dpu(dpu, matrix, buffer);
}

void dpu_transfer_matrix_copy(struct dpu_transfer_matrix *to, struct dpu_transfer_matrix *from)
{
    *to = *from;
}

void *dpu_transfer_matrix_get_ptr(struct dpu_t *dpu, struct dpu_transfer_matrix *matrix)
{
    void **place = place_of(dpu, matrix);
    return place ? *place : NULL;
}

/* ---- Copies ---- */

typedef struct memory {
    pim_address base;
    uint32_t unit_bytes;
    dpu_error_t error;
} memory;

static const memory mram = {PIM_MRAM_BASE, 1, DPU_ERR_INVALID_MRAM_ACCESS};
static const memory wram = {0, sizeof(dpuword_t), DPU_ERR_INVALID_WRAM_ACCESS};

/* The simulator checks the range, once it is known to be of this memory. */
static dpu_error_t range_of(memory m, uint32_t offset, uint32_t size, struct dpu_symbol_t *range)
{
    if (((uint64_t)offset + size) * m.unit_bytes > PIM_MRAM_BASE)
        return SDK_FAIL(m.error, "%u units at offset %u pass the end of the memory", size, offset);
    *range = (struct dpu_symbol_t){m.base + offset * m.unit_bytes, size * m.unit_bytes};
    return DPU_OK;
}

static dpu_error_t copy_to(struct dpu_set_t set, memory m, uint32_t offset, const void *from,
                           uint32_t size)
{
    struct dpu_symbol_t range;
    SDK_TRY(range_of(m, offset, size, &range));
    return dpu_copy_to_symbol(set, range, 0, from, range.size);
}

static dpu_error_t copy_from(struct dpu_t *dpu, memory m, uint32_t offset, void *to, uint32_t size)
{
    struct dpu_symbol_t range;
    SDK_TRY(range_of(m, offset, size, &range));
    return dpu_copy_from_symbol(dpu_set_from_dpu(dpu), range, 0, to, range.size);
}

static void *buffer_in_matrix(struct dpu_t *dpu, void *matrix)
{
    return dpu_transfer_matrix_get_ptr(dpu, matrix);
}

static dpu_error_t push_matrix(struct dpu_rank_t *rank, dpu_xfer_t direction, memory m,
                               struct dpu_transfer_matrix *matrix)
{
    if (matrix->type == DPU_SG_XFER_MATRIX)
        return SDK_FAIL(DPU_ERR_INVALID_MEMORY_TRANSFER,
                        "the simulated SDK lacks DPU_SG_XFER_MATRIX: use dpu_push_sg_xfer");
    if (rank->span.count > MAX_NR_DPUS_PER_RANK)
        return SDK_FAIL(DPU_ERR_INVALID_MEMORY_TRANSFER, "a matrix has room for 64 DPUs, not %u",
                        rank->span.count);
    struct dpu_symbol_t range;
    pim_transfer transfer;
    SDK_TRY(range_of(m, matrix->offset, matrix->size, &range));
    SDK_TRY(sdk_describe_transfer(direction, range, 0, range.size, &transfer));
    return sdk_push(dpu_set_from_rank(&rank), transfer, false, buffer_in_matrix, matrix);
}

dpu_error_t dpu_copy_to_mram(struct dpu_t *dpu, mram_addr_t offset, const uint8_t *from,
                             mram_size_t bytes)
{
    return copy_to(dpu_set_from_dpu(dpu), mram, offset, from, bytes);
}

dpu_error_t dpu_copy_from_mram(struct dpu_t *dpu, uint8_t *to, mram_addr_t offset,
                               mram_size_t bytes)
{
    return copy_from(dpu, mram, offset, to, bytes);
}

dpu_error_t dpu_copy_to_mrams(struct dpu_rank_t *rank, struct dpu_transfer_matrix *matrix)
{
    return push_matrix(rank, DPU_XFER_TO_DPU, mram, matrix);
}

dpu_error_t dpu_copy_from_mrams(struct dpu_rank_t *rank, struct dpu_transfer_matrix *matrix)
{
    return push_matrix(rank, DPU_XFER_FROM_DPU, mram, matrix);
}

dpu_error_t dpu_copy_to_wram_for_rank(struct dpu_rank_t *rank, wram_addr_t offset,
                                      const dpuword_t *from, wram_size_t words)
{
    return copy_to(dpu_set_from_rank(&rank), wram, offset, from, words);
}

dpu_error_t dpu_copy_to_wram_for_dpu(struct dpu_t *dpu, wram_addr_t offset, const dpuword_t *from,
                                     wram_size_t words)
{
    return copy_to(dpu_set_from_dpu(dpu), wram, offset, from, words);
}

dpu_error_t dpu_copy_from_wram_for_dpu(struct dpu_t *dpu, dpuword_t *to, wram_addr_t offset,
                                       wram_size_t words)
{
    return copy_from(dpu, wram, offset, to, words);
}

dpu_error_t dpu_copy_to_wram_for_matrix(struct dpu_rank_t *rank, struct dpu_transfer_matrix *matrix)
{
    return push_matrix(rank, DPU_XFER_TO_DPU, wram, matrix);
}

dpu_error_t dpu_copy_from_wram_for_matrix(struct dpu_rank_t *rank,
                                          struct dpu_transfer_matrix *matrix)
{
    return push_matrix(rank, DPU_XFER_FROM_DPU, wram, matrix);
}
