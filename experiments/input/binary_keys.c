/* Files that are an array of little-endian keys:
 *
 *     SOSD's keys      a 64-bit count, then that many ascending keys
 *     SOSD's lookups   a 64-bit count, then records of 16 bytes: a key, and the expected result
 *     plain keys       no header, and any order
 */
#include "experiments/input/reader.h"

#include <inttypes.h>
#include <string.h>

#include "experiments/input/remark.h"
#include "sim/text/unicode.h"

enum { HEADER_BYTES = 8, LOOKUP_BYTES = 16 };

#define UNCOUNTED UINT64_MAX /* plain keys from a pipe */

typedef struct key_array {
    operation_kind kind;
    bool ascends;
    size_t key_bytes, record_bytes;
    uint64_t count;
} key_array;

typedef struct binary_keys {
    source base;
    key_array array;
    uint64_t taken, passed; /* keys given, and keys that the file has moved past */
    uint64_t previous;
} binary_keys;

/* Of the next key: an even sample, if fewer are wanted than the file is known to hold. */
static uint64_t next_position(const binary_keys *s)
{
    if (s->array.count == UNCOUNTED || s->base.length == s->array.count)
        return s->taken;
    return (uint64_t)(__extension__(unsigned __int128) s->taken * s->array.count / s->base.length);
}

static pim_error next_key(source *from, operation *op, bool *found, pim_message *why)
{
    binary_keys *s = (binary_keys *)from;
    const key_array *array = &s->array;
    *found = false;
    if (array->count != UNCOUNTED && s->taken == from->length)
        return PIM_OK;
    pim_bytes next;
    const char *name = pim_file_name(from->file);
    uint64_t position = next_position(s);
    pim_file_skip(from->file, (position - s->passed) * array->record_bytes);
    s->passed = position;
    TRY(pim_file_peek(from->file, array->record_bytes, &next, why));
    if (next.count == 0 && array->count == UNCOUNTED)
        return PIM_OK;
    if (next.count < array->record_bytes)
        return FAIL(why, PIM_ERROR_INPUT, "%s is truncated after key %" PRIu64, name, position);
    uint64_t key = little_endian(next.data, array->key_bytes);
    if (array->ascends && key < s->previous)
        return FAIL(why, PIM_ERROR_INPUT,
                    "%s: key %" PRIu64 " is less than an earlier one, but a SOSD file ascends",
                    name, position + 1);
    s->previous = key;
    s->taken++;
    *op = (operation){array->kind, key, array->kind == OP_INSERT ? position : 0};
    *found = true;
    return PIM_OK;
}

static pim_error open_array(key_array array, uint64_t most, source **opened, pim_message *why)
{
    TRY(source_create(sizeof(binary_keys), opened, why));
    binary_keys *s = (binary_keys *)*opened;
    s->base.next = next_key;
    s->base.length = array.count == UNCOUNTED ? 0 : array.count < most ? array.count : most;
    s->array = array;
    return PIM_OK;
}

/* ---- SOSD ---- */

/* The last width that the file's own name gives, or 0. Sets *rest to what follows it. */
static size_t key_bytes_by_name(const pim_file *file, const char **rest)
{
    size_t key_bytes = 0;
    for (const char *at = *rest = pim_file_name(file); *at; at++) {
        if (*at == '/')
            key_bytes = 0;
        if (strncmp(at, "_uint32", 7) == 0 || strncmp(at, "_uint64", 7) == 0) {
            key_bytes = at[5] == '3' ? 4 : 8;
            *rest = at + 7;
        }
    }
    return key_bytes;
}

static pim_error peek_count(pim_file *file, uint64_t *count, pim_message *why)
{
    pim_bytes start;
    TRY(pim_file_peek(file, HEADER_BYTES, &start, why));
    *count = start.count < HEADER_BYTES ? 0 : little_endian(start.data, HEADER_BYTES);
    return PIM_OK;
}

static bool size_agrees(const pim_file *file, uint64_t count, size_t record_bytes)
{
    uint64_t size_bytes = pim_file_size(file);
    return size_bytes >= HEADER_BYTES && (size_bytes - HEADER_BYTES) % record_bytes == 0 &&
           (size_bytes - HEADER_BYTES) / record_bytes == count;
}

static pim_error wrong_size(pim_file *file, key_array array, pim_message *why)
{
    const char *name = pim_file_name(file);
    uint64_t size_bytes = pim_file_size(file);
    TRY(pim_file_refuse_packed(file, why));
    if (size_bytes == PIM_FILE_SIZE_UNKNOWN)
        return FAIL(why, PIM_ERROR_INPUT, "%s: SOSD keys must come from a file, not a pipe", name);
    if (size_bytes < HEADER_BYTES)
        return FAIL(why, PIM_ERROR_INPUT, "%s is truncated: it lacks SOSD's 8-byte count", name);
    bool are_keys = array.kind == OP_INSERT;
    bool other_width = are_keys && size_agrees(file, array.count, array.key_bytes == 4 ? 8 : 4);
    return FAIL(why, PIM_ERROR_INPUT,
                "%s: its header counts %" PRIu64 " %s of %zu bytes, but its size is %" PRIu64
                " bytes: %s%s",
                name, array.count, are_keys ? "keys" : "lookups", array.record_bytes, size_bytes,
                other_width ? "the name gives the wrong width"
                            : "it is truncated, or is not a SOSD file",
                are_keys && !other_width ? " (keys with no header need --keys-format)" : "");
}

static pim_error open_sosd(pim_file *file, key_array array, uint64_t most, source **opened,
                           pim_message *why)
{
    if (!size_agrees(file, array.count, array.record_bytes))
        return wrong_size(file, array, why);
    pim_file_skip(file, HEADER_BYTES);
    return open_array(array, most, opened, why);
}

pim_error sosd_recognise(pim_file *file, uint64_t most, source **opened, pim_message *why)
{
    const char *rest;
    size_t key_bytes = key_bytes_by_name(file, &rest);
    if (key_bytes == 0 || *rest)
        return PIM_OK;
    key_array keys = {OP_INSERT, true, key_bytes, key_bytes, 0};
    TRY(peek_count(file, &keys.count, why));
    return open_sosd(file, keys, most, opened, why);
}

/* Only the name gives the width: the padding after a 32-bit key may hold anything. */
pim_error sosd_recognise_lookups(pim_file *file, source **opened, pim_message *why)
{
    const char *rest;
    pim_bytes start;
    key_array lookups = {OP_GET, false, key_bytes_by_name(file, &rest), LOOKUP_BYTES, 0};
    if (lookups.key_bytes == 0 || !strstr(rest, "lookups"))
        return PIM_OK;
    TRY(peek_count(file, &lookups.count, why));
    TRY(pim_file_peek(file, PIM_ENCODING_SAMPLE_BYTES, &start, why));
    if (!size_agrees(file, lookups.count, LOOKUP_BYTES) && pim_could_be_text(start))
        return PIM_OK;
    return open_sosd(file, lookups, SOURCE_ALL, opened, why);
}

/* ---- Plain keys ---- */

/* Any bytes are keys, so a sign of another format is only remarked on. */
static pim_error doubt_format(pim_file *file, size_t key_bytes, pim_message *remark,
                              pim_message *why)
{
    enum { TELLING_BYTES = 16 };
    uint64_t count;
    pim_bytes start;
    TRY(peek_count(file, &count, why));
    TRY(pim_file_peek(file, PIM_ENCODING_SAMPLE_BYTES, &start, why));
    size_t printable = 0;
    while (printable < start.count && start.data[printable] >= '\t' && start.data[printable] < 127)
        printable++;
    const char *other = NULL;
    if (count > 0 && (size_agrees(file, count, 4) || size_agrees(file, count, 8)))
        other = "starts with its count of keys, as a SOSD file does";
    else if (printable == start.count && printable >= TELLING_BYTES)
        other = "looks like text";
    else if (pim_file_refuse_packed(file, NULL) != PIM_OK)
        other = "looks compressed";
    if (other)
        REMARK_BEGIN(remark, "it was read as plain %zu-bit keys, but %s", 8 * key_bytes, other);
    return PIM_OK;
}

pim_error plain_keys_open(pim_file *file, size_t key_bytes, uint64_t most, source **opened,
                          pim_message *why)
{
    uint64_t size_bytes = pim_file_size(file);
    key_array keys = {OP_INSERT, false, key_bytes, key_bytes,
                      size_bytes == PIM_FILE_SIZE_UNKNOWN ? UNCOUNTED : size_bytes / key_bytes};
    if (keys.count != UNCOUNTED && size_bytes % key_bytes != 0) {
        TRY(pim_file_refuse_packed(file, why));
        return FAIL(why, PIM_ERROR_INPUT,
                    "%s: its size, %" PRIu64
                    " bytes, is not a multiple of %zu: it is truncated, or "
                    "does not hold %zu-bit keys",
                    pim_file_name(file), size_bytes, key_bytes, 8 * key_bytes);
    }
    pim_message remark = {""};
    TRY(doubt_format(file, key_bytes, &remark, why));
    TRY(open_array(keys, most, opened, why));
    (*opened)->remark = remark;
    return PIM_OK;
}
