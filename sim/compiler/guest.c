/* From an executable to a guest program: its functions, its memory and its needs. */
#include "sim/compiler/guest.h"

#include <pim_fail.h>
#include <stdlib.h>
#include <string.h>

/* Far more than any IRAM, and few enough for 16 bits to number the functions. */
#define MOST_INSTRUCTIONS 65535

/* What the code of barrier_wait takes on a DPU, and what its boot code takes beyond ours. */
#define BARRIER_IRAM_INSTRUCTIONS 31
#define BOOT_IRAM_INSTRUCTIONS 7

/* A set of helpers has a bit for each. */
#define CALLS(name) (1ull << PIM_HELPER_##name)
_Static_assert(PIM_HELPER_COUNT <= 64, "too many helpers for a set");

static const struct {
    uint32_t iram_instructions;
    uint64_t calls;
} helpers[] = {
#define HELPER(name, iram_instructions, calls) {iram_instructions, calls},
#include "sim/device/engine/pim_helpers.h"
#undef HELPER
};

static const struct {
    const char *name;
    uint32_t base, most_bytes;
} known_sections[] = {
    {".text", PIM_GUEST_IRAM, 4 * MOST_INSTRUCTIONS},
    {".data", PIM_GUEST_WRAM, 1u << 26},
    {".bss", PIM_GUEST_WRAM, 1u << 26},
    {".mram", 0, 1u << 30},
    {".mram.noinit", 0, 1u << 30},
    {".locks", PIM_GUEST_LOCKS, 1u << 20},
};

static pim_error check_section(const pim_elf_section *section, pim_message *why)
{
    for (size_t i = 0; i < COUNT_OF(known_sections); i++) {
        if (strcmp(section->name, known_sections[i].name) != 0)
            continue;
        uint64_t offset = section->address - known_sections[i].base;
        if (offset + section->size_bytes <= known_sections[i].most_bytes)
            return PIM_OK;
        return FAIL(why, PIM_ERROR_PROGRAM, "%s has %u bytes at 0x%x, which no module can hold",
                    section->name, section->size_bytes, section->address);
    }
    if (!section->allocated)
        return PIM_OK;
    return FAIL(why, PIM_ERROR_PROGRAM, "the section %s is not supported in a PIM program",
                section->name);
}

/* Where a section ends, from the start of its memory, rounded up to 8. */
static uint32_t end_of(const pim_elf *elf, const char *name, uint32_t base)
{
    pim_elf_section section = pim_elf_section_named(elf, name);
    return section.size_bytes ? (section.address - base + section.size_bytes + 7) & ~7u : 0;
}

static uint32_t larger(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

static void lay_out_memory(guest_program *program, const guest_stacks *stacks)
{
    const pim_elf *elf = program->elf;
    uint32_t used =
        larger(end_of(elf, ".data", PIM_GUEST_WRAM), end_of(elf, ".bss", PIM_GUEST_WRAM));
    program->stack_bounds[0] = used;
    for (uint32_t i = 0; i < stacks->tasklets; i++)
        program->stack_bounds[i + 1] = program->stack_bounds[i] + stacks->bytes[i];
    program->needs = (pim_needs){
        .tasklets = stacks->tasklets,
        .wram_bytes = program->stack_bounds[stacks->tasklets],
        .mram_bytes = larger(end_of(elf, ".mram", 0), end_of(elf, ".mram.noinit", 0)),
        .locks = pim_elf_section_named(elf, ".locks").size_bytes,
    };
}

/* A function runs from its symbol to the next function's. */
static void find_functions(guest_program *program)
{
    guest_function *functions = program->functions;
    functions[0].name = "?";
    for (size_t i = 0; i < program->elf->symbol_count; i++) {
        const pim_elf_symbol *symbol = &program->elf->symbols[i];
        uint32_t position = (symbol->address - PIM_GUEST_IRAM) / 4;
        if (symbol->is_function && position < program->op_count)
            functions[position].name = symbol->name;
    }
    uint32_t count = 0;
    for (uint32_t position = 0; position < program->op_count; position++) {
        if (functions[position].name)
            functions[count++] =
                (guest_function){.name = functions[position].name, .begin = position};
        functions[count - 1].end = position + 1;
        program->ops[position].function = (uint16_t)(count - 1);
    }
    program->function_count = count;
}

/* The IRAM that a helper adds, with those that it calls, to the ones that are `linked` already. */
static uint32_t link_helper(uint32_t helper, uint64_t *linked)
{
    if (*linked >> helper & 1)
        return 0;
    *linked |= 1ull << helper;
    uint32_t total = helpers[helper].iram_instructions;
    for (uint64_t rest = helpers[helper].calls; rest; rest &= rest - 1)
        total += link_helper((uint32_t)__builtin_ctzll(rest), linked);
    return total;
}

static uint32_t iram_instructions(const guest_program *program)
{
    uint64_t linked = 0;
    bool has_barrier = false;
    uint32_t total = BOOT_IRAM_INSTRUCTIONS;
    for (uint32_t i = 0; i < program->op_count; i++) {
        const guest_op *op = &program->ops[i];
        total += op->cost + op->unrun_instructions;
        has_barrier |= op->kind == OP_REQUEST && op->detail == PIM_REQUEST_BARRIER;
        if (op->kind == OP_HELPER)
            total += link_helper(op->detail, &linked);
    }
    return total + (has_barrier ? BARRIER_IRAM_INSTRUCTIONS : 0);
}

/* Each part of UPMEM's runtime that has locks, by the functions that link it here. */
static uint32_t runtime_locks(const pim_elf *elf)
{
    static const struct {
        const char *functions[2];
        uint32_t locks;
    } parts[] = {{{"handshake_notify", "handshake_wait_for"}, PIM_MOST_TASKLETS},
                 {{"mem_alloc", "mem_reset"}, 1},
                 {{"printf", "printf"}, 1},
                 {{"mram_write_unaligned", "__pim_open_word"}, 1}};
    uint32_t locks = 0;
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (pim_elf_symbol_named(elf, parts[i].functions[0]) ||
            pim_elf_symbol_named(elf, parts[i].functions[1]))
            locks += parts[i].locks;
    return locks;
}

pim_error guest_analyse(const pim_elf *elf, const guest_stacks *stacks, guest_program *program,
                        pim_message *why)
{
    *program = (guest_program){.elf = elf};
    for (size_t i = 0; i < elf->section_count; i++)
        if (elf->sections[i].size_bytes > 0)
            TRY(check_section(&elf->sections[i], why));
    pim_elf_section text = pim_elf_section_named(elf, ".text");
    if (!text.data || text.size_bytes < 4 || text.address != PIM_GUEST_IRAM)
        return FAIL(why, PIM_ERROR_PROGRAM, "the executable has no code where pimcc puts it");
    program->op_count = text.size_bytes / 4;
    program->ops = calloc(program->op_count, sizeof *program->ops);
    program->functions = calloc(program->op_count, sizeof *program->functions);
    if (!program->ops || !program->functions)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "no memory for %u instructions", program->op_count);

    lay_out_memory(program, stacks);
    find_functions(program);
    for (uint32_t i = 0; i < program->function_count; i++) {
        guest_decode(program, &program->functions[i], text.data);
        guest_trim_frame(program, &program->functions[i]);
    }
    TRY(pim_debug_info_read(elf, 4, program->op_count, &program->debug, why));
    guest_find_variables(program);
    guest_trace_flow(program);
    guest_fold(program);
    guest_trace_flow(program); /* folding turns some calls into operations */
    program->needs.iram_instructions = iram_instructions(program);
    program->runtime_locks = runtime_locks(elf);
    return PIM_OK;
}

bool guest_starts_line(const guest_program *program, uint32_t position)
{
    const pim_place *place = &program->debug.places[position];
    return position == 0 || memcmp(place, place - 1, sizeof *place) != 0;
}

void guest_free(guest_program *program)
{
    pim_debug_info_free(&program->debug);
    free(program->ops);
    free(program->functions);
}
