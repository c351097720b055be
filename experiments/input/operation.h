/* One operation on an index, as files hold it. */
#ifndef EXPERIMENTS_INPUT_OPERATION_H
#define EXPERIMENTS_INPUT_OPERATION_H

#include <stdbool.h>
#include <stdint.h>

typedef enum operation_kind {
    OP_GET,
    OP_UPDATE,
    OP_PREDECESSOR,
    OP_INSERT,
    OP_DELETE,
    OP_SCAN,
    OP_SCAN_COUNT
} operation_kind;

enum { OPERATION_KINDS = OP_SCAN_COUNT + 1 };

typedef struct operation {
    operation_kind kind;
    uint64_t key;
    uint64_t value; /* a scan's right key, a scan-count's n; 0 for get, predecessor and delete */
} operation;

/* "get", "scan-count" and so on. */
const char *operation_name(operation_kind kind);

/* In any letter case. False if there is no such operation. */
bool operation_named(const char *name, operation_kind *kind);

bool operation_has_value(operation_kind kind);

#endif
