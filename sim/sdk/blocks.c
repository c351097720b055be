/* dpu_push_sg_xfer: each DPU's blocks are joined in a staging buffer, which is pushed as usual. */
#include <string.h>

#include "sim/sdk/sets.h"

typedef struct block_push {
    pim_transfer transfer;
    const get_block_t *blocks;
    bool checks_length;
    void **staged; /* of each DPU; NULL if it has no blocks */
} block_push;

/* Walks a DPU's blocks once, copying in the push's direction. */
static dpu_error_t copy_blocks(const sdk_members *m, const block_push *push, uint32_t dpu,
                               bool *has_blocks)
{
    uint8_t *staged = push->staged[dpu];
    size_t length = push->transfer.longest_bytes, total = 0;
    struct sg_block_info block;
    for (uint32_t i = 0; push->blocks->f(&block, m->span.first + dpu, i, push->blocks->args); i++) {
        if (i == m->allocation->most_blocks)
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

static dpu_error_t push_staged(const sdk_members *m, block_push *push, sdk_clock *took)
{
    bool sends = push->transfer.kind == PIM_EVENT_SCATTER, has_blocks;
    push->transfer.buffers = push->staged;
    if (!sends)
        SDK_TRY(sdk_copy(m, &push->transfer, took));
    for (uint32_t dpu = 0; dpu < m->span.count; dpu++) {
        SDK_TRY(copy_blocks(m, push, dpu, &has_blocks));
        if (!has_blocks)
            push->staged[dpu] = NULL;
    }
    return sends ? sdk_copy(m, &push->transfer, took) : DPU_OK;
}

static dpu_error_t push_blocks(const sdk_members *m, void *context, sdk_clock *took)
{
    block_push *push = context;
    if (m->allocation->most_blocks == 0)
        return SDK_FAIL(DPU_ERR_SG_NOT_ACTIVATED, "allocate with the profile sgXferEnable=true");
    size_t length = push->transfer.longest_bytes;
    push->staged = calloc(m->span.count, sizeof *push->staged + length);
    if (!push->staged)
        return SDK_FAIL(DPU_ERR_SYSTEM, "out of host memory for %zu bytes a DPU", length);
    for (uint32_t dpu = 0; dpu < m->span.count; dpu++)
        push->staged[dpu] = (uint8_t *)(push->staged + m->span.count) + dpu * length;
    dpu_error_t error = push_staged(m, push, took);
    free(push->staged);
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
    block_push push = {.transfer.longest_bytes = length,
                       .blocks = blocks,
                       .checks_length = !(flags & DPU_SG_XFER_DISABLE_LENGTH_CHECK)};
    SDK_TRY(sdk_check_range(symbol, offset, length, &push.transfer.address));
    SDK_TRY(sdk_kind_of(direction, &push.transfer.kind));
    return sdk_submit(set, flags & DPU_SG_XFER_ASYNC, push_blocks, &push);
}

dpu_error_t dpu_push_sg_xfer(struct dpu_set_t set, dpu_xfer_t direction, const char *name,
                             uint32_t offset, size_t length, get_block_t *blocks,
                             dpu_sg_xfer_flags_t flags)
{
    struct dpu_symbol_t symbol;
    SDK_TRY(sdk_find_symbol(set, name, &symbol));
    return dpu_push_sg_xfer_symbol(set, direction, symbol, offset, length, blocks, flags);
}
