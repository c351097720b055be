/* The key sets of the SOSD benchmark: a 64-bit count, then that many ascending keys. */
#include "experiments/input/reader.h"

#include <inttypes.h>
#include <string.h>

enum { HEADER_BYTES = 8 };

typedef struct sosd {
    source base;
    size_t key_bytes;
    uint64_t key_count;
    uint64_t taken, passed; /* keys given, and keys that the file has moved past */
    uint64_t previous;
} sosd;

static pim_error next_key(source *from, operation *op, bool *found, pim_message *why)
{
    sosd *s = (sosd *)from;
    *found = s->taken < from->length;
    if (!*found)
        return PIM_OK;
    uint64_t position = s->taken;
    if (from->length < s->key_count)
        position =
            (uint64_t)(__extension__(unsigned __int128) s->taken * s->key_count / from->length);

    pim_bytes next;
    const char *name = pim_file_name(from->file);
    pim_file_skip(from->file, (position - s->passed) * s->key_bytes);
    s->passed = position;
    TRY(pim_file_peek(from->file, s->key_bytes, &next, why));
    if (next.count < s->key_bytes)
        return FAIL(why, PIM_ERROR_INPUT, "%s shrank while it was read", name);
    uint64_t key = little_endian(next.data, s->key_bytes);
    if (key < s->previous)
        return FAIL(why, PIM_ERROR_INPUT,
                    "%s: key %" PRIu64 " is less than an earlier one, but a SOSD file ascends",
                    name, position + 1);
    s->previous = key;
    s->taken++;
    *op = (operation){OP_INSERT, key, position};
    return PIM_OK;
}

static size_t key_bytes_by_name(const char *name)
{
    const char *ending = strrchr(name, '_');
    if (ending && strcmp(ending, "_uint32") == 0)
        return 4;
    return ending && strcmp(ending, "_uint64") == 0 ? 8 : 0;
}

static bool size_agrees(uint64_t size_bytes, uint64_t key_count, size_t key_bytes)
{
    return size_bytes >= HEADER_BYTES && (size_bytes - HEADER_BYTES) % key_bytes == 0 &&
           (size_bytes - HEADER_BYTES) / key_bytes == key_count;
}

static pim_error wrong_size(pim_file *file, uint64_t key_count, size_t key_bytes, pim_message *why)
{
    const char *name = pim_file_name(file);
    uint64_t size_bytes = pim_file_size(file);
    TRY(pim_file_refuse_packed(file, why));
    if (size_bytes == PIM_FILE_SIZE_UNKNOWN)
        return FAIL(why, PIM_ERROR_INPUT, "%s: SOSD keys must come from a file, not a pipe", name);
    if (size_bytes < HEADER_BYTES)
        return FAIL(why, PIM_ERROR_INPUT, "%s is truncated: it lacks SOSD's 8-byte count", name);
    bool other_width = size_agrees(size_bytes, key_count, key_bytes == 4 ? 8 : 4);
    return FAIL(why, PIM_ERROR_INPUT,
                "%s: its header counts %" PRIu64 " keys of %zu bytes, but its size is %" PRIu64
                " bytes: %s",
                name, key_count, key_bytes, size_bytes,
                other_width ? "the name gives the wrong width"
                            : "it is truncated, or is not a SOSD file");
}

pim_error sosd_recognise(pim_file *file, uint64_t most, source **opened, pim_message *why)
{
    size_t key_bytes = key_bytes_by_name(pim_file_name(file));
    if (key_bytes == 0)
        return PIM_OK;
    pim_bytes start;
    TRY(pim_file_peek(file, HEADER_BYTES, &start, why));
    uint64_t key_count = start.count < HEADER_BYTES ? 0 : little_endian(start.data, HEADER_BYTES);
    if (!size_agrees(pim_file_size(file), key_count, key_bytes))
        return wrong_size(file, key_count, key_bytes, why);

    TRY(source_create(sizeof(sosd), opened, why));
    sosd *s = (sosd *)*opened;
    s->base.next = next_key;
    s->base.length = key_count < most ? key_count : most;
    s->key_bytes = key_bytes;
    s->key_count = key_count;
    pim_file_skip(file, HEADER_BYTES);
    return PIM_OK;
}
