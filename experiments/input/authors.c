#include "experiments/input/authors.h"

#include <inttypes.h>

#include "experiments/input/reader.h"

enum { TYPES = 6, TYPE_BYTES = 4, HEADER_2024_BYTES = 16 };

/* Their keys are signed. Flipping the top bit keeps the order. */
#define SIGN_BIT ((uint64_t)1 << 63)

typedef struct layout {
    const char *year;
    size_t header_bytes, type_at, key_at, value_at;
    operation_kind kinds[TYPES]; /* of the type codes from 1 */
} layout;

static const layout layout_2022 = {
    "2022", 0, 16, 0, 8, {OP_GET, OP_UPDATE, OP_PREDECESSOR, OP_SCAN, OP_INSERT, OP_DELETE}};
static const layout layout_2024 = {
    "2024", HEADER_2024_BYTES,
    0,      8,
    16,     {OP_GET, OP_UPDATE, OP_PREDECESSOR, OP_INSERT, OP_DELETE, OP_SCAN}};

typedef struct authors {
    source base;
    const layout *layout;
    uint64_t taken;
} authors;

static void put_word(uint8_t *bytes, uint64_t number)
{
    for (size_t i = 0; i < sizeof number; i++)
        bytes[i] = (uint8_t)(number >> (8 * i));
}

bool authors_encode(const operation *op, uint8_t record[AUTHORS_RECORD_BYTES])
{
    const layout *l = &layout_2022;
    for (size_t i = 0; i < TYPES; i++)
        if (l->kinds[i] == op->kind) {
            put_word(record + l->key_at, op->key ^ SIGN_BIT);
            put_word(record + l->value_at, op->kind == OP_SCAN ? op->value ^ SIGN_BIT : op->value);
            put_word(record + l->type_at, i + 1);
            return true;
        }
    return false;
}

static bool is_type(uint64_t code)
{
    return code >= 1 && code <= TYPES;
}

/* A file's size was checked at the start; a pipe's shows only here. */
static pim_error check_end(const authors *a, size_t left_bytes, pim_message *why)
{
    bool counted = a->layout->header_bytes > 0;
    if (left_bytes == 0 && (!counted || a->taken == a->base.length))
        return PIM_OK;
    return FAIL(why, PIM_ERROR_INPUT, "%s is truncated after record %" PRIu64,
                pim_file_name(a->base.file), a->taken);
}

static pim_error next_record(source *from, operation *op, bool *found, pim_message *why)
{
    authors *a = (authors *)from;
    const layout *l = a->layout;
    pim_bytes next;
    TRY(pim_file_peek(from->file, AUTHORS_RECORD_BYTES, &next, why));
    if (l->header_bytes > 0 && a->taken == from->length && next.count > 0)
        return FAIL(why, PIM_ERROR_INPUT,
                    "%s holds more than the %" PRIu64 " records that it counts",
                    pim_file_name(from->file), from->length);
    *found = next.count >= AUTHORS_RECORD_BYTES;
    if (!*found)
        return check_end(a, next.count, why);

    a->taken++;
    uint64_t code = little_endian(next.data + l->type_at, TYPE_BYTES);
    if (!is_type(code))
        return FAIL(why, PIM_ERROR_INPUT,
                    "%s: record %" PRIu64 " has type %" PRIu64 ", but the %s format has 1 to %d",
                    pim_file_name(from->file), a->taken, code, l->year, TYPES);
    op->kind = l->kinds[code - 1];
    op->key = little_endian(next.data + l->key_at, 8) ^ SIGN_BIT;
    op->value = operation_has_value(op->kind) ? little_endian(next.data + l->value_at, 8) : 0;
    if (op->kind == OP_SCAN)
        op->value ^= SIGN_BIT;
    pim_file_skip(from->file, AUTHORS_RECORD_BYTES);
    return PIM_OK;
}

/* Both formats have their first type at byte 16, so a 2024 file cut to a multiple of 24 bytes would
 * pass for a 2022 one, and be misread. Only its header tells: 24 at byte 8, after a count that is
 * at least the number of records held. */
static const layout *layout_of(pim_bytes start, uint64_t size_bytes)
{
    const uint64_t most_records = (uint64_t)1 << 40;
    if (start.count >= HEADER_2024_BYTES &&
        little_endian(start.data + 8, 8) == AUTHORS_RECORD_BYTES) {
        uint64_t count = little_endian(start.data, 8);
        bool fits_2022 =
            size_bytes != PIM_FILE_SIZE_UNKNOWN && size_bytes % AUTHORS_RECORD_BYTES == 0;
        bool is_count =
            count < most_records && !(fits_2022 && count < size_bytes / AUTHORS_RECORD_BYTES);
        bool fits_2024 = size_bytes != PIM_FILE_SIZE_UNKNOWN &&
                         size_bytes % AUTHORS_RECORD_BYTES == HEADER_2024_BYTES;
        if (is_count || fits_2024)
            return &layout_2024;
    }
    bool typed = start.count >= layout_2022.type_at + TYPE_BYTES &&
                 is_type(little_endian(start.data + layout_2022.type_at, TYPE_BYTES));
    return typed ? &layout_2022 : NULL;
}

static pim_error count_records(const pim_file *file, const layout *l, pim_bytes start,
                               uint64_t *count, pim_message *why)
{
    uint64_t size_bytes = pim_file_size(file);
    *count = l->header_bytes > 0 ? little_endian(start.data, 8) : 0;
    if (size_bytes == PIM_FILE_SIZE_UNKNOWN)
        return PIM_OK;
    uint64_t held = (size_bytes - l->header_bytes) / AUTHORS_RECORD_BYTES;
    bool whole = (size_bytes - l->header_bytes) % AUTHORS_RECORD_BYTES == 0;
    if (l->header_bytes > 0 && (!whole || held != *count))
        return FAIL(why, PIM_ERROR_INPUT,
                    "%s: its header counts %" PRIu64
                    " records of 24 bytes, but its size is %" PRIu64
                    " bytes: it is truncated, or is not in the authors' 2024 format",
                    pim_file_name(file), *count, size_bytes);
    if (!whole)
        return FAIL(why, PIM_ERROR_INPUT,
                    "%s: its size, %" PRIu64 " bytes, is not a multiple of 24: it is truncated, or "
                    "is not in the authors' 2022 format",
                    pim_file_name(file), size_bytes);
    *count = held;
    return PIM_OK;
}

pim_error authors_recognise(pim_file *file, source **opened, pim_message *why)
{
    pim_bytes start;
    TRY(pim_file_peek(file, AUTHORS_RECORD_BYTES, &start, why));
    const layout *l = layout_of(start, pim_file_size(file));
    if (!l)
        return PIM_OK;
    uint64_t count;
    TRY(count_records(file, l, start, &count, why));
    TRY(source_create(sizeof(authors), opened, why));
    authors *a = (authors *)*opened;
    a->base.next = next_record;
    a->base.length = count;
    a->layout = l;
    pim_file_skip(file, l->header_bytes);
    return PIM_OK;
}
