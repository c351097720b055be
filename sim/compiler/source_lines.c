/* The source line of each instruction, from the line table of DWARF 4. Lines only improve messages,
 * so a table that is damaged or of another version is passed over. */
#include <string.h>

#include "sim/compiler/guest.h"

enum { COPY = 1, ADVANCE_PC, ADVANCE_LINE, SET_FILE, CONST_ADD_PC = 8, FIXED_ADVANCE_PC };
enum { END_SEQUENCE = 1, SET_ADDRESS };

/* Reading past the end gives zeros. */
typedef struct cursor {
    const uint8_t *at, *end;
} cursor;

typedef struct row {
    uint32_t address, file, line;
} row;

/* The table of one source file. */
typedef struct unit {
    guest_program *program;
    uint32_t instruction_bytes, line_base, line_range, opcode_base;
    cursor operand_counts;
    uint32_t first_file;
    row state, previous; /* `previous` holds up to the address of `state`, unless its line is 0 */
} unit;

static cursor take(cursor *c, size_t bytes)
{
    size_t left = (size_t)(c->end - c->at);
    cursor part = {c->at, c->at + (bytes < left ? bytes : left)};
    c->at = part.end;
    return part;
}

static uint32_t fixed(cursor *c, unsigned bytes)
{
    uint32_t value = 0;
    for (unsigned i = 0; i < bytes && c->at < c->end; i++)
        value |= (uint32_t)*c->at++ << 8 * i;
    return value;
}

static uint32_t leb128(cursor *c, bool is_signed)
{
    uint32_t value = 0, byte;
    size_t shift = 0;
    do {
        byte = fixed(c, 1);
        value |= shift < 32 ? (byte & 0x7f) << shift : 0;
        shift += 7;
    } while (byte & 0x80);
    return is_signed && (byte & 0x40) && shift < 32 ? value | ~0u << shift : value;
}

static const char *string(cursor *c)
{
    const char *text = (const char *)c->at;
    size_t left = (size_t)(c->end - c->at), length = strnlen(text, left);
    take(c, length + 1);
    return length < left ? text : "";
}

static bool read_header(unit *u, cursor *c)
{
    if (fixed(c, 2) != 4)
        return false;
    cursor header = take(c, fixed(c, 4));
    u->instruction_bytes = fixed(&header, 1);
    take(&header, 2);
    u->line_base = (fixed(&header, 1) ^ 0x80) - 0x80;
    u->line_range = fixed(&header, 1);
    u->opcode_base = fixed(&header, 1);
    u->operand_counts = take(&header, u->opcode_base - 1);
    while (*string(&header)) /* the folders */
        continue;
    guest_program *program = u->program;
    u->first_file = program->file_count;
    for (const char *name; *(name = string(&header)) && program->file_count < GUEST_MOST_FILES;) {
        program->files[program->file_count++] = name;
        for (int field = 0; field < 3; field++)
            leb128(&header, false);
    }
    return u->line_range > 0;
}

static void add_row(unit *u)
{
    guest_program *program = u->program;
    uint32_t file = u->first_file + u->previous.file - 1;
    uint32_t end = (u->state.address - PIM_GUEST_IRAM) / 4;
    if (u->previous.line != 0 && file < program->file_count && end <= program->op_count) {
        for (uint32_t i = (u->previous.address - PIM_GUEST_IRAM) / 4; i < end; i++) {
            program->ops[i].origin.file = (uint16_t)file;
            program->ops[i].origin.line = u->previous.line;
        }
    }
    u->previous = u->state;
}

static void run_extended(unit *u, cursor operation)
{
    uint32_t opcode = fixed(&operation, 1);
    if (opcode == SET_ADDRESS) {
        u->state.address = fixed(&operation, 4);
    } else if (opcode == END_SEQUENCE) {
        add_row(u);
        u->state = (row){0, 1, 1};
        u->previous.line = 0;
    }
}

static void run_operation(unit *u, cursor *c)
{
    uint32_t opcode = fixed(c, 1);
    if (opcode >= u->opcode_base) {
        u->state.address += (opcode - u->opcode_base) / u->line_range * u->instruction_bytes;
        u->state.line += (opcode - u->opcode_base) % u->line_range + u->line_base;
        add_row(u);
    } else if (opcode == 0) {
        run_extended(u, take(c, leb128(c, false)));
    } else if (opcode == COPY) {
        add_row(u);
    } else if (opcode == ADVANCE_PC) {
        u->state.address += leb128(c, false) * u->instruction_bytes;
    } else if (opcode == ADVANCE_LINE) {
        u->state.line += leb128(c, true);
    } else if (opcode == SET_FILE) {
        u->state.file = leb128(c, false);
    } else if (opcode == CONST_ADD_PC) {
        u->state.address += (255 - u->opcode_base) / u->line_range * u->instruction_bytes;
    } else if (opcode == FIXED_ADVANCE_PC) {
        u->state.address += fixed(c, 2);
    } else {
        cursor counts = u->operand_counts;
        take(&counts, opcode - 1);
        for (uint32_t operands = fixed(&counts, 1); operands > 0; operands--)
            leb128(c, false);
    }
}

void guest_find_source_lines(guest_program *program)
{
    elf_section section = elf_section_named(program->elf, ".debug_line");
    if (!section.data)
        return;
    for (cursor all = {section.data, section.data + section.size_bytes}; all.at < all.end;) {
        cursor c = take(&all, fixed(&all, 4));
        unit u = {.program = program, .state = {0, 1, 1}};
        if (read_header(&u, &c))
            while (c.at < c.end)
                run_operation(&u, &c);
    }
}
