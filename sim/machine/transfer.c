/* Copies between the host and simulated modules. Padding is not copied: only strict mode touches
 * it, to leave the garbage that hardware would. */
#include "sim/machine/transfer.h"

#include <pim_fail.h>
#include <pim_random.h>
#include <string.h>

#include "sim/check/check.h"
#include "sim/core/simulator_state.h"
#include "sim/machine/link.h"
#include "sim/profiler/profiler.h"

/* Below this much work, waking other threads costs more than it saves. */
#define LEAST_PARALLEL_BYTES 262144
#define MODULE_OVERHEAD_BYTES 256

pim_error pim_transfer_check(const pim_transfer *transfer, const pim_profile *profile,
                             pim_message *why)
{
    bool in_mram = transfer->address >= PIM_MRAM_BASE;
    const char *memory = in_mram ? "MRAM" : "WRAM";
    size_t offset = transfer->address - (in_mram ? PIM_MRAM_BASE : 0);
    size_t size_bytes = (size_t)(in_mram ? profile->mram_bytes : profile->wram_bytes);
    size_t unit_bytes = pim_transfer_unit_bytes(transfer->address), bytes = transfer->longest_bytes;
    if (offset % unit_bytes != 0 || bytes % unit_bytes != 0)
        return FAIL(why, PIM_ERROR_ARGUMENT,
                    "a transfer of %zu bytes at offset %zu of %s: both must be multiples of %zu",
                    bytes, offset, memory, unit_bytes);
    if (offset > size_bytes || bytes > size_bytes - offset)
        return FAIL(why, PIM_ERROR_ARGUMENT,
                    "a transfer of %zu bytes at offset %zu runs past the %zu bytes of %s", bytes,
                    offset, size_bytes, memory);
    return PIM_OK;
}

static bool copy_mram(pim_module *module, const pim_transfer *transfer, void *buffer, size_t bytes)
{
    uint32_t offset = transfer->address - PIM_MRAM_BASE;
    if (transfer->kind == PIM_EVENT_GATHER) {
        pim_mram_read(&module->mram, offset, buffer, bytes);
        return true;
    }
    if (!pim_mram_write(&module->mram, offset, buffer, bytes))
        return false;
    if (module->mram.garbled && bytes < transfer->longest_bytes)
        pim_mram_garble(&module->mram, offset + (uint32_t)bytes, transfer->longest_bytes - bytes,
                        random_next(&module->random_state));
    return true;
}

static void copy_wram(pim_module *module, const pim_chip *chip, const pim_transfer *transfer,
                      void *buffer, size_t bytes)
{
    uint8_t *place = pim_module_wram(module, chip) + transfer->address;
    bool gathers = transfer->kind == PIM_EVENT_GATHER;
    if (!gathers)
        module->idle = (pim_idle_skip){0};
    if (buffer)
        memcpy(gathers ? buffer : place, gathers ? place : buffer, bytes);
    if (chip->strict && !gathers && bytes < transfer->longest_bytes)
        pim_fill_garbage(place + bytes, 0, transfer->longest_bytes - bytes,
                         random_next(&module->random_state));
}

/* Returns false if the host is out of memory. */
static bool copy_one(pim_simulator *simulator, pim_span span, const pim_transfer *transfer,
                     uint32_t i)
{
    pim_module *module = &simulator->modules[span.first + i];
    void *buffer = transfer->buffers[transfer->kind == PIM_EVENT_BROADCAST ? 0 : i];
    size_t bytes = transfer->lengths_bytes ? transfer->lengths_bytes[i] : transfer->longest_bytes;
    if (!buffer && !transfer->lengths_bytes)
        return true;
    if (module->shadows && transfer->kind != PIM_EVENT_GATHER &&
        !pim_check_host_write(module, transfer->address, bytes, transfer->longest_bytes))
        return false;
    if (transfer->address >= PIM_MRAM_BASE)
        return copy_mram(module, transfer, buffer, bytes);
    copy_wram(module, &simulator->chip, transfer, buffer, bytes);
    return true;
}

pim_error pim_simulator_transfer(pim_simulator *simulator, pim_span span,
                                 const pim_transfer *transfer, pim_message *why)
{
    TRY(pim_transfer_check(transfer, &simulator->profile, why));
    const pim_executable *checked = NULL;
    for (uint32_t i = 0; i < span.count; i++) {
        const pim_module *module = &simulator->modules[span.first + i];
        if (module->shadows && module->program != checked) {
            checked = module->program;
            TRY(pim_check_transfer(module, transfer, why));
        }
    }
    if (simulator->profiler)
        pim_profiler_event(simulator->profiler, transfer->kind, span, transfer->longest_bytes,
                           pim_link_copy_s(&simulator->profile, transfer, span.count));
    bool failed = false;
    bool worth_sharing =
        span.count > 1 &&
        (transfer->longest_bytes + MODULE_OVERHEAD_BYTES) * span.count >= LEAST_PARALLEL_BYTES;
#pragma omp parallel for schedule(dynamic, 8) reduction(|| : failed) if (worth_sharing)
    for (uint32_t i = 0; i < span.count; i++)
        failed = !copy_one(simulator, span, transfer, i) || failed;
    if (failed)
        return FAIL(why, PIM_ERROR_HOST_MEMORY,
                    "the host has no memory left for the modules' MRAM");
    return PIM_OK;
}
