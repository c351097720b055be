#include "sim/sdk/transfers.h"

enum { WRAM_WORD_BYTES = 4 };

dpu_error_t sdk_describe_transfer(dpu_xfer_t direction, struct dpu_symbol_t symbol, uint32_t offset,
                                  size_t length, pim_transfer *transfer)
{
    *transfer = (pim_transfer){direction == DPU_XFER_TO_DPU ? PIM_EVENT_SCATTER : PIM_EVENT_GATHER,
                               symbol.address + offset, .longest_bytes = length};
    if (length > symbol.size || offset > symbol.size - length)
        return SDK_FAIL(DPU_ERR_INVALID_SYMBOL_ACCESS,
                        "%zu bytes at offset %u pass the end of a symbol of %u bytes", length,
                        offset, symbol.size);
    if (transfer->address < PIM_MRAM_BASE && (transfer->address | length) % WRAM_WORD_BYTES != 0)
        return SDK_FAIL(DPU_ERR_INVALID_WRAM_ACCESS,
                        "the address, %#x, and the length, %zu, must be multiples of 4",
                        transfer->address, length);
    if (direction != DPU_XFER_TO_DPU && direction != DPU_XFER_FROM_DPU)
        return SDK_FAIL(DPU_ERR_INVALID_MEMORY_TRANSFER,
                        "choose DPU_XFER_TO_DPU or DPU_XFER_FROM_DPU");
    return DPU_OK;
}

/* ---- Modelled time ---- */

static bool takes_part(const struct dpu_t *dpu, const sdk_piece *piece,
                       const pim_transfer *transfer)
{
    uint32_t position = dpu->module - piece->span.first;
    return dpu->enabled && position < piece->span.count &&
           transfer->buffers[transfer->kind == PIM_EVENT_BROADCAST ? 0 : position];
}

/* Lines come in pairs that share their multiplexers to MRAM. If two lines of a pair take part in
 * different slices, the driver makes one pass for the even lines and one for the odd. */
static void note_rank(const sdk_piece *piece, struct dpu_rank_t *rank, const pim_transfer *transfer)
{
    pim_link_traffic passes[2] = {
        {transfer->kind, transfer->address < PIM_MRAM_BASE, .bytes = transfer->longest_bytes}};
    passes[1] = passes[0];
    bool splits = false;
    for (uint32_t member = 0, even_taking = 0; member < rank->members; member++) {
        uint32_t taking = 0, enabled = 0;
        for (uint32_t slice = 0; slice < DPU_MAX_NR_CIS; slice++) {
            const struct dpu_t *dpu = &rank->grid[slice * rank->members + member];
            taking |= (uint32_t)takes_part(dpu, piece, transfer) << slice;
            enabled |= (uint32_t)dpu->enabled << slice;
        }
        passes[member % 2].modules += (uint32_t)__builtin_popcount(taking);
        passes[member % 2].lines += taking != 0;
        splits |= member % 2 && even_taking && taking && ((even_taking ^ taking) & enabled);
        even_taking = taking;
    }
    if (!splits || passes[0].in_wram) {
        passes[0].modules += passes[1].modules;
        passes[0].lines += passes[1].lines;
        passes[1].modules = 0;
    }
    for (size_t i = 0; i < COUNT_OF(passes) && passes[i].modules > 0; i++) {
        sdk_piece_took(piece, rank,
                       (sdk_step){.traffic = passes[i], .profile = piece->allocation->profile});
        sdk_totals()->link_bytes += passes[i].modules * transfer->longest_bytes;
    }
}

dpu_error_t sdk_copy(const sdk_piece *piece, const pim_transfer *transfer)
{
    sdk_allocation *a = piece->allocation;
    if (transfer->longest_bytes == 0)
        return DPU_OK;
    pim_message why;
    pthread_mutex_lock(&a->simulator_lock);
    pim_error error = pim_simulator_transfer(a->simulator, piece->span, transfer, &why);
    pthread_mutex_unlock(&a->simulator_lock);
    SDK_TRY(sdk_translate(error, &why,
                          transfer->address < PIM_MRAM_BASE ? DPU_ERR_INVALID_WRAM_ACCESS
                                                            : DPU_ERR_INVALID_MRAM_ACCESS));
    sdk_lock();
    for (uint32_t i = 0; i < piece->rank_count; i++)
        note_rank(piece, &piece->ranks[i], transfer);
    sdk_unlock();
    return DPU_OK;
}

/* ---- Pushes ---- */

typedef struct pushing {
    pim_transfer transfer;
    void *buffers[];
} pushing;

static dpu_error_t push_piece(const sdk_piece *piece, void *context)
{
    const pushing *p = context;
    pim_transfer transfer = p->transfer;
    transfer.buffers = p->buffers + piece->first_dpu;
    for (uint32_t i = 0; i < piece->span.count; i++)
        if (transfer.buffers[i])
            return sdk_copy(piece, &transfer);
    return DPU_OK;
}

dpu_error_t sdk_push(struct dpu_set_t set, pim_transfer transfer, bool is_async,
                     sdk_buffer_of *buffer_of, void *context)
{
    uint32_t dpus, i;
    SDK_TRY(dpu_get_nr_dpus(set, &dpus));
    sdk_order order = {.work = push_piece, .owns_context = true, .is_async = is_async};
    SDK_TRY(sdk_keep(&(pushing){transfer}, sizeof(pushing), dpus * sizeof(void *), &order.context));
    struct dpu_set_t one;
    DPU_FOREACH (set, one, i)
        ((pushing *)order.context)->buffers[i] = buffer_of(one.dpu, context);
    return sdk_submit(set, order);
}

static void *same_buffer(struct dpu_t *dpu, void *buffer)
{
    (void)dpu;
    return buffer;
}

/* A callback has buffers of its own, as the host may be preparing the next push meanwhile. */
static void **prepared(struct dpu_t *dpu)
{
    return &dpu->prepared[sdk_holds(dpu->rank)];
}

static void *take_prepared(struct dpu_t *dpu, void *flags)
{
    void *buffer = *prepared(dpu);
    if (!(*(dpu_xfer_flags_t *)flags & DPU_XFER_NO_RESET))
        *prepared(dpu) = NULL;
    return buffer;
}

static dpu_error_t check_flags(dpu_xfer_flags_t flags)
{
    if (flags & DPU_XFER_PARALLEL)
        return SDK_FAIL(DPU_ERR_INVALID_PARALLEL_MEMORY_TRANSFER,
                        "the simulated SDK lacks DPU_XFER_PARALLEL, as the host cannot reach a "
                        "running DPU: leave it out, and the transfer follows the launch");
    return DPU_OK;
}

dpu_error_t dpu_prepare_xfer(struct dpu_set_t set, void *buffer)
{
    sdk_ranks ranks;
    SDK_TRY(sdk_ranks_of(&set, &ranks));
    struct dpu_set_t one;
    DPU_FOREACH (set, one)
        *prepared(one.dpu) = buffer;
    return DPU_OK;
}

dpu_error_t dpu_push_xfer_symbol(struct dpu_set_t set, dpu_xfer_t direction,
                                 struct dpu_symbol_t symbol, uint32_t offset, size_t length,
                                 dpu_xfer_flags_t flags)
{
    pim_transfer transfer;
    SDK_TRY(check_flags(flags));
    SDK_TRY(sdk_describe_transfer(direction, symbol, offset, length, &transfer));
    return sdk_push(set, transfer, flags & DPU_XFER_ASYNC, take_prepared, &flags);
}

dpu_error_t dpu_broadcast_to_symbol(struct dpu_set_t set, struct dpu_symbol_t symbol,
                                    uint32_t offset, const void *from, size_t length,
                                    dpu_xfer_flags_t flags)
{
    pim_transfer transfer;
    SDK_TRY(check_flags(flags));
    SDK_TRY(sdk_describe_transfer(DPU_XFER_TO_DPU, symbol, offset, length, &transfer));
    if (set.kind != DPU_SET_DPU)
        transfer.kind = PIM_EVENT_BROADCAST;
    return sdk_push(set, transfer, flags & DPU_XFER_ASYNC, same_buffer, (void *)from);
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
    pim_transfer transfer;
    SDK_TRY(sdk_describe_transfer(DPU_XFER_FROM_DPU, symbol, offset, length, &transfer));
    return sdk_push(dpu, transfer, false, same_buffer, to);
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
