/* Every message between PIM-tree's host and its modules. Keys are two words, the low one first,
 * so that no message needs padding. */
#ifndef PIMTREE_MODULE_WIRE_H
#define PIMTREE_MODULE_WIRE_H

#include "pimtree/module/layout.h"

/* What a block is used for. Modules count each. */
typedef enum block_use { USE_L1, USE_L2, USE_SHADOW, USE_L3, USE_DATA, USES } block_use;

/* A set is named by one word. L3 is block 0.
 *
 *     | 31 | 30: keys only | 29-28: block_use | 27-24: layer | 23-0: block number |
 *
 * Layer 0 means that the block is the set's root. Layer n means the nth set of a record. */
enum { SET_NUMBER_BITS = 24, SET_USE_SHIFT = 28, SET_KEYS_ONLY = 1 << 30 };

#define SET_L3 ((uint32_t)USE_L3 << SET_USE_SHIFT)

static inline uint32_t set_number(uint32_t set)
{
    return set & ((1u << SET_NUMBER_BITS) - 1);
}

static inline uint32_t set_layer(uint32_t set)
{
    return set >> SET_NUMBER_BITS & 15;
}

static inline uint32_t set_use(uint32_t set)
{
    return set >> SET_USE_SHIFT & 3;
}

static inline uint32_t set_entry_words(uint32_t set)
{
    return set & SET_KEYS_ONLY ? KEY_WORDS : LINK_WORDS;
}

/* The sections of a round run in this order. */
typedef enum task_kind {
    /* task -> reply */
    TASK_FORMAT,  /* format_task */
    TASK_STATUS,  /* any word -> module_status; forgets the reservations */
    TASK_INSPECT, /* any word -> pool_inspection */
    TASK_RESERVE, /* any word -> the number of a block that is free until the next TASK_COMMIT */

    TASK_SEARCH_L3,    /* key -> pointer */
    TASK_SEARCH_LINKS, /* key_task -> the pointer of the predecessor */
    TASK_SEARCH_KEYS,  /* key_task -> the predecessor */
    TASK_TRACE,        /* the same, in another layer */
    TASK_QUAD_LINKS,   /* quad_task -> four pointers */
    TASK_QUAD_KEYS,    /* quad_task -> four keys */
    TASK_CONTAINS,     /* hashed key -> 0 or 1 */
    TASK_GET,          /* hashed key -> get_reply */
    TASK_FETCH,        /* hashed key, which is present -> value */
    TASK_UPDATE,       /* data_task */

    /* These stream entries. Those with pointers start at the predecessor of the first key. */
    TASK_READ_L3,    /* range_task */
    TASK_READ_RANGE, /* range_task */
    TASK_READ_FROM,  /* key_task */
    TASK_READ_ALL,   /* set */

    /* The changes. The tasks for one set are consecutive in a section, and ascend. */
    TASK_COMMIT,     /* how many blocks optional work may take; claims the reservations */
    TASK_DROP,       /* set, whose layer is the number of layers */
    TASK_CREATE,     /* the same, for a reserved block */
    TASK_COPY_KEYS,  /* copy_task: part of a reserved block of level 0 */
    TASK_TRIM,       /* key_task: removes the key and all above it */
    TASK_TRIM_LAZY,  /* the same */
    TASK_REMOVE,     /* key_task */
    TASK_MOVE_KEYS,  /* key_task: adds a key that came from another chunk */
    TASK_MOVE_LINKS, /* link_task: the same */
    TASK_ADD_KEYS,   /* key_task */
    TASK_ADD_LINKS,  /* link_task */
    TASK_ADD_L3,     /* a key and a pointer */
    TASK_FILL_L3,    /* the same, after those */
    TASK_REMOVE_L3,  /* key */
    TASK_GROW_TABLE, /* how many more keys to make room for */
    TASK_PUT_DATA,   /* data_task; those of one lane are consecutive */
    TASK_ERASE_DATA, /* hashed key; the same */
    TASK_KINDS
} task_kind;

/* Data nodes of different lanes are in different buckets. */
#define LANE_MASK ((uint32_t)MIN_BUCKETS - 1)

typedef struct format_task {
    uint32_t begin, end; /* the heap offsets that the index may use */
    uint32_t max_blocks; /* that a PIM pointer can name */
} format_task;

typedef struct module_status {
    uint32_t free_blocks;
    uint32_t keys, buckets;
    uint32_t blocks[USES];
} module_status;

typedef struct pool_inspection {
    uint32_t first_free; /* a list, through the blocks' `next` */
    uint32_t untouched;  /* where the blocks that were never used begin */
    uint32_t spares[MODULE_TASKLETS];
} pool_inspection;

typedef struct key_task {
    uint32_t set;
    uint32_t key[KEY_WORDS];
} key_task;

typedef struct link_task {
    uint32_t set;
    uint32_t entry[LINK_WORDS];
} link_task;

enum { COPY_BYTES = 56 };

typedef struct copy_task {
    uint32_t at;
    uint16_t length_bytes;
    uint16_t blocks; /* 1 for the first part of a block */
    uint8_t bytes[COPY_BYTES];
} copy_task;

/* Four queries to one chunk share its name, which saves a quarter of their bytes. */
enum { QUAD = 4 };

typedef struct quad_task {
    uint32_t set;
    uint32_t keys[QUAD][KEY_WORDS];
} quad_task;

#define READ_NO_LIMIT (1u << 30)

typedef struct range_task {
    uint32_t set;
    uint32_t limit; /* of entries */
    uint32_t from[KEY_WORDS], to[KEY_WORDS];
} range_task;

typedef struct data_task {
    uint64_t hashed_key, value;
} data_task;

typedef struct get_reply {
    uint32_t value[2];
    uint32_t found;
} get_reply;

#endif
