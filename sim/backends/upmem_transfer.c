/* Padded transfers. A push moves one length for every DPU, and would overrun a shorter buffer, so
 * those are staged. A rank with nothing to move is skipped. In the other ranks, a module with
 * nothing to move in MRAM gets the slack for a buffer: skipping it would make the driver switch
 * each line's multiplexer, and could take two passes.
 *
 * A scatter's staged buffers may overlap, as its padding may hold anything:
 *
 *     | a | bbb | cc |  slack, as long as the longest  |
 *     |---- a's push ---------------|
 *         |---- b's push ---------------|
 *
 * A gather's may not. Under skew, P times the longest is gigabytes, so then the long buffers go
 * first, in pushes of their own, until the rest fit.
 */
#include "sim/backends/upmem.h"

#include <string.h>

#define GATHER_STAGING_BYTES ((size_t)64 << 20)

/* The modules whose lengths are above `above_bytes`, and at most `length_bytes`. */
typedef struct push {
    size_t above_bytes, length_bytes;
} push;

static bool takes_part(push p, size_t length_bytes)
{
    return length_bytes > p.above_bytes && length_bytes <= p.length_bytes;
}

/* The distance from a module's staged buffer to the next: 0 if it needs none. */
static size_t staged_bytes(const pim_transfer *t, push p, uint32_t module)
{
    size_t length_bytes = t->lengths_bytes[module];
    if (!takes_part(p, length_bytes) || length_bytes == p.length_bytes)
        return 0;
    return t->kind == PIM_EVENT_SCATTER ? length_bytes : p.length_bytes;
}

static size_t total_staged_bytes(const pim_upmem *u, const pim_transfer *t, push p)
{
    size_t total_bytes = 0;
    for (uint32_t module = 0; module < u->modules; module++)
        total_bytes += staged_bytes(t, p, module);
    return total_bytes;
}

static pim_error reserve_staging(pim_upmem *u, size_t size_bytes, pim_message *why)
{
    if (size_bytes <= u->staging_bytes)
        return PIM_OK;
    free(u->staging);
    size_bytes += size_bytes / 4;
    u->staging = calloc(size_bytes, 1);
    u->staging_bytes = u->staging ? size_bytes : 0;
    if (!u->staging)
        return FAIL(why, PIM_ERROR_HOST_MEMORY,
                    "out of host memory for %zu bytes of padded buffers", size_bytes);
    return PIM_OK;
}

static bool share_rank(const pim_upmem *u, uint32_t module, uint32_t other)
{
    return dpu_get_rank(u->dpus[module].dpu) == dpu_get_rank(u->dpus[other].dpu);
}

/* A push for a few long buffers is never padded, since saving that is its purpose. */
static bool pads_rank(const pim_upmem *u, const pim_transfer *t, push p, uint32_t first)
{
    for (uint32_t module = first; module < u->modules && share_rank(u, first, module); module++)
        if (takes_part(p, t->lengths_bytes[module]))
            return t->address >= PIM_MRAM_BASE && p.above_bytes == 0;
    return false;
}

/* Sets every DPU's buffer, as a push that failed leaves the last ones in place. */
static pim_error prepare(pim_upmem *u, const pim_transfer *t, push p, void *slack, pim_message *why)
{
    size_t at = 0;
    bool pads = false;
    for (uint32_t module = 0; module < u->modules; module++) {
        if (module == 0 || !share_rank(u, module - 1, module))
            pads = pads_rank(u, t, p, module);
        size_t length_bytes = t->lengths_bytes[module], step_bytes = staged_bytes(t, p, module);
        void *buffer = takes_part(p, length_bytes) ? t->buffers[module] : pads ? slack : NULL;
        if (step_bytes > 0 && t->kind == PIM_EVENT_SCATTER)
            memcpy(u->staging + at, t->buffers[module], length_bytes);
        if (step_bytes > 0)
            buffer = u->staging + at;
        at += step_bytes;
        TRY(pim_upmem_check(dpu_prepare_xfer(u->dpus[module], buffer), PIM_ERROR_BACKEND,
                            "prepare a transfer", why));
    }
    return PIM_OK;
}

static void unstage(const pim_upmem *u, const pim_transfer *t, push p)
{
    size_t at = 0;
    for (uint32_t module = 0; module < u->modules; module++) {
        size_t step_bytes = staged_bytes(t, p, module);
        if (step_bytes > 0)
            memcpy(t->buffers[module], u->staging + at, t->lengths_bytes[module]);
        at += step_bytes;
    }
}

/* Transfers go by address, not by name: so data stays in place when a load moves the heap. */
static struct dpu_symbol_t range_of(const pim_transfer *t)
{
    return (struct dpu_symbol_t){.address = t->address, .size = (uint32_t)t->longest_bytes};
}

static pim_error run_push(pim_upmem *u, const pim_transfer *t, push p, pim_message *why)
{
    bool sends = t->kind == PIM_EVENT_SCATTER;
    size_t total_bytes = total_staged_bytes(u, t, p);
    TRY(reserve_staging(u, total_bytes + p.length_bytes, why));
    TRY(prepare(u, t, p, u->staging + total_bytes, why));
    dpu_error_t error = dpu_push_xfer_symbol(u->set, sends ? DPU_XFER_TO_DPU : DPU_XFER_FROM_DPU,
                                             range_of(t), 0, p.length_bytes, DPU_XFER_DEFAULT);
    TRY(pim_upmem_check(error, PIM_ERROR_BACKEND, sends ? "scatter" : "gather", why));
    if (!sends)
        unstage(u, t, p);
    return PIM_OK;
}

static size_t longest_up_to(const pim_upmem *u, const pim_transfer *t, size_t most_bytes)
{
    size_t longest_bytes = 0;
    for (uint32_t module = 0; module < u->modules; module++)
        if (takes_part((push){longest_bytes, most_bytes}, t->lengths_bytes[module]))
            longest_bytes = t->lengths_bytes[module];
    return longest_bytes;
}

/* A push that leaves out the shorter half stages at most twice its payload. */
static pim_error gather(pim_upmem *u, const pim_transfer *t, pim_message *why)
{
    for (push p = {0, t->longest_bytes}; p.length_bytes > 0;) {
        if (total_staged_bytes(u, t, p) > GATHER_STAGING_BYTES)
            p.above_bytes = p.length_bytes / 2;
        TRY(run_push(u, t, p, why));
        p = (push){0, longest_up_to(u, t, p.above_bytes)};
    }
    return PIM_OK;
}

pim_error pim_upmem_transfer(pim_upmem *u, const pim_transfer *t, pim_message *why)
{
    if (t->kind == PIM_EVENT_GATHER)
        return gather(u, t, why);
    if (t->kind == PIM_EVENT_SCATTER)
        return run_push(u, t, (push){0, t->longest_bytes}, why);
    dpu_error_t error = dpu_broadcast_to_symbol(u->set, range_of(t), 0, t->buffers[0],
                                                t->longest_bytes, DPU_XFER_DEFAULT);
    return pim_upmem_check(error, PIM_ERROR_BACKEND, "broadcast", why);
}
