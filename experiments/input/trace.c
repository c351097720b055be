#include "experiments/input/trace.h"

#include <pim_fail.h>
#include <string.h>
#include <strings.h>

#include "experiments/input/number.h"

#define GAPS " \t,;\""
#define KEY_PREFIX "user"

enum { REQUEST, TABLE, KEY, COUNT, LEADING_FIELDS };

typedef struct field {
    size_t start, length;
} field;

static void find_fields(const char *line, field fields[LEADING_FIELDS])
{
    size_t at = 0;
    for (size_t i = 0; i < LEADING_FIELDS; i++) {
        at += strspn(line + at, GAPS);
        fields[i] = (field){at, strcspn(line + at, GAPS)};
        at += fields[i].length;
    }
}

static bool request_named(const char *line, field name, operation_kind *kind)
{
    static const struct {
        const char *name;
        operation_kind kind;
    } requests[] = {{"READ", OP_GET},
                    {"UPDATE", OP_UPDATE},
                    {"INSERT", OP_INSERT},
                    {"DELETE", OP_DELETE},
                    {"SCAN", OP_SCAN_COUNT}};
    for (size_t i = 0; i < COUNT_OF(requests); i++)
        if (name.length == strlen(requests[i].name) &&
            strncasecmp(line + name.start, requests[i].name, name.length) == 0) {
            *kind = requests[i].kind;
            return true;
        }
    return false;
}

static bool is_key(const char *text)
{
    return strncasecmp(text, KEY_PREFIX, strlen(KEY_PREFIX)) == 0 &&
           number_is_meant(text + strlen(KEY_PREFIX));
}

bool trace_starts(const char *line)
{
    field fields[LEADING_FIELDS];
    operation_kind kind;
    find_fields(line, fields);
    return request_named(line, fields[REQUEST], &kind) && is_key(line + fields[KEY].start);
}

static pim_error read_number(const pim_lines *lines, const char *what, char *text, size_t length,
                             uint64_t *number, pim_message *why)
{
    text[length] = '\0';
    const char *cause = number_read(text, number);
    return cause ? FAIL_AT_LINE(lines, why, "the %s '%.60s' %s", what, text, cause) : PIM_OK;
}

pim_error trace_read(const pim_lines *lines, char *line, uint64_t value, operation *op, bool *found,
                     pim_message *why)
{
    field fields[LEADING_FIELDS];
    find_fields(line, fields);
    char *key = line + fields[KEY].start;
    *found = request_named(line, fields[REQUEST], &op->kind);
    if (!*found && (!is_key(key) || line[fields[REQUEST].start] == '#'))
        return PIM_OK;
    if (!*found || !is_key(key))
        return FAIL_AT_LINE(lines, why,
                            "expected READ, UPDATE, INSERT, DELETE or SCAN, a table and userKEY, "
                            "but found '%.60s'",
                            line);
    size_t prefix = strlen(KEY_PREFIX);
    TRY(read_number(lines, "key", key + prefix, fields[KEY].length - prefix, &op->key, why));
    op->value = operation_has_value(op->kind) ? value : 0;
    if (op->kind != OP_SCAN_COUNT)
        return PIM_OK;
    return read_number(lines, "count", line + fields[COUNT].start, fields[COUNT].length, &op->value,
                       why);
}
