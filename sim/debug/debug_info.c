#include <pim_fail.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim/debug/dwarf.h"
#include "sim/device/engine/pim_engine.h"

#define MOST_STEPS 50000000
#define MOST_TABLE_ROWS (1u << 20)

dwarf_span pim_dwarf_span(dwarf_reader *reader, uint32_t begin_address, uint32_t end_address)
{
    const pim_debug_info *info = reader->info;
    dwarf_span span = {(begin_address - PIM_GUEST_IRAM) / info->instruction_bytes,
                       (end_address - PIM_GUEST_IRAM) / info->instruction_bytes};
    if (--reader->steps_left < 0 || span.begin >= span.end || span.end > info->instruction_count)
        return (dwarf_span){0, 0};
    reader->steps_left -= span.end - span.begin;
    return span;
}

/* A table's capacity is its count, rounded up to a power of two. Returns NULL if it cannot grow. */
static void *with_room(dwarf_reader *reader, void *table, uint32_t count, size_t row_bytes)
{
    if (count & (count - 1))
        return table;
    if (count == MOST_TABLE_ROWS)
        return NULL;
    void *grown = realloc(table, (count ? 2 * (size_t)count : 1) * row_bytes);
    reader->out_of_memory |= !grown;
    return grown;
}

#define APPEND(table, count, row)                                                                  \
    void *grown = with_room(reader, reader->info->table, reader->info->count, sizeof(row));        \
    if (grown) {                                                                                   \
        reader->info->table = grown;                                                               \
        reader->info->table[reader->info->count++] = row;                                          \
    }                                                                                              \
    return grown

bool pim_dwarf_add_file(dwarf_reader *reader, pim_source_file file)
{
    APPEND(files, file_count, file);
}

bool pim_dwarf_add_scope(dwarf_reader *reader, pim_scope scope)
{
    APPEND(scopes, scope_count, scope);
}

bool pim_dwarf_add_local(dwarf_reader *reader, pim_local local)
{
    APPEND(locals, local_count, local);
}

static dwarf_cursor section(const pim_elf *elf, const char *name)
{
    static const uint8_t nothing[1];
    pim_elf_section found = pim_elf_section_named(elf, name);
    return found.data ? (dwarf_cursor){found.data, found.data + found.size_bytes}
                      : (dwarf_cursor){nothing, nothing};
}

static void add_function(dwarf_reader *reader, const char *name, dwarf_span span)
{
    pim_debug_info *info = reader->info;
    if (span.end == 0 ||
        !pim_dwarf_add_scope(reader, (pim_scope){.name = name, .begin = span.begin}))
        return;
    for (uint32_t i = span.begin; i < span.end; i++)
        info->places[i].scope = info->scope_count - 1;
}

/* Code in assembly often has only labels. Each then names the code up to the next. */
static void add_labels(dwarf_reader *reader, const pim_elf *elf)
{
    pim_debug_info *info = reader->info;
    for (size_t i = 0; i < elf->symbol_count; i++) {
        const pim_elf_symbol *label = &elf->symbols[i];
        dwarf_span span =
            pim_dwarf_span(reader, label->address, label->address + info->instruction_bytes);
        if (span.end > 0 && info->places[span.begin].scope == 0 && !strchr(".$", *label->name))
            add_function(reader, label->name, span);
    }
    for (uint32_t i = 1; i < info->instruction_count; i++)
        if (info->places[i].scope == 0)
            info->places[i].scope = info->places[i - 1].scope;
}

pim_error pim_debug_info_read(const pim_elf *elf, uint32_t instruction_bytes,
                              uint32_t instruction_count, pim_debug_info *info, pim_message *why)
{
    *info = (pim_debug_info){.instruction_bytes = instruction_bytes,
                             .instruction_count = instruction_count,
                             .places = calloc((size_t)instruction_count + 1, sizeof(pim_place))};
    dwarf_reader reader = {.info = info,
                           .entries = section(elf, ".debug_info"),
                           .abbreviations = section(elf, ".debug_abbrev"),
                           .lines = section(elf, ".debug_line"),
                           .ranges = section(elf, ".debug_ranges"),
                           .strings = section(elf, ".debug_str"),
                           .steps_left = MOST_STEPS,
                           .out_of_memory = !info->places};
    if (info->places && pim_dwarf_add_scope(&reader, (pim_scope){.name = "(no function)"}) &&
        pim_dwarf_add_file(&reader, (pim_source_file){"", "", "???"})) {
        for (size_t i = 0; i < elf->symbol_count; i++) {
            const pim_elf_symbol *symbol = &elf->symbols[i];
            if (symbol->is_function)
                add_function(
                    &reader, symbol->name,
                    pim_dwarf_span(&reader, symbol->address, symbol->address + symbol->size_bytes));
        }
        add_labels(&reader, elf);
        pim_dwarf_read_units(&reader);
    }
    if (reader.out_of_memory)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "no memory for the program's source lines");
    return PIM_OK;
}

void pim_debug_info_free(pim_debug_info *info)
{
    free(info->places);
    free(info->scopes);
    free(info->files);
    free(info->locals);
    *info = (pim_debug_info){0};
}

uint32_t pim_debug_function_of(const pim_debug_info *info, uint32_t position)
{
    uint32_t scope = info->places[position].scope;
    while (info->scopes[scope].is_inlined)
        scope = info->scopes[scope].caller.scope;
    return scope;
}

void pim_debug_path(const pim_debug_info *info, uint32_t file, char *path, size_t size_bytes)
{
    const pim_source_file *source = &info->files[file];
    const char *folder = *source->name == '/' ? "" : source->folder;
    const char *top = *source->name == '/' || *folder == '/' ? "" : source->build_folder;
    (void)snprintf(path, size_bytes, "%s%s%s%s%s", top, *top ? "/" : "", folder, *folder ? "/" : "",
                   source->name);
    for (char *dot; (dot = strstr(path, "/./"));) /* or one file could have two paths */
        memmove(dot, dot + 2, strlen(dot + 2) + 1);
}
