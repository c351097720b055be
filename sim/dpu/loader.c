/* Reads an executable from UPMEM's compiler. Its sections lie in four address spaces: WRAM at 0,
 * MRAM at 0x08000000, code at 0x80000000 and locks at 0xf0000000. */
#include <pim_fail.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/dpu/program.h"

#define HOST_SECTION ".data.__sys_host"

/* Offsets in one address space. */
typedef struct extent {
    uint64_t given_begin, given_end; /* of the sections that have contents */
    uint64_t end;
} extent;

typedef struct loader {
    const pim_elf *elf;
    const pim_dpu_limits *limits;
    pim_dpu_program *program;
    pim_message *why;
} loader;

static uint32_t space_of(uint32_t address)
{
    return address >= PIM_GUEST_LOCKS  ? PIM_GUEST_LOCKS
           : address >= PIM_GUEST_IRAM ? PIM_GUEST_IRAM
           : address >= PIM_GUEST_MRAM ? PIM_GUEST_MRAM
                                       : 0;
}

static bool is_in(const pim_elf_section *section, uint32_t space)
{
    return section->allocated && section->size_bytes > 0 && space_of(section->address) == space;
}

static extent measure(const pim_elf *elf, uint32_t space)
{
    extent found = {0};
    for (size_t i = 0; i < elf->section_count; i++) {
        const pim_elf_section *section = &elf->sections[i];
        uint64_t begin = section->address - space, end = begin + section->size_bytes;
        if (!is_in(section, space))
            continue;
        found.end = end > found.end ? end : found.end;
        if (section->data && (found.given_end == 0 || begin < found.given_begin))
            found.given_begin = begin;
        if (section->data && end > found.given_end)
            found.given_end = end;
    }
    return found;
}

static pim_error check_fit(const loader *l, uint64_t needed, uint32_t limit, const char *what)
{
    if (needed > limit)
        return FAIL(l->why, PIM_ERROR_PROGRAM, "the program needs %llu %s, and a module has %u",
                    (unsigned long long)needed, what, limit);
    return PIM_OK;
}

static pim_error no_memory(const loader *l)
{
    return FAIL(l->why, PIM_ERROR_HOST_MEMORY, "no memory for a program");
}

/* The contents of a space from `begin` to `end`. */
static pim_error gather(const loader *l, uint32_t space, uint64_t begin, uint64_t end, char **bytes)
{
    *bytes = calloc(end - begin + DPU_INSTRUCTION_BYTES, 1);
    if (!*bytes)
        return no_memory(l);
    uint64_t copied_bytes = 0;
    for (size_t i = 0; i < l->elf->section_count; i++) {
        const pim_elf_section *section = &l->elf->sections[i];
        if (!is_in(section, space) || !section->data)
            continue;
        if ((copied_bytes += section->size_bytes) > end - begin)
            return FAIL(l->why, PIM_ERROR_PROGRAM, "the ELF file is damaged: its sections overlap");
        memcpy(*bytes + (section->address - space - begin), section->data, section->size_bytes);
    }
    return PIM_OK;
}

dpu_instruction pim_dpu_decode_bytes(const uint8_t *bytes)
{
    uint64_t word = 0;
    memcpy(&word, bytes, 6);
    return pim_dpu_decode(word);
}

static pim_error decode_all(const loader *l, const char *text, uint32_t count)
{
    pim_dpu_program *program = l->program;
    uint32_t most = l->limits->iram_instructions;
    program->code = calloc((size_t)most + 1, sizeof *program->code);
    if (!program->code)
        return no_memory(l);
    for (size_t i = 0; i < count; i++) {
        program->code[i] = pim_dpu_decode_bytes((const uint8_t *)text + i * DPU_INSTRUCTION_BYTES);
        program->loads_code |= program->code[i].operation == DPU_LDMAI;
    }
    program->translation.needs.iram_instructions = count;
    program->translation.instruction_count = program->loads_code ? most : count;
    program->translation.start_address = PIM_GUEST_IRAM;
    program->entries =
        calloc((size_t)program->translation.instruction_count + 1, sizeof *program->entries);
    return program->entries ? PIM_OK : no_memory(l);
}

static pim_error load_code(const loader *l)
{
    extent text = measure(l->elf, PIM_GUEST_IRAM);
    if (text.given_end == 0 || text.given_begin != 0 || text.given_end % DPU_INSTRUCTION_BYTES)
        return FAIL(l->why, PIM_ERROR_PROGRAM,
                    "the ELF file is damaged: it has no whole instructions at 0x%x",
                    PIM_GUEST_IRAM);
    TRY(check_fit(l, (text.end + DPU_INSTRUCTION_BYTES - 1) / DPU_INSTRUCTION_BYTES,
                  l->limits->iram_instructions, "instructions of IRAM"));
    char *bytes;
    pim_error error = gather(l, PIM_GUEST_IRAM, 0, text.given_end, &bytes);
    if (error == PIM_OK)
        error = decode_all(l, bytes, (uint32_t)(text.given_end / DPU_INSTRUCTION_BYTES));
    free(bytes);
    return error;
}

static uint32_t address_of(const loader *l, const char *name, uint32_t otherwise)
{
    const pim_elf_symbol *symbol = pim_elf_symbol_named(l->elf, name);
    return symbol ? symbol->address : otherwise;
}

/* Of a variable that lies in WRAM's initial contents, or DPU_NOWHERE. */
static uint32_t variable_at(const loader *l, const char *name, uint32_t bytes)
{
    uint32_t address = address_of(l, name, DPU_NOWHERE);
    bool inside = (uint64_t)address + bytes <= l->program->translation.wram.given_bytes;
    return inside ? address : DPU_NOWHERE;
}

static pim_error load_data(const loader *l)
{
    pim_translation *to = &l->program->translation;
    extent wram = measure(l->elf, 0), mram = measure(l->elf, PIM_GUEST_MRAM);
    uint64_t heap = address_of(l, PIM_MRAM_HEAP, 0);
    heap = heap > PIM_GUEST_MRAM + mram.end ? heap - PIM_GUEST_MRAM : (mram.end + 7) & ~7ull;
    TRY(check_fit(l, wram.end, l->limits->wram_bytes, "bytes of WRAM for variables and stacks"));
    TRY(check_fit(l, heap, l->limits->mram_bytes, "bytes of MRAM for variables and printf"));
    TRY(gather(l, 0, 0, wram.given_end, &l->program->wram));
    TRY(gather(l, PIM_GUEST_MRAM, mram.given_begin, mram.given_end, &l->program->mram));
    uint32_t wram_given = (uint32_t)wram.given_end;
    uint32_t mram_given = (uint32_t)(mram.given_end - mram.given_begin);
    to->needs.wram_bytes = (uint32_t)wram.end;
    to->needs.mram_bytes = (uint32_t)heap;
    to->wram = (pim_contents){0, wram_given, wram_given, l->program->wram};
    to->mram = (pim_contents){(uint32_t)mram.given_begin, mram_given, mram_given, l->program->mram};
    to->clock_offset = variable_at(l, "CLOCKS_PER_SEC", 4);
    return PIM_OK;
}

/* A program without UPMEM's runtime may start any tasklet, and has no stacks that we know of. */
static pim_error find_tasklets(const loader *l)
{
    pim_translation *to = &l->program->translation;
    uint32_t count = address_of(l, "NR_TASKLETS", 0);
    TRY(check_fit(l, count, l->limits->tasklets, "tasklets"));
    to->needs.tasklets = count ? count : l->limits->tasklets;
    l->program->has_stacks = count > 0;
    for (uint32_t id = 0; id < count; id++) {
        char start[32], size[32];
        (void)snprintf(start, sizeof start, "__sys_stack_thread_%u", id);
        (void)snprintf(size, sizeof size, "STACK_SIZE_TASKLET_%u", id);
        uint64_t begin = address_of(l, start, DPU_NOWHERE), end = begin + address_of(l, size, 0);
        l->program->has_stacks &= begin < end && end <= to->needs.wram_bytes &&
                                  (id == 0 || begin == to->stack_bounds[id]);
        to->stack_bounds[id] = (uint32_t)begin;
        to->stack_bounds[id + 1] = (uint32_t)end;
    }
    if (!l->program->has_stacks)
        memset(to->stack_bounds, 0, sizeof to->stack_bounds);
    uint32_t variables_end = l->program->has_stacks ? to->stack_bounds[0] : to->needs.wram_bytes;
    if (variables_end > to->wram.size_bytes)
        to->wram.size_bytes = variables_end;
    return PIM_OK;
}

static void find_runtime(const loader *l)
{
    pim_dpu_program *program = l->program;
    uint32_t first_lock = address_of(l, "__atomic_used_addr", DPU_NOWHERE) - PIM_GUEST_LOCKS;
    uint64_t locks_end = measure(l->elf, PIM_GUEST_LOCKS).end;
    if (first_lock < locks_end)
        program->translation.needs.locks = (uint32_t)(locks_end - first_lock);
    program->null_bytes = variable_at(l, "__sys_null_pointer", 8) == 0 ? 8 : 0;
    program->heap_pointer = variable_at(l, "__sys_heap_pointer", 4);
    program->word_buffers = address_of(l, "__sw_cache_buffer", DPU_NOWHERE);
    program->log_state = variable_at(l, "__stdout_buffer_state", 8);
    const pim_elf_symbol *log = pim_elf_symbol_named(l->elf, "__stdout_buffer");
    if (log && program->log_state != DPU_NOWHERE &&
        (uint64_t)(log->address - PIM_GUEST_MRAM) + log->size_bytes <= l->limits->mram_bytes) {
        program->log_offset = log->address - PIM_GUEST_MRAM;
        program->log_bytes = log->size_bytes;
    }
}

static pim_error find_variables(const loader *l)
{
    const pim_elf *elf = l->elf;
    pim_translation *to = &l->program->translation;
    pim_variable *variables = calloc(elf->symbol_count + 1, sizeof *variables);
    to->variables = l->program->variables = variables;
    if (!variables)
        return no_memory(l);
    for (size_t i = 0; i < elf->symbol_count; i++) {
        const pim_elf_symbol *symbol = &elf->symbols[i];
        if (symbol->size_bytes > 0 && symbol->section < elf->section_count &&
            (space_of(symbol->address) == PIM_GUEST_MRAM ||
             strcmp(elf->sections[symbol->section].name, HOST_SECTION) == 0))
            variables[to->variable_count++] =
                (pim_variable){symbol->name, symbol->address, symbol->size_bytes};
    }
    return PIM_OK;
}

pim_error pim_dpu_load(const pim_elf *elf, const pim_dpu_limits *limits, pim_dpu_program *program,
                       pim_message *why)
{
    *program = (pim_dpu_program){0};
    loader l = {elf, limits, program, why};
    if (!elf->is_executable)
        return FAIL(why, PIM_ERROR_PROGRAM, "the file is for a DPU, but is not linked");
    TRY(load_code(&l));
    TRY(load_data(&l));
    TRY(find_tasklets(&l));
    find_runtime(&l);
    return find_variables(&l);
}

void pim_dpu_free(pim_dpu_program *program)
{
    free(program->code);
    free(program->wram);
    free(program->mram);
    free(program->variables);
    free(program->entries);
    *program = (pim_dpu_program){0};
}
