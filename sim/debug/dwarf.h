/* What the readers of DWARF's tables share. */
#ifndef SIM_DEBUG_DWARF_H
#define SIM_DEBUG_DWARF_H

#include <string.h>

#include "sim/debug/debug_info.h"

/* Reading past the end gives zeros. */
typedef struct dwarf_cursor {
    const uint8_t *at, *end;
} dwarf_cursor;

static inline dwarf_cursor dwarf_take(dwarf_cursor *c, size_t bytes)
{
    size_t left = (size_t)(c->end - c->at);
    dwarf_cursor part = {c->at, c->at + (bytes < left ? bytes : left)};
    c->at = part.end;
    return part;
}

static inline dwarf_cursor dwarf_from(dwarf_cursor c, uint32_t offset)
{
    dwarf_take(&c, offset);
    return c;
}

static inline uint32_t dwarf_fixed(dwarf_cursor *c, unsigned bytes)
{
    uint64_t value = 0;
    for (unsigned i = 0; i < bytes && c->at < c->end; i++)
        value |= (uint64_t)*c->at++ << 8 * i;
    return (uint32_t)value;
}

static inline uint32_t dwarf_leb128(dwarf_cursor *c, bool is_signed)
{
    uint32_t value = 0, byte;
    size_t shift = 0;
    do {
        byte = dwarf_fixed(c, 1);
        value |= shift < 32 ? (byte & 0x7f) << shift : 0;
        shift += 7;
    } while ((byte & 0x80) && shift < 70);
    return is_signed && (byte & 0x40) && shift < 32 ? value | ~0u << shift : value;
}

/* One that is longer than any path counts as empty. */
static inline const char *dwarf_string(dwarf_cursor *c)
{
    enum { MOST_BYTES = 4096 };
    const char *text = (const char *)c->at;
    size_t left = (size_t)(c->end - c->at), most = left < MOST_BYTES ? left : MOST_BYTES;
    size_t length = strnlen(text, most);
    dwarf_take(c, length + 1);
    return length < most ? text : "";
}

typedef struct dwarf_reader {
    pim_debug_info *info;
    dwarf_cursor entries, abbreviations, lines, ranges, strings; /* the sections */
    int64_t steps_left; /* so that no file, however its tables overlap, takes long */
    bool out_of_memory;
} dwarf_reader;

/* A run of instructions. */
typedef struct dwarf_span {
    uint32_t begin, end;
} dwarf_span;

/* The instructions between two addresses, or none. Each of them counts as a step. */
dwarf_span pim_dwarf_span(dwarf_reader *reader, uint32_t begin_address, uint32_t end_address);

/* These add to the tables of the pim_debug_info, and return false if there is no room. */
bool pim_dwarf_add_file(dwarf_reader *reader, pim_source_file file);
bool pim_dwarf_add_scope(dwarf_reader *reader, pim_scope scope);
bool pim_dwarf_add_local(dwarf_reader *reader, pim_local local);

/* Reads one unit's line table, and adds its files in order. */
void pim_dwarf_read_lines(dwarf_reader *reader, uint32_t offset, const char *build_folder);

/* Reads every unit: its lines, its inlined functions and its variables on the stack. */
void pim_dwarf_read_units(dwarf_reader *reader);

#endif
