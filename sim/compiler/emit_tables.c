/* Writes all of a translated program but its code: the pim_translation and what it points to. */
#include <string.h>

#include "sim/compiler/guest.h"

#define EMIT(...) ((void)fprintf(out, __VA_ARGS__))

void guest_emit_string(const void *bytes, size_t count, FILE *out)
{
    EMIT("\"");
    for (size_t i = 0; i < count; i++)
        EMIT("%s\\%o", i > 0 && i % 32 == 0 ? "\"\n\"" : "", ((const uint8_t *)bytes)[i]);
    EMIT("\"");
}

static void emit_name(const char *name, FILE *out)
{
    guest_emit_string(name, strlen(name), out);
    EMIT(", ");
}

static void emit_origins(const guest_program *program, FILE *out)
{
    EMIT("\nstatic const pim_origin origins[] = {\n");
    for (uint32_t i = 0; i < program->op_count; i++) {
        const pim_origin *origin = &program->ops[i].origin;
        EMIT("{%u, %u, %u},\n", origin->function, origin->file, origin->line);
    }
    EMIT("};\nstatic const char *const functions[] = {\n");
    for (uint32_t i = 0; i < program->function_count; i++)
        emit_name(program->functions[i].name, out);
    EMIT("};\nstatic const char *const files[] = {\n");
    for (uint32_t i = 0; i < program->file_count; i++)
        emit_name(program->files[i], out);
    EMIT("0};\n");
}

static bool is_in_mram(const elf_file *elf, const elf_symbol *symbol)
{
    return symbol->section < elf->section_count &&
           strncmp(elf->sections[symbol->section].name, ".mram", strlen(".mram")) == 0;
}

/* The linker script puts the __host variables first in WRAM. */
static bool is_shared(const elf_file *elf, const elf_symbol *symbol)
{
    const elf_symbol *end = elf_symbol_named(elf, "__pim_host_end");
    return end && symbol->address >= PIM_GUEST_WRAM && symbol->address < end->address;
}

static uint32_t emit_variables(const guest_program *program, FILE *out)
{
    uint32_t count = 0;
    EMIT("static const pim_variable variables[] = {\n");
    for (size_t i = 0; i < program->elf->symbol_count; i++) {
        const elf_symbol *symbol = &program->elf->symbols[i];
        bool in_mram = is_in_mram(program->elf, symbol);
        if (!symbol->is_object || !(in_mram || is_shared(program->elf, symbol)))
            continue;
        EMIT("{");
        emit_name(symbol->name, out);
        EMIT("%uu, %uu},\n", symbol->address + (in_mram ? PIM_GUEST_MRAM : -PIM_GUEST_WRAM),
             symbol->size_bytes);
        count++;
    }
    EMIT("{0}};\n");
    return count;
}

static void emit_contents(elf_section section, uint32_t base, uint32_t size_bytes, FILE *out)
{
    uint32_t given_bytes = section.data ? section.size_bytes : 0;
    while (given_bytes > 0 && section.data[given_bytes - 1] == 0)
        given_bytes--;
    EMIT("{%uu, %uu, %uu, ", section.size_bytes ? section.address - base : 0, size_bytes,
         given_bytes);
    guest_emit_string(section.data, given_bytes, out);
    EMIT("},\n");
}

void guest_emit_tables(const guest_program *program, FILE *out)
{
    const elf_file *elf = program->elf;
    const pim_needs *needs = &program->needs;
    const elf_symbol *clock = elf_symbol_named(elf, "CLOCKS_PER_SEC");
    emit_origins(program, out);
    uint32_t variable_count = emit_variables(program, out);

    EMIT("\nconst pim_translation pim_translated = {\n");
    EMIT(".needs = {%u, %u, %u, %u, %u},\n", needs->tasklets, needs->iram_instructions,
         needs->wram_bytes, needs->mram_bytes, needs->locks);
    EMIT(".start_address = %uu,\n", elf->entry_address);
    EMIT(".clock_offset = %uu,\n", clock ? clock->address - PIM_GUEST_WRAM : UINT32_MAX);
    EMIT(".stack_bounds = {");
    for (uint32_t i = 0; i <= needs->tasklets; i++)
        EMIT("%u, ", program->stack_bounds[i]);
    EMIT("},\n.wram = ");
    emit_contents(elf_section_named(elf, ".data"), PIM_GUEST_WRAM, program->stack_bounds[0], out);
    EMIT(".mram = ");
    elf_section mram = elf_section_named(elf, ".mram");
    emit_contents(mram, 0, mram.size_bytes, out);
    EMIT(".elf_bytes = %zu, .elf = (const uint8_t *)", elf->size_bytes);
    guest_emit_string(elf->bytes, elf->size_bytes, out);
    EMIT(",\n.instruction_count = %u, .function_count = %u, .variable_count = %u,\n",
         program->op_count, program->function_count, variable_count);
    EMIT(".entries = entries, .origins = origins, .functions = functions, .files = files,\n"
         ".variables = variables};\n");
}
