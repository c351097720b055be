/* Writes all of a translated program but its code: the pim_translation and what it points to. */
#include <string.h>

#include "sim/compiler/guest.h"
#include "sim/compiler/guest_elf.h"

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

/* The linker script puts the __host variables first in WRAM. */
static bool is_shared(const pim_elf *elf, const pim_elf_symbol *symbol)
{
    const pim_elf_symbol *end = pim_elf_symbol_named(elf, "__pim_host_end");
    return end && symbol->address >= PIM_GUEST_WRAM && symbol->address < end->address;
}

static uint32_t emit_variables(const guest_program *program, FILE *out)
{
    uint32_t count = 0;
    EMIT("static const pim_variable variables[] = {\n");
    for (size_t i = 0; i < program->elf->symbol_count; i++) {
        const pim_elf_symbol *symbol = &program->elf->symbols[i];
        bool in_mram = guest_is_mram_section(program->elf, symbol->section);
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

static void emit_contents(pim_elf_section section, uint32_t base, uint32_t size_bytes, FILE *out)
{
    uint32_t given_bytes = section.data ? section.size_bytes : 0;
    while (given_bytes > 0 && section.data[given_bytes - 1] == 0)
        given_bytes--;
    EMIT("{%uu, %uu, %uu, ", section.size_bytes ? section.address - base : 0, size_bytes,
         given_bytes);
    guest_emit_string(section.data, given_bytes, out);
    EMIT("},\n");
}

void guest_emit_tables(const guest_program *program, const guest_extras *extras, FILE *out)
{
    const pim_elf *elf = program->elf;
    const pim_needs *needs = &program->needs;
    const pim_elf_symbol *clock = pim_elf_symbol_named(elf, "CLOCKS_PER_SEC");
    uint32_t variable_count = emit_variables(program, out);

    EMIT("extern const pim_entry pim_debug_entries[];\n");
    EMIT("\nconst pim_translation pim_translated = {\n");
    EMIT(".checked = %d, .steps = steps, .local_names = local_names, .debug_entries = %s,\n",
         extras->checked, extras->debuggable ? "pim_debug_entries" : "0");
    EMIT(".needs = {%u, %u, %u, %u, %u},\n", needs->tasklets, needs->iram_instructions,
         needs->wram_bytes, needs->mram_bytes, needs->locks);
    EMIT(".start_address = %uu,\n", elf->entry_address);
    EMIT(".clock_offset = %uu,\n", clock ? clock->address - PIM_GUEST_WRAM : UINT32_MAX);
    EMIT(".stack_bounds = {");
    for (uint32_t i = 0; i <= needs->tasklets; i++)
        EMIT("%u, ", program->stack_bounds[i]);
    EMIT("},\n.wram = ");
    emit_contents(pim_elf_section_named(elf, ".data"), PIM_GUEST_WRAM, program->stack_bounds[0],
                  out);
    EMIT(".mram = ");
    pim_elf_section mram = pim_elf_section_named(elf, ".mram");
    emit_contents(mram, 0, mram.size_bytes, out);
    EMIT(".elf_bytes = %zu, .elf = (const uint8_t *)", extras->stripped_bytes);
    guest_emit_string(extras->stripped, extras->stripped_bytes, out);
    EMIT(",\n.instruction_count = %u, .variable_count = %u,\n", program->op_count, variable_count);
    EMIT(".entries = entries,\n"
         ".variables = variables};\n");
}
