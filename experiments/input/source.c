#include "experiments/input/reader.h"

#include <stdlib.h>

#include "experiments/input/remark.h"
#include "experiments/system/warning.h"
#include "sim/text/unicode.h"

pim_error source_create(size_t size_bytes, source **made, pim_message *why)
{
    *made = calloc(1, size_bytes);
    if (!*made)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for a reader");
    (*made)->most = SOURCE_ALL;
    return PIM_OK;
}

void source_close(source *from)
{
    if (!from)
        return;
    pim_file_close(from->file);
    pim_lines_close(from->lines);
    if (from->release)
        from->release(from);
    free(from);
}

static pim_error refuse_binary(pim_file *file, bool as_keys, pim_message *why)
{
    pim_bytes start;
    TRY(pim_file_refuse_packed(file, why));
    TRY(pim_file_peek(file, PIM_ENCODING_SAMPLE_BYTES, &start, why));
    if (pim_could_be_text(start))
        return PIM_OK;
    return FAIL(
        why, PIM_ERROR_INPUT,
        "%s is neither text nor a workload in the PIM-tree authors' formats%s", pim_file_name(file),
        as_keys ? ", and a SOSD file's name ends in _uint32 or _uint64; keys with no "
                  "header need --keys-format uint32 or uint64"
                : ", and the name of SOSD's lookups holds _uint32 or _uint64, and then 'lookups'");
}

/* Binary formats come first: a key or a count can look like a compressed file's signature. */
static pim_error recognise_binary(pim_file *file, bool as_keys, uint64_t most, source **opened,
                                  pim_message *why)
{
    if (as_keys)
        TRY(sosd_recognise(file, most, opened, why));
    if (!*opened)
        TRY(sosd_recognise_lookups(file, opened, why));
    if (!*opened)
        TRY(authors_recognise(file, opened, why));
    return *opened ? PIM_OK : refuse_binary(file, as_keys, why);
}

static pim_error open_text(pim_file *file, source **opened, pim_message *why)
{
    pim_lines *lines;
    TRY(pim_lines_open_file(file, &lines, why));
    pim_error error = text_create(opened, why);
    if (error == PIM_OK)
        (*opened)->lines = lines;
    else
        pim_lines_close(lines);
    return error;
}

pim_error source_open_file(pim_file *file, bool as_keys, uint64_t most, source **opened,
                           pim_message *why)
{
    *opened = NULL;
    pim_error error = recognise_binary(file, as_keys, most, opened, why);
    if (error != PIM_OK) {
        pim_file_close(file);
        return error;
    }
    if (*opened)
        (*opened)->file = file;
    else
        TRY(open_text(file, opened, why));
    (*opened)->as_keys = as_keys;
    (*opened)->most = most;
    return PIM_OK;
}

static pim_error open_path(const char *path, bool as_keys, uint64_t most, source **opened,
                           pim_message *why)
{
    pim_file *file;
    *opened = NULL;
    TRY(pim_file_open(path, &file, why));
    TRY(source_open_file(file, as_keys, most, opened, why));
    (*opened)->warns = true;
    return PIM_OK;
}

pim_error source_open_operations(const char *path, source **opened, pim_message *why)
{
    return open_path(path, false, SOURCE_ALL, opened, why);
}

pim_error source_open_keys(const char *path, uint64_t most, source **opened, pim_message *why)
{
    return open_path(path, true, most, opened, why);
}

pim_error source_open_plain_keys(const char *path, size_t key_bytes, uint64_t most, source **opened,
                                 pim_message *why)
{
    pim_file *file;
    *opened = NULL;
    TRY(pim_file_open(path, &file, why));
    pim_error error = plain_keys_open(file, key_bytes, most, opened, why);
    if (error != PIM_OK) {
        pim_file_close(file);
        return error;
    }
    (*opened)->file = file;
    (*opened)->most = most;
    (*opened)->as_keys = (*opened)->warns = true;
    return PIM_OK;
}

uint64_t source_length(const source *from)
{
    return from->length < from->most ? from->length : from->most;
}

static pim_error read_next(source *from, operation *op, bool *found, pim_message *why)
{
    TRY(from->next(from, op, found, why));
    if (!from->warns)
        return PIM_OK;
    if (!*found && from->given == 0 && !from->as_keys)
        REMARK_BEGIN(&from->remark, "there are no operations in it");
    if (from->remark.text[0])
        warn_once("%s: %s", from->file ? pim_file_name(from->file) : pim_lines_name(from->lines),
                  from->remark.text);
    from->remark.text[0] = '\0';
    return PIM_OK;
}

/* Reads past the caller's limit until a guess is confirmed, or fails. */
static pim_error settle(source *from, pim_message *why)
{
    operation unused;
    for (bool found = true; found && from->tentative;)
        TRY(read_next(from, &unused, &found, why));
    return PIM_OK;
}

static pim_error take(source *from, operation *op, bool *found, pim_message *why)
{
    *found = false;
    if (from->given == from->most)
        return PIM_OK;
    TRY(read_next(from, op, found, why));
    if (!*found)
        return PIM_OK;
    if (from->as_keys && op->kind != OP_INSERT)
        *op = (operation){OP_INSERT, op->key, op->kind == OP_UPDATE ? op->value : from->given};
    from->given++;
    return from->given == from->most ? settle(from, why) : PIM_OK;
}

pim_error source_read(source *from, operation *operations, size_t capacity, size_t *count,
                      pim_message *why)
{
    for (*count = 0; *count < capacity; ++*count) {
        bool found;
        TRY(take(from, &operations[*count], &found, why));
        if (!found)
            break;
    }
    return PIM_OK;
}

pim_error source_read_pairs(source *from, uint64_t *keys, uint64_t *values, size_t capacity,
                            size_t *count, pim_message *why)
{
    for (*count = 0; *count < capacity; ++*count) {
        operation op;
        bool found;
        TRY(take(from, &op, &found, why));
        if (!found)
            break;
        keys[*count] = op.key;
        if (values)
            values[*count] = op.value;
    }
    return PIM_OK;
}
