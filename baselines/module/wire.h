/* The memory and the messages of the PIM baselines. The host and the module both include this.
 *
 *     MRAM heap   | task buffers | cells... | buckets of the hash table... |
 *
 * Everything is built of cells of one size. So any freed cell serves any later need, and the host
 * can tell from one number whether a batch fits. A cell is named by its heap offset; 0 is none.
 *
 * Each module has one local skip list and one hash table. Range partitioning keeps a pair in one
 * cell that is in both. The PIM-balanced skip list keeps its upper part in the list, its data nodes
 * in the table, and its lower part in cells that only PIM pointers reach.
 */
#ifndef BASELINES_MODULE_WIRE_H
#define BASELINES_MODULE_WIRE_H

#include <stdbool.h>
#include <stdint.h>

#define CELL_BYTES 24
#define LIST_LEVELS 11 /* a key rises with probability 1/4, and a module has under 4^11 cells */
#define STORE_TASKLETS 12

/* ---- Cells ---- */

typedef struct pair_cell {
    uint64_t key;
    uint32_t right; /* on the bottom level of the local list */
    uint32_t chain; /* the next in its bucket */
    uint64_t value; /* in a free or reserved cell: the next such cell */
} pair_cell;

/* Above the bottom level of the local list. Holding the key of its neighbour saves reading it. */
typedef struct express_cell {
    uint64_t right_key; /* UINT64_MAX at the end of a level */
    uint32_t right, down;
} express_cell;

/* Level, module and cell in bits 48, 32 and 0. A data node has level 0. The pointer 0 is none. */
typedef uint64_t pim_pointer;

typedef struct lower_node {
    uint64_t right_key; /* UINT64_MAX at the end of a level */
    pim_pointer right, down;
} lower_node;

typedef union cell {
    pair_cell pair;
    express_cell express;
    lower_node lower;
} cell;

/* ---- What a module keeps in WRAM between launches ---- */

typedef struct store_layout {
    uint32_t cells_at;
    uint32_t buckets_at; /* also the end of the cells */
    uint32_t max_buckets;
    uint32_t seed;
} store_layout;

typedef struct store_status {
    uint32_t pairs; /* in the hash table */
    uint32_t used_cells;
    uint32_t buckets;
} store_status;

typedef struct store_state {
    express_cell head[LIST_LEVELS]; /* on level 0, only `right` holds a value */
    store_layout layout;
    store_status status;
    uint32_t bucket_mask; /* one less than the least power of two that is at least `buckets` */
    uint32_t fresh_at;    /* no cell from here on was ever used */
    uint32_t freed_cells;
    uint32_t freed[STORE_TASKLETS];    /* the heads of the free lists */
    uint32_t reserved[STORE_TASKLETS]; /* the same for cells that an insert has yet to keep */
} store_state;

/* ---- Tasks ---- */

enum baseline_task {
    /* kind                task          reply */
    TASK_SET_UP,       /* store_layout */
    TASK_STATUS,       /* any word      store_status */
    TASK_STATE,        /* any word      store_state, streamed */
    TASK_READ,         /* cell offset   cell */
    TASK_GET,          /* key           get_reply */
    TASK_UPDATE,       /* wire_pair */
    TASK_PREDECESSOR,  /* key           wire_pair: UINT64_MAX and 0 if there is none */
    TASK_SCAN,         /* scan_task     wire_pairs, streamed */
    TASK_RANGE_INSERT, /* wire_pair, ascending */
    TASK_RANGE_DELETE, /* key, ascending */
    TASK_UPPER_INSERT, /* wire_pair, ascending */
    TASK_UPPER_DELETE, /* key, ascending */
    TASK_PUSH,         /* push_task     pim_pointer */
    TASK_RELEASE,      /* any word */
    TASK_RESERVE,      /* any word      cell offset */
    TASK_KEEP,         /* any word */
    TASK_WRITE_NODE,   /* node_task */
    TASK_LINK_NODE,    /* link_task */
    TASK_FREE_NODE,    /* cell offset */
    TASK_INSERT_DATA,  /* data_task */
    TASK_DELETE_DATA,  /* key */
    TASK_FRESH,        /* any word      where the unused memory starts */
    TASK_COPY,         /* copy_task */
    TASK_ADOPT,        /* adopt_task */
    TASK_APPEND,       /* append_task, by ascending level */
    TASK_HASH,         /* hash_task */
};

typedef struct wire_pair {
    uint64_t key, value;
} wire_pair;

/* A 64-bit number in a message that is aligned to 4 bytes only. */
typedef struct halves {
    uint32_t low, high;
} halves;

static inline halves halves_of(uint64_t number)
{
    return (halves){(uint32_t)number, (uint32_t)(number >> 32)};
}

static inline uint64_t whole_of(halves parts)
{
    return (uint64_t)parts.high << 32 | parts.low;
}

typedef struct get_reply {
    halves value;
    uint32_t found;
} get_reply;

/* The first `limit` pairs from `left` to `right`, both included. */
typedef struct scan_task {
    uint64_t left, right, limit;
} scan_task;

#define PUSH_INCLUSIVE 1u /* added to `at`: go right onto an equal key too */

typedef struct push_task {
    halves key;
    uint32_t at;
} push_task;

typedef struct node_task {
    lower_node node;
    uint64_t at;
} node_task;

typedef struct link_task {
    uint64_t right_key;
    pim_pointer right;
    uint64_t at;
} link_task;

typedef struct data_task {
    wire_pair pair;
    uint64_t at;
} data_task;

/* ---- A bulk load copies finished nodes to unused memory, and then makes them part of the list */

typedef struct copy_task {
    uint32_t at, bytes;
    uint64_t words[7];
} copy_task;

typedef struct adopt_task {
    uint32_t bytes, buckets;
    uint32_t pairs_in_table;   /* unless 0, the buckets were copied too, but for these: */
    uint32_t first_buckets[2]; /* which even an empty table uses */
} adopt_task;

/* The new nodes of one level. */
typedef struct append_task {
    halves first_key;
    uint32_t level, first, last;
} append_task;

/* Nodes that lie one after another, and are not yet in the hash table. */
typedef struct hash_task {
    uint32_t first, count;
} hash_task;

/* ---- Rules that both sides apply ---- */

/* One step of a search in the lower part. */
static inline pim_pointer lower_next(const lower_node *node, uint64_t key, bool inclusive)
{
    bool passes = node->right_key < key || (inclusive && node->right_key == key && node->right);
    return passes ? node->right : node->down;
}

/* A bijection of shifts and adds, since a module has no multiplier. */
static inline uint32_t stir(uint32_t x)
{
    x += x << 10;
    x ^= x >> 6;
    x += x << 3;
    x ^= x >> 11;
    x += x << 15;
    return x ^ (x >> 16);
}

/* Its low bits choose the bucket, and its high bits the height. */
static inline uint32_t local_hash(uint64_t key, uint32_t seed)
{
    return stir(stir(stir((uint32_t)key ^ seed) + (uint32_t)(key >> 32)));
}

/* The cells that a key takes in a local list: one on each of its levels. */
static inline uint32_t local_height(uint32_t hash)
{
    uint32_t height = 1;
    for (; hash >> 30 == 0 && height < LIST_LEVELS; hash <<= 2)
        height++;
    return height;
}

static inline uint32_t local_node_bytes(uint32_t hash)
{
    return local_height(hash) * CELL_BYTES;
}

static inline uint32_t bucket_mask_of(uint32_t buckets)
{
    return UINT32_MAX >> __builtin_clz(buckets - 1);
}

/* Linear hashing: a bucket that does not exist yet is still part of the one it will split from. */
static inline uint32_t bucket_among(uint32_t buckets, uint32_t mask, uint32_t hash)
{
    return (hash & mask) < buckets ? hash & mask : hash & (mask >> 1);
}

static inline uint32_t bucket_of(const store_state *state, uint32_t hash)
{
    return bucket_among(state->status.buckets, state->bucket_mask, hash);
}

#endif
