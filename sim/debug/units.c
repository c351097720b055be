/* The entries of DWARF's units. Each is a tag and some attributes, laid out by an abbreviation.
 *
 * An entry comes after the one that holds it. So the scope that an inlined copy's code has when
 * its entry is read is that of its caller, and the tree of entries need not be followed.
 */
#include "sim/debug/dwarf.h"

enum {
    TAG_ARRAY = 0x01,
    TAG_POINTER = 0x0f,
    TAG_INLINED = 0x1d,
    TAG_SUBRANGE = 0x21,
    TAG_FUNCTION = 0x2e,
    TAG_VARIABLE = 0x34
};

enum {
    FORM_ADDRESS = 0x01,
    FORM_BLOCK2 = 0x03,
    FORM_BLOCK4 = 0x04,
    FORM_STRING = 0x08,
    FORM_BLOCK = 0x09,
    FORM_BLOCK1 = 0x0a,
    FORM_SIGNED = 0x0d,
    FORM_STRING_OFFSET = 0x0e,
    FORM_UNSIGNED = 0x0f,
    FORM_FIRST_REFERENCE = 0x11,
    FORM_LAST_REFERENCE = 0x15,
    FORM_EXPRESSION = 0x18,
    FORM_PRESENT = 0x19,
    FORM_COUNT = 0x21
};

enum {
    AT_LOCATION = 0x02,
    AT_NAME = 0x03,
    AT_BYTE_SIZE = 0x0b,
    AT_LINES = 0x10,
    AT_LOW = 0x11,
    AT_HIGH = 0x12,
    AT_BUILD_FOLDER = 0x1b,
    AT_ORIGIN = 0x31,
    AT_COUNT = 0x37,
    AT_TYPE = 0x49,
    AT_RANGES = 0x55,
    AT_CALL_FILE = 0x58,
    AT_CALL_LINE = 0x59,
    AT_LIMIT
};

#define OPERATION_FRAME_BASE 0x91
#define MOST_ABBREVIATIONS 512
#define MOST_LINKS 16 /* from one entry to the next, in search of a name or a size */
#define MOST_INLINED_DEPTH 64

typedef struct attribute {
    uint32_t form, number; /* a reference is from the start of the section */
    dwarf_cursor bytes;    /* of a string or a block */
} attribute;

typedef struct entry {
    uint32_t tag;           /* 0 at the end of a list, or of what can be read */
    attribute of[AT_LIMIT]; /* the form is 0 where there is none */
} entry;

typedef struct unit {
    dwarf_reader *reader;
    uint32_t offset, base_address, first_file, function;
    const uint8_t *layouts[MOST_ABBREVIATIONS]; /* by code */
} unit;

static void read_abbreviations(unit *u, uint32_t offset)
{
    dwarf_cursor c = dwarf_from(u->reader->abbreviations, offset);
    for (uint32_t code; (code = dwarf_leb128(&c, false)) != 0;) {
        if (code < MOST_ABBREVIATIONS)
            u->layouts[code] = c.at;
        dwarf_leb128(&c, false);
        dwarf_take(&c, 1);
        for (uint32_t name = 1; name != 0; dwarf_leb128(&c, false)) {
            if (--u->reader->steps_left < 0)
                return;
            name = dwarf_leb128(&c, false);
        }
    }
}

static attribute read_attribute(const unit *u, dwarf_cursor *c, uint32_t form)
{
    static const uint8_t widths[FORM_COUNT] = {
        [0x01] = 4, [0x03] = 2, [0x04] = 4, [0x05] = 2, [0x06] = 4, [0x07] = 8,
        [0x0a] = 1, [0x0b] = 1, [0x0c] = 1, [0x0e] = 4, [0x10] = 4, [0x11] = 1,
        [0x12] = 2, [0x13] = 4, [0x14] = 8, [0x17] = 4, [0x20] = 8};
    attribute value = {.form = form, .bytes = *c};
    if (form == FORM_STRING)
        dwarf_string(c);
    else if (form < FORM_COUNT && widths[form])
        value.number = dwarf_fixed(c, widths[form]);
    else if (form != FORM_PRESENT)
        value.number = dwarf_leb128(c, form == FORM_SIGNED);
    if (form == FORM_STRING_OFFSET)
        value.bytes = dwarf_from(u->reader->strings, value.number);
    else if (form >= FORM_FIRST_REFERENCE && form <= FORM_LAST_REFERENCE)
        value.number += u->offset;
    else if (form == FORM_BLOCK || form == FORM_BLOCK1 || form == FORM_BLOCK2 ||
             form == FORM_BLOCK4 || form == FORM_EXPRESSION)
        value.bytes = dwarf_take(c, value.number);
    return value;
}

static void read_entry(const unit *u, dwarf_cursor *c, entry *e)
{
    uint32_t code = dwarf_leb128(c, false);
    e->tag = 0;
    for (unsigned name = 0; name < AT_LIMIT; name++)
        e->of[name].form = e->of[name].number = 0;
    u->reader->steps_left -= AT_LIMIT / 8;
    if (code == 0)
        return;
    if (code >= MOST_ABBREVIATIONS || !u->layouts[code]) {
        c->at = c->end;
        return;
    }
    dwarf_cursor layout = {u->layouts[code], u->reader->abbreviations.end};
    e->tag = dwarf_leb128(&layout, false);
    dwarf_take(&layout, 1);
    for (uint32_t name;
         --u->reader->steps_left > 0 && (name = dwarf_leb128(&layout, false)) != 0;) {
        attribute value = read_attribute(u, c, dwarf_leb128(&layout, false));
        if (name < AT_LIMIT)
            e->of[name] = value;
    }
}

/* Replaces an entry by the one that it refers to, and returns what follows that. */
static dwarf_cursor follow(const unit *u, entry *e, unsigned name)
{
    dwarf_cursor c =
        dwarf_from(u->reader->entries, e->of[name].form ? e->of[name].number : UINT32_MAX);
    read_entry(u, &c, e);
    return c;
}

static const char *text_of(attribute value)
{
    return value.form == FORM_STRING || value.form == FORM_STRING_OFFSET
               ? dwarf_string(&value.bytes)
               : "";
}

static const char *name_of(const unit *u, entry *e)
{
    for (int links = 0; links < MOST_LINKS && e->tag && !e->of[AT_NAME].form; links++)
        follow(u, e, AT_ORIGIN);
    const char *name = text_of(e->of[AT_NAME]);
    return *name ? name : "(unnamed)";
}

/* Of a variable's type, or 0 if that is not known. */
static uint32_t size_of(const unit *u, entry *e)
{
    uint32_t elements = 1;
    for (int links = 0; links < MOST_LINKS && e->tag; links++) {
        dwarf_cursor children = follow(u, e, AT_TYPE);
        if (e->of[AT_BYTE_SIZE].form || e->tag == TAG_POINTER)
            return elements * (e->tag == TAG_POINTER ? 4 : e->of[AT_BYTE_SIZE].number);
        entry range = {.tag = e->tag == TAG_ARRAY ? TAG_SUBRANGE : 0};
        while (range.tag == TAG_SUBRANGE && u->reader->steps_left > 0) {
            read_entry(u, &children, &range);
            elements *= range.tag == TAG_SUBRANGE ? range.of[AT_COUNT].number : 1;
        }
    }
    return 0;
}

static void add_local(const unit *u, entry *e)
{
    dwarf_cursor location = e->of[AT_LOCATION].bytes;
    if (e->of[AT_LOCATION].form != FORM_EXPRESSION ||
        dwarf_fixed(&location, 1) != OPERATION_FRAME_BASE)
        return;
    pim_local local = {.function = u->function, .offset = (int32_t)dwarf_leb128(&location, true)};
    local.name = name_of(u, e);
    local.size_bytes = size_of(u, e);
    if (location.at == location.end && local.function != 0 && local.size_bytes > 0)
        pim_dwarf_add_local(u->reader, local);
}

static dwarf_span own_span(const unit *u, const entry *e)
{
    uint32_t low = e->of[AT_LOW].number, high = e->of[AT_HIGH].number;
    return pim_dwarf_span(u->reader, low, e->of[AT_HIGH].form == FORM_ADDRESS ? high : low + high);
}

static bool is_too_deep(const pim_debug_info *info, uint32_t scope)
{
    unsigned depth = 0;
    for (; info->scopes[scope].is_inlined; scope = info->scopes[scope].caller.scope)
        depth++;
    return depth >= MOST_INLINED_DEPTH;
}

/* Gives a span to an inlined copy. `*number` is 0 until that has a scope. */
static void claim(const unit *u, dwarf_span span, pim_scope scope, uint32_t *number)
{
    pim_debug_info *info = u->reader->info;
    if (span.end == 0)
        return;
    scope.begin = span.begin;
    scope.caller.scope = info->places[span.begin].scope;
    if (*number == 0 && !is_too_deep(info, scope.caller.scope) &&
        pim_dwarf_add_scope(u->reader, scope))
        *number = info->scope_count - 1;
    for (uint32_t i = span.begin; i < span.end && *number != 0; i++)
        info->places[i].scope = *number;
}

static void add_inlined(const unit *u, entry *e)
{
    dwarf_reader *reader = u->reader;
    dwarf_span span = own_span(u, e);
    dwarf_cursor ranges =
        dwarf_from(reader->ranges, e->of[AT_RANGES].form ? e->of[AT_RANGES].number : UINT32_MAX);
    uint32_t file = e->of[AT_CALL_FILE].number - 1, base = u->base_address, number = 0;
    pim_scope scope = {.caller.line = e->of[AT_CALL_LINE].number, .is_inlined = true};
    scope.caller.file = file < reader->info->file_count - u->first_file ? u->first_file + file : 0;
    scope.name = name_of(u, e);
    claim(u, span, scope, &number);
    while (--reader->steps_left > 0) {
        uint32_t begin = dwarf_fixed(&ranges, 4), end = dwarf_fixed(&ranges, 4);
        if (begin == 0 && end == 0)
            return;
        if (begin == UINT32_MAX)
            base = end;
        else
            claim(u, pim_dwarf_span(reader, base + begin, base + end), scope, &number);
    }
}

static void read_unit(unit *u, dwarf_cursor c)
{
    uint32_t version = dwarf_fixed(&c, 2), abbreviations = dwarf_fixed(&c, 4);
    if (version < 2 || version > 4 || dwarf_fixed(&c, 1) != 4)
        return;
    read_abbreviations(u, abbreviations);
    entry e;
    read_entry(u, &c, &e);
    u->base_address = e.of[AT_LOW].number;
    if (e.of[AT_LINES].form)
        pim_dwarf_read_lines(u->reader, e.of[AT_LINES].number, text_of(e.of[AT_BUILD_FOLDER]));
    while (c.at < c.end && u->reader->steps_left > 0) {
        read_entry(u, &c, &e);
        if (e.tag == TAG_FUNCTION) {
            dwarf_span span = own_span(u, &e);
            u->function = span.end ? pim_debug_function_of(u->reader->info, span.begin) : 0;
        } else if (e.tag == TAG_INLINED) {
            add_inlined(u, &e);
        } else if (e.tag == TAG_VARIABLE) {
            add_local(u, &e);
        }
    }
}

void pim_dwarf_read_units(dwarf_reader *reader)
{
    for (dwarf_cursor all = reader->entries; all.at < all.end && reader->steps_left > 0;) {
        unit u = {.reader = reader,
                  .offset = (uint32_t)(all.at - reader->entries.at),
                  .first_file = reader->info->file_count};
        reader->steps_left -= MOST_ABBREVIATIONS / 8;
        read_unit(&u, dwarf_take(&all, dwarf_fixed(&all, 4)));
    }
}
