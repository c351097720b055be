#include "experiments/input/operation.h"

#include <strings.h>

static const char *const names[OPERATION_KINDS] = {
    [OP_GET] = "get",
    [OP_UPDATE] = "update",
    [OP_PREDECESSOR] = "predecessor",
    [OP_INSERT] = "insert",
    [OP_DELETE] = "delete",
    [OP_SCAN] = "scan",
    [OP_SCAN_COUNT] = "scan-count",
};

const char *operation_name(operation_kind kind)
{
    return names[kind];
}

bool operation_named(const char *name, operation_kind *kind)
{
    for (int i = 0; i < OPERATION_KINDS; i++)
        if (strcasecmp(name, names[i]) == 0) {
            *kind = (operation_kind)i;
            return true;
        }
    return false;
}

bool operation_has_value(operation_kind kind)
{
    return kind != OP_GET && kind != OP_PREDECESSOR && kind != OP_DELETE;
}
