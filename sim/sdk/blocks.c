/* dpu_push_sg_xfer: each DPU's blocks are joined in a staging buffer, which is pushed as usual. */
#include <string.h>

#include "sim/sdk/transfers.h"

typedef struct block_push {
    pim_transfer transfer;
    get_block_t blocks;
    bool checks_length;
    max_align_t arguments[]; /* of an asynchronous push: a copy of the caller's */
} block_push;

/* Walks a DPU's blocks once, copying in the push's direction. */
static dpu_error_t copy_blocks(const sdk_piece *piece, const block_push *push, uint32_t dpu,
                               uint8_t *staged, bool *has_blocks)
{
    size_t length = push->transfer.longest_bytes, total = 0;
    struct sg_block_info block;
    for (uint32_t i = 0; push->blocks.f(&block, dpu, i, push->blocks.args); i++) {
        if (i == piece->allocation->most_blocks)
            return SDK_FAIL(DPU_ERR_SG_TOO_MANY_BLOCKS,
                            "DPU %u has more than %u: raise sgXferMaxBlocksPerDpu", dpu, i);
        size_t room = total < length ? length - total : 0;
        size_t count = block.length < room ? block.length : room;
        if (count > 0 && push->transfer.kind == PIM_EVENT_SCATTER)
            memcpy(staged + total, block.addr, count);
        else if (count > 0)
            memcpy(block.addr, staged + total, count);
        total += block.length;
    }
    *has_blocks = total > 0;
    if (push->checks_length && total != length)
        return SDK_FAIL(DPU_ERR_SG_LENGTH_MISMATCH, "DPU %u's blocks have %zu bytes, not %zu", dpu,
                        total, length);
    return DPU_OK;
}

/* `staged` has each DPU's buffer, which becomes NULL if it has no blocks. */
static dpu_error_t push_staged(const sdk_piece *piece, const block_push *push, void **staged)
{
    pim_transfer transfer = push->transfer;
    bool sends = transfer.kind == PIM_EVENT_SCATTER, has_blocks;
    transfer.buffers = staged;
    if (!sends)
        SDK_TRY(sdk_copy(piece, &transfer));
    for (uint32_t i = 0; i < piece->span.count; i++) {
        SDK_TRY(copy_blocks(piece, push, piece->span.first + i, staged[i], &has_blocks));
        if (!has_blocks)
            staged[i] = NULL;
    }
    return sends ? sdk_copy(piece, &transfer) : DPU_OK;
}

static dpu_error_t push_blocks(const sdk_piece *piece, void *context)
{
    const block_push *push = context;
    if (piece->allocation->most_blocks == 0)
        return SDK_FAIL(DPU_ERR_SG_NOT_ACTIVATED, "allocate with the profile sgXferEnable=true");
    size_t length = push->transfer.longest_bytes;
    void **staged = calloc(piece->span.count, sizeof *staged + length);
    if (!staged)
        return SDK_FAIL(DPU_ERR_SYSTEM, "out of host memory for %zu bytes a DPU", length);
    for (uint32_t i = 0; i < piece->span.count; i++)
        staged[i] = (uint8_t *)(staged + piece->span.count) + i * length;
    dpu_error_t error = push_staged(piece, push, staged);
    free(staged);
    return error;
}

dpu_error_t dpu_push_sg_xfer_symbol(struct dpu_set_t set, dpu_xfer_t direction,
                                    struct dpu_symbol_t symbol, uint32_t offset, size_t length,
                                    get_block_t *blocks, dpu_sg_xfer_flags_t flags)
{
    if (set.kind == DPU_SET_DPU)
        return SDK_FAIL(DPU_ERR_INTERNAL, "dpu_push_sg_xfer takes ranks, not one DPU");
    if (symbol.address < PIM_MRAM_BASE)
        return SDK_FAIL(DPU_ERR_SG_NOT_MRAM_SYMBOL, "dpu_push_sg_xfer cannot reach WRAM");
    block_push push = {.blocks = *blocks,
                       .checks_length = !(flags & DPU_SG_XFER_DISABLE_LENGTH_CHECK)};
    SDK_TRY(sdk_describe_transfer(direction, symbol, offset, length, &push.transfer));
    sdk_order order = {
        .work = push_blocks, .owns_context = true, .is_async = flags & DPU_SG_XFER_ASYNC};
    size_t copied_bytes = order.is_async ? blocks->args_size : 0;
    SDK_TRY(sdk_keep(&push, sizeof push, copied_bytes, &order.context));
    block_push *kept = order.context;
    if (copied_bytes > 0)
        kept->blocks.args = memcpy(kept->arguments, blocks->args, copied_bytes);
    return sdk_submit(set, order);
}

dpu_error_t dpu_push_sg_xfer(struct dpu_set_t set, dpu_xfer_t direction, const char *name,
                             uint32_t offset, size_t length, get_block_t *blocks,
                             dpu_sg_xfer_flags_t flags)
{
    struct dpu_symbol_t symbol;
    SDK_TRY(sdk_find_symbol(set, name, &symbol));
    return dpu_push_sg_xfer_symbol(set, direction, symbol, offset, length, blocks, flags);
}
