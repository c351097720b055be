#include "sim/sdk/sets.h"

enum { WRAM_WORD_BYTES = 4 };

dpu_error_t sdk_check_range(struct dpu_symbol_t symbol, uint32_t offset, size_t length,
                            pim_address *address)
{
    *address = symbol.address + offset;
    if (length > symbol.size || offset > symbol.size - length)
        return SDK_FAIL(DPU_ERR_INVALID_SYMBOL_ACCESS,
                        "%zu bytes at offset %u pass the end of a symbol of %u bytes", length,
                        offset, symbol.size);
    if (*address < PIM_MRAM_BASE && (*address | length) % WRAM_WORD_BYTES != 0)
        return SDK_FAIL(DPU_ERR_INVALID_WRAM_ACCESS,
                        "the address, %#x, and the length, %zu, must be multiples of 4", *address,
                        length);
    return DPU_OK;
}

dpu_error_t sdk_kind_of(dpu_xfer_t direction, pim_event_kind *kind)
{
    *kind = direction == DPU_XFER_TO_DPU ? PIM_EVENT_SCATTER : PIM_EVENT_GATHER;
    if (direction != DPU_XFER_TO_DPU && direction != DPU_XFER_FROM_DPU)
        return SDK_FAIL(DPU_ERR_INVALID_MEMORY_TRANSFER,
                        "choose DPU_XFER_TO_DPU or DPU_XFER_FROM_DPU");
    return DPU_OK;
}

static uint32_t count_reached(const sdk_members *m, const pim_transfer *transfer)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < m->span.count; i++)
        count += transfer->buffers[transfer->kind == PIM_EVENT_BROADCAST ? 0 : i] != NULL;
    return count;
}

dpu_error_t sdk_copy(const sdk_members *m, const pim_transfer *transfer, sdk_clock *took)
{
    uint32_t reached = count_reached(m, transfer);
    if (reached == 0 || transfer->longest_bytes == 0)
        return DPU_OK;
    pim_message why;
    SDK_TRY(sdk_translate(pim_simulator_transfer(m->allocation->simulator, m->span, transfer, &why),
                          &why,
                          transfer->address < PIM_MRAM_BASE ? DPU_ERR_INVALID_WRAM_ACCESS
                                                            : DPU_ERR_INVALID_MRAM_ACCESS));
    took->link_s += pim_link_transfer_s(&m->allocation->profile, transfer->kind, reached,
                                        transfer->longest_bytes);
    sdk_totals()->link_bytes += reached * transfer->longest_bytes;
    return DPU_OK;
}

static dpu_error_t copy(const sdk_members *m, void *transfer, sdk_clock *took)
{
    return sdk_copy(m, transfer, took);
}

static dpu_error_t describe(pim_transfer *transfer, struct dpu_symbol_t symbol, uint32_t offset,
                            size_t length, dpu_xfer_flags_t flags)
{
    if (flags & DPU_XFER_PARALLEL)
        return SDK_FAIL(DPU_ERR_INVALID_PARALLEL_MEMORY_TRANSFER,
                        "the simulated SDK cannot transfer during a launch");
    transfer->longest_bytes = length;
    return sdk_check_range(symbol, offset, length, &transfer->address);
}

dpu_error_t dpu_prepare_xfer(struct dpu_set_t set, void *buffer)
{
    sdk_members m;
    SDK_TRY(sdk_members_of(set, &m));
    for (uint32_t i = 0; i < m.span.count; i++)
        m.allocation->prepared[m.span.first + i] = buffer;
    return DPU_OK;
}

dpu_error_t dpu_push_xfer_symbol(struct dpu_set_t set, dpu_xfer_t direction,
                                 struct dpu_symbol_t symbol, uint32_t offset, size_t length,
                                 dpu_xfer_flags_t flags)
{
    sdk_members m;
    SDK_TRY(sdk_members_of(set, &m));
    pim_transfer transfer = {.buffers = m.allocation->prepared + m.span.first};
    SDK_TRY(describe(&transfer, symbol, offset, length, flags));
    SDK_TRY(sdk_kind_of(direction, &transfer.kind));
    dpu_error_t error = sdk_submit(set, flags & DPU_XFER_ASYNC, copy, &transfer);
    if (!(flags & DPU_XFER_NO_RESET))
        SDK_TRY(dpu_prepare_xfer(set, NULL));
    return error;
}

dpu_error_t dpu_broadcast_to_symbol(struct dpu_set_t set, struct dpu_symbol_t symbol,
                                    uint32_t offset, const void *from, size_t length,
                                    dpu_xfer_flags_t flags)
{
    void *buffer = (void *)from;
    pim_transfer transfer = {.kind =
                                 set.kind == DPU_SET_DPU ? PIM_EVENT_SCATTER : PIM_EVENT_BROADCAST,
                             .buffers = &buffer};
    SDK_TRY(describe(&transfer, symbol, offset, length, flags));
    return sdk_submit(set, flags & DPU_XFER_ASYNC, copy, &transfer);
}

dpu_error_t dpu_copy_to_symbol(struct dpu_set_t set, struct dpu_symbol_t symbol, uint32_t offset,
                               const void *from, size_t length)
{
    return dpu_broadcast_to_symbol(set, symbol, offset, from, length, DPU_XFER_DEFAULT);
}

dpu_error_t dpu_copy_from_symbol(struct dpu_set_t dpu, struct dpu_symbol_t symbol, uint32_t offset,
                                 void *to, size_t length)
{
    if (dpu.kind != DPU_SET_DPU)
        return SDK_FAIL(DPU_ERR_INVALID_DPU_SET, "dpu_copy_from takes one DPU: use DPU_FOREACH");
    pim_transfer transfer = {.kind = PIM_EVENT_GATHER, .buffers = &to};
    SDK_TRY(describe(&transfer, symbol, offset, length, DPU_XFER_DEFAULT));
    return sdk_submit(dpu, false, copy, &transfer);
}

/* ---- The same by name ---- */

dpu_error_t dpu_push_xfer(struct dpu_set_t set, dpu_xfer_t direction, const char *name,
                          uint32_t offset, size_t length, dpu_xfer_flags_t flags)
{
    struct dpu_symbol_t symbol;
    SDK_TRY(sdk_find_symbol(set, name, &symbol));
    return dpu_push_xfer_symbol(set, direction, symbol, offset, length, flags);
}

dpu_error_t dpu_broadcast_to(struct dpu_set_t set, const char *name, uint32_t offset,
                             const void *from, size_t length, dpu_xfer_flags_t flags)
{
    struct dpu_symbol_t symbol;
    SDK_TRY(sdk_find_symbol(set, name, &symbol));
    return dpu_broadcast_to_symbol(set, symbol, offset, from, length, flags);
}

dpu_error_t dpu_copy_to(struct dpu_set_t set, const char *name, uint32_t offset, const void *from,
                        size_t length)
{
    return dpu_broadcast_to(set, name, offset, from, length, DPU_XFER_DEFAULT);
}

dpu_error_t dpu_copy_from(struct dpu_set_t dpu, const char *name, uint32_t offset, void *to,
                          size_t length)
{
    struct dpu_symbol_t symbol;
    SDK_TRY(sdk_find_symbol(dpu, name, &symbol));
    return dpu_copy_from_symbol(dpu, symbol, offset, to, length);
}
