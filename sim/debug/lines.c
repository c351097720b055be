/* The line table of one unit of DWARF: a program whose output is the line of each address. */
#include "sim/debug/dwarf.h"

enum { COPY = 1, ADVANCE_PC, ADVANCE_LINE, SET_FILE, CONST_ADD_PC = 8, FIXED_ADVANCE_PC };
enum { END_SEQUENCE = 1, SET_ADDRESS };

typedef struct row {
    uint32_t address, file, line;
} row;

typedef struct line_table {
    dwarf_reader *reader;
    uint32_t instruction_bytes, line_base, line_range, opcode_base;
    dwarf_cursor operand_counts;
    uint32_t first_file;
    row state, previous; /* `previous` holds up to the address of `state`, unless its file is 0 */
} line_table;

static const char *folder_numbered(dwarf_reader *reader, dwarf_cursor folders, uint32_t number)
{
    const char *folder = "";
    while (number-- > 0 && --reader->steps_left > 0 && *(folder = dwarf_string(&folders)))
        continue;
    return folder;
}

static bool read_header(line_table *table, dwarf_cursor *c, const char *build_folder)
{
    uint32_t version = dwarf_fixed(c, 2);
    if (version < 2 || version > 4)
        return false;
    dwarf_cursor header = dwarf_take(c, dwarf_fixed(c, 4));
    table->instruction_bytes = dwarf_fixed(&header, 1);
    dwarf_take(&header, version == 4 ? 2 : 1);
    table->line_base = (dwarf_fixed(&header, 1) ^ 0x80) - 0x80;
    table->line_range = dwarf_fixed(&header, 1);
    table->opcode_base = dwarf_fixed(&header, 1);
    table->operand_counts = dwarf_take(&header, table->opcode_base - 1);
    dwarf_cursor folders = header;
    while (*dwarf_string(&header))
        continue;
    for (const char *name; *(name = dwarf_string(&header));) {
        const char *folder = folder_numbered(table->reader, folders, dwarf_leb128(&header, false));
        dwarf_leb128(&header, false); /* its time */
        dwarf_leb128(&header, false); /* and its size */
        if (!pim_dwarf_add_file(table->reader, (pim_source_file){build_folder, folder, name}))
            return false;
    }
    return table->line_range > 0;
}

static void add_row(line_table *table)
{
    pim_debug_info *info = table->reader->info;
    uint32_t file = table->previous.file - 1;
    if (file < info->file_count - table->first_file) {
        dwarf_span span =
            pim_dwarf_span(table->reader, table->previous.address, table->state.address);
        for (uint32_t i = span.begin; i < span.end; i++) {
            info->places[i].file = table->first_file + file;
            info->places[i].line = table->previous.line;
        }
    }
    table->previous = table->state;
}

static void run_extended(line_table *table, dwarf_cursor operation)
{
    uint32_t opcode = dwarf_fixed(&operation, 1);
    if (opcode == SET_ADDRESS) {
        table->state.address = dwarf_fixed(&operation, 4);
    } else if (opcode == END_SEQUENCE) {
        add_row(table);
        table->state = (row){0, 1, 1};
        table->previous.file = 0;
    }
}

static void run_operation(line_table *table, dwarf_cursor *c)
{
    uint32_t opcode = dwarf_fixed(c, 1);
    if (opcode >= table->opcode_base) {
        table->state.address +=
            (opcode - table->opcode_base) / table->line_range * table->instruction_bytes;
        table->state.line += (opcode - table->opcode_base) % table->line_range + table->line_base;
        add_row(table);
    } else if (opcode == 0) {
        run_extended(table, dwarf_take(c, dwarf_leb128(c, false)));
    } else if (opcode == COPY) {
        add_row(table);
    } else if (opcode == ADVANCE_PC) {
        table->state.address += dwarf_leb128(c, false) * table->instruction_bytes;
    } else if (opcode == ADVANCE_LINE) {
        table->state.line += dwarf_leb128(c, true);
    } else if (opcode == SET_FILE) {
        table->state.file = dwarf_leb128(c, false);
    } else if (opcode == CONST_ADD_PC) {
        table->state.address +=
            (255 - table->opcode_base) / table->line_range * table->instruction_bytes;
    } else if (opcode == FIXED_ADVANCE_PC) {
        table->state.address += dwarf_fixed(c, 2);
    } else {
        dwarf_cursor counts = table->operand_counts;
        dwarf_take(&counts, opcode - 1);
        for (uint32_t operands = dwarf_fixed(&counts, 1); operands > 0; operands--)
            dwarf_leb128(c, false);
    }
}

void pim_dwarf_read_lines(dwarf_reader *reader, uint32_t offset, const char *build_folder)
{
    dwarf_cursor rest = dwarf_from(reader->lines, offset);
    dwarf_cursor c = dwarf_take(&rest, dwarf_fixed(&rest, 4));
    line_table table = {
        .reader = reader, .first_file = reader->info->file_count, .state = {0, 1, 1}};
    reader->steps_left -= c.end - c.at;
    if (read_header(&table, &c, build_folder))
        while (c.at < c.end && --reader->steps_left > 0)
            run_operation(&table, &c);
}
