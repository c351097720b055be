/* The messages of the example index. The host and the module both include this. */
#ifndef ARRAYS_WIRE_H
#define ARRAYS_WIRE_H

#include <stdint.h>

enum task_kind {
    TASK_SET_UP,      /* layout */
    TASK_INSERT,      /* pair, ascending */
    TASK_UPDATE,      /* the same */
    TASK_DELETE,      /* the same; the value means nothing */
    TASK_PREDECESSOR, /* key -> answer */
    TASK_SCAN,        /* bounds -> pairs, streamed */
};

/* A module has two arrays of `capacity` pairs. A change merges one into the other. */
typedef struct layout {
    uint32_t at, capacity;
} layout;

typedef struct pair {
    uint64_t key, value;
} pair;

typedef struct answer {
    pair found;
    uint64_t rank; /* the module's keys up to the query; at 0 nothing was found */
} answer;

typedef struct bounds {
    uint64_t left, right;
} bounds;

#endif
