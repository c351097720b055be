/* Which bits of a module's memory have been written, and which pointers its WRAM holds.
 *
 * MRAM's shadow has a bit for each bit, in pages. A page that is all written or all unwritten,
 * as most are, takes no memory.
 */
#include <pim_fail.h>
#include <stdlib.h>
#include <string.h>

#include "sim/check/checker.h"

/* A page that is the opposite of fresh MRAM throughout. NULL is one that is like it. */
#define OPPOSITE ((uint8_t *)1)

static size_t wram_shadow_bytes(const pim_shadows *shadows)
{
    return ((size_t)shadows->wram_bytes / 4 + 1) * sizeof(pim_shadow);
}

static size_t mram_table_bytes(const pim_shadows *shadows)
{
    return ((size_t)shadows->mram_bytes / SHADOW_PAGE_BYTES + 1) * sizeof(uint8_t *);
}

static uint8_t *page_at(const pim_shadows *shadows, uint32_t offset)
{
    uint32_t number = offset / SHADOW_PAGE_BYTES;
    return number < shadows->mram_pages_used ? shadows->mram[number] : NULL;
}

static bool is_uniform(const uint8_t *page)
{
    return page == NULL || page == OPPOSITE;
}

static bool is_all_written(const pim_shadows *shadows, const uint8_t *page)
{
    return page == (shadows->mram_was_used ? NULL : OPPOSITE);
}

static uint8_t **slot_at(pim_shadows *shadows, uint32_t offset)
{
    uint32_t number = offset / SHADOW_PAGE_BYTES;
    if (number >= shadows->mram_pages_used)
        shadows->mram_pages_used = number + 1;
    return &shadows->mram[number];
}

/* The written bits of a byte of MRAM, to change them, or NULL if there is no memory. */
static uint8_t *open_bits(pim_shadows *shadows, uint32_t offset)
{
    uint8_t **slot = slot_at(shadows, offset);
    if (is_uniform(*slot)) {
        uint8_t *page = malloc(SHADOW_PAGE_BYTES);
        if (!page)
            return NULL;
        *slot = memset(page, is_all_written(shadows, *slot) ? 0xff : 0, SHADOW_PAGE_BYTES);
    }
    return *slot + offset % SHADOW_PAGE_BYTES;
}

static uint32_t mask_of(uint32_t bytes)
{
    return ~0u >> (32 - 8 * bytes);
}

pim_shadow pim_shadows_read(const pim_shadows *shadows, uint32_t address, uint32_t bytes)
{
    pim_shadow word;
    if (is_mram(address)) {
        const uint8_t *page = page_at(shadows, address - PIM_GUEST_MRAM);
        uint32_t written = is_all_written(shadows, page) ? ~0u : 0;
        if (!is_uniform(page))
            memcpy(&written, page + (address % SHADOW_PAGE_BYTES & ~3u), sizeof written);
        word = ~written;
    } else {
        word = shadows->wram[(address - PIM_GUEST_WRAM) / 4] ^ INVERTED;
    }
    uint32_t unwritten = unwritten_bits(word) >> address % 4 * 8 & mask_of(bytes);
    if (RARELY(unwritten))
        return shadow_of(tag_of(word) ? tag_of(word) : address, unwritten);
    return bytes == 4 ? word : 0;
}

bool pim_shadows_write(pim_shadows *shadows, uint32_t address, uint32_t bytes, pim_shadow value)
{
    if (is_mram(address)) {
        uint32_t offset = address - PIM_GUEST_MRAM, written = ~unwritten_bits(value);
        if (written == ~0u && is_all_written(shadows, page_at(shadows, offset)))
            return true;
        uint8_t *bits = open_bits(shadows, offset);
        return bits && memcpy(bits, &written, bytes);
    }
    pim_shadow *word = &shadows->wram[(address - PIM_GUEST_WRAM) / 4];
    if (bytes < 4) {
        uint32_t shift = address % 4 * 8, mask = mask_of(bytes) << shift;
        uint32_t kept = unwritten_bits(*word ^ INVERTED) & ~mask;
        uint32_t added = unwritten_bits(value) << shift & mask;
        value = shadow_of(added ? tag_of(value) : kept ? tag_of(*word) : 0, kept | added);
    }
    *word = value ^ INVERTED;
    return true;
}

static uint32_t bytes_in_page(uint32_t offset, uint32_t bytes)
{
    uint32_t room = SHADOW_PAGE_BYTES - offset % SHADOW_PAGE_BYTES;
    return bytes < room ? bytes : room;
}

static bool fill_in_page(pim_shadows *shadows, uint32_t offset, uint32_t bytes, bool written)
{
    uint8_t *uniform = written == shadows->mram_was_used ? NULL : OPPOSITE;
    if (page_at(shadows, offset) == uniform)
        return true;
    if (bytes < SHADOW_PAGE_BYTES) {
        uint8_t *bits = open_bits(shadows, offset);
        return bits && memset(bits, written ? 0xff : 0, bytes);
    }
    uint8_t **slot = slot_at(shadows, offset);
    if (!is_uniform(*slot))
        free(*slot);
    *slot = uniform;
    return true;
}

bool pim_shadows_fill(pim_shadows *shadows, uint32_t address, uint32_t bytes, bool written)
{
    if (!is_mram(address)) {
        pim_shadow *words = &shadows->wram[(address - PIM_GUEST_WRAM) / 4];
        for (uint32_t i = 0; i < (bytes + 3) / 4; i++)
            words[i] = written ? INVERTED : 0;
        return true;
    }
    for (uint32_t offset = address - PIM_GUEST_MRAM, step; bytes > 0; offset += step, bytes -= step)
        if (!fill_in_page(shadows, offset, step = bytes_in_page(offset, bytes), written))
            return false;
    return true;
}

static void copy_from_page(const pim_shadows *shadows, pim_shadow *words, uint32_t offset,
                           uint32_t bytes)
{
    const uint8_t *page = page_at(shadows, offset);
    uint32_t written = is_all_written(shadows, page) ? ~0u : 0;
    for (uint32_t i = 0; i < bytes; i += 4) {
        if (!is_uniform(page))
            memcpy(&written, page + offset % SHADOW_PAGE_BYTES + i, sizeof written);
        words[i / 4] = shadow_of(~written ? PIM_GUEST_MRAM + offset + i : 0, written);
    }
}

static bool copy_to_page(pim_shadows *shadows, const pim_shadow *words, uint32_t offset,
                         uint32_t bytes)
{
    uint32_t all = ~0u;
    for (uint32_t i = 0; i < bytes / 4; i++)
        all &= (uint32_t)words[i];
    if (all == ~0u)
        return fill_in_page(shadows, offset, bytes, true);
    uint8_t *bits = open_bits(shadows, offset);
    for (size_t i = 0; bits && i < bytes / 4; i++)
        memcpy(bits + 4 * i, &(uint32_t){(uint32_t)words[i]}, 4);
    return bits;
}

bool pim_shadows_copy(pim_shadows *shadows, uint32_t wram, uint32_t mram, uint32_t bytes,
                      bool to_mram)
{
    pim_shadow *words = &shadows->wram[(wram - PIM_GUEST_WRAM) / 4];
    for (uint32_t offset = mram - PIM_GUEST_MRAM, step; bytes > 0; offset += step, bytes -= step) {
        step = bytes_in_page(offset, bytes);
        if (!to_mram)
            copy_from_page(shadows, words, offset, step);
        else if (!copy_to_page(shadows, words, offset, step))
            return false;
        words += step / 4;
    }
    return true;
}

/* ---- Between launches ---- */

void pim_shadows_free(pim_shadows *shadows)
{
    if (!shadows)
        return;
    for (uint32_t i = 0; i < shadows->mram_pages_used; i++)
        if (!is_uniform(shadows->mram[i]))
            free(shadows->mram[i]);
    pim_unreserve(shadows->wram, wram_shadow_bytes(shadows));
    pim_unreserve(shadows->mram, mram_table_bytes(shadows));
    free(shadows->blocks);
    free(shadows->locals);
    free(shadows);
}

static pim_shadows *new_shadows(const pim_chip *chip, bool was_used)
{
    pim_shadows *shadows = calloc(1, sizeof *shadows);
    if (!shadows)
        return NULL;
    shadows->wram_bytes = chip->wram_bytes;
    shadows->mram_bytes = chip->mram_bytes;
    shadows->mram_was_used = was_used;
    shadows->wram = pim_reserve(wram_shadow_bytes(shadows));
    shadows->mram = pim_reserve(mram_table_bytes(shadows));
    if (shadows->wram && shadows->mram)
        return shadows;
    pim_shadows_free(shadows);
    return NULL;
}

bool pim_check_load(pim_module *module, const pim_chip *chip, const pim_executable *program,
                    bool was_used)
{
    const pim_translation *code = program->translation;
    if (!chip->checking && !code->checked) {
        pim_shadows_free(module->shadows);
        module->shadows = NULL;
        return true;
    }
    if (module->shadows)
        pim_shadows_fill(module->shadows, PIM_GUEST_WRAM, chip->wram_bytes, false);
    else if (!(module->shadows = new_shadows(chip, was_used)))
        return false;
    pim_shadows *shadows = module->shadows;
    free(shadows->locals);
    shadows->locals = NULL;
    shadows->block_count = shadows->local_count = shadows->heap_top = shadows->heap_peak = 0;
    pim_shadows_fill(shadows, PIM_GUEST_WRAM, code->wram.size_bytes, true);
    return pim_shadows_fill(shadows, PIM_GUEST_MRAM + code->mram.offset, code->mram.size_bytes,
                            true);
}

static uint32_t core_address(pim_address address)
{
    return address < PIM_MRAM_BASE ? PIM_GUEST_WRAM + address : address;
}

bool pim_check_host_write(pim_module *module, pim_address address, size_t bytes,
                          size_t padded_bytes)
{
    uint32_t start = core_address(address);
    return pim_shadows_fill(module->shadows, start, (uint32_t)bytes, true) &&
           pim_shadows_fill(module->shadows, start + (uint32_t)bytes,
                            (uint32_t)(padded_bytes - bytes), false);
}

/* A length must be rounded up to a whole unit, which does no harm unless that overwrites another.
 */
pim_error pim_check_transfer(const pim_module *module, const pim_transfer *transfer,
                             pim_message *why)
{
    uint32_t start = core_address(transfer->address), unit_bytes = is_mram(start) ? 8 : 4;
    const pim_variable *variable =
        module->program ? pim_executable_variable_at(module->program, start) : NULL;
    if (!variable)
        return PIM_OK;
    uint32_t end = variable->address + variable->size_bytes;
    size_t room_bytes = end - start;
    bool gathers = transfer->kind == PIM_EVENT_GATHER, may_round = true;
    for (uint32_t address = end; address % unit_bytes != 0 && !gathers; address++)
        may_round &= !pim_executable_variable_at(module->program, address);
    if (transfer->longest_bytes < room_bytes + (may_round ? unit_bytes : 1))
        return PIM_OK;
    return FAIL(
        why, PIM_ERROR_FAULT,
        "module %u: overrun: the host's transfer %s %zu bytes%s at offset %u of '%s', which "
        "has %u bytes",
        module->number, gathers ? "reads" : "writes", transfer->longest_bytes,
        transfer->lengths_bytes ? ", with its padding," : "", start - variable->address,
        variable->name, variable->size_bytes);
}
