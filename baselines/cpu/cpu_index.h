/* Makes a kind of index out of a tree on the host, and charges the machine for it. */
#ifndef BASELINES_CPU_CPU_INDEX_H
#define BASELINES_CPU_CPU_INDEX_H

#include <pimtree_kind.h>

#include "baselines/cpu/node_pool.h"

#define TREE_MAX_LEVELS 32

typedef struct cpu_tree {
    node_pool pool;
    node_id root; /* 0 when empty */
    uint64_t keys;
    size_t nodes_on_level[TREE_MAX_LEVELS]; /* of an (a,b)-tree */
} cpu_tree;

/* What a check has reached so far. */
typedef struct tree_census {
    const cpu_tree *tree;
    size_t nodes, keys;
    uint64_t last_key;
    pim_message *why;
} tree_census;

/* Takes the next pair of a walk, and says whether to go on. */
typedef bool pair_visitor(void *context, uint64_t key, uint64_t value);

/* One operation at a time. */
typedef struct tree_methods {
    node_layout layout;
    /* That inserting or loading so many keys can need. */
    size_t (*most_new_nodes)(const cpu_tree *tree, size_t keys, bool loading);
    void (*insert)(cpu_tree *tree, uint64_t key, uint64_t value);
    void (*update)(cpu_tree *tree, uint64_t key, uint64_t value);
    void (*remove)(cpu_tree *tree, uint64_t key);
    /* Appends the piece in the shape that random inserts would give it, and frees no node. */
    void (*load)(cpu_tree *tree, change_list piece);
    pimtree_answer (*get)(cpu_tree *tree, uint64_t key);
    pimtree_answer (*predecessor)(cpu_tree *tree, uint64_t key);
    void (*walk)(cpu_tree *tree, uint64_t from, pair_visitor *visit, void *context);
    /* The child of `node` that a search enters, or 0. Touches no line. */
    node_id (*toward)(const void *node, uint64_t key);
    uint64_t (*key_of)(const void *node); /* one whose search passes through it */
    /* Checks the order and balance of a tree that is not empty. Touches no line. */
    pim_error (*check)(tree_census *seen);
} tree_methods;

typedef struct cpu_index {
    cpu_tree tree;
    const tree_methods *methods;
    pim_machine *machine;
    node_id last_settled; /* later nodes were loaded, and have yet to be scattered */
    bool loaded;
} cpu_index;

pim_error cpu_index_open(cpu_index *index, batch *b, const index_setting *setting,
                         const tree_methods *methods);
void cpu_index_close(void *self);
pim_error cpu_index_insert(void *self, batch *b, change_list changes);
pim_error cpu_index_update(void *self, batch *b, change_list changes);
pim_error cpu_index_remove(void *self, batch *b, change_list changes);
pim_error cpu_index_load(void *self, batch *b, change_list piece, uint64_t more_keys);
pim_error cpu_index_get(void *self, batch *b, const uint64_t *keys, size_t count,
                        pimtree_answer *answers);
pim_error cpu_index_predecessor(void *self, batch *b, const uint64_t *keys, size_t count,
                                pimtree_answer *answers);
pim_error cpu_index_scan(void *self, batch *b, range_list ranges, pair_list *found);
pim_error cpu_index_scan_count(void *self, batch *b, const uint64_t *starts, const uint64_t *limits,
                               size_t count, pair_list *found);
pim_error cpu_index_describe(void *self, batch *b, pimtree_info *info);
pim_error cpu_index_check(void *self, batch *b);

/* Queries change the cache model, so they run one at a time. Changes run in the caller's order, as
 * in the paper: sorted ones would share most of their paths. */
#define CPU_INDEX_KIND(kind_name, open_function, bytes_per_key)                                    \
    {                                                                                              \
        .name = (kind_name), .state_bytes = sizeof(cpu_index), .serial_queries = true,             \
        .direct_changes = true, .host_bytes_per_key = (bytes_per_key),                             \
        .host_bytes_per_insert = 16, .open = (open_function), .close = cpu_index_close,            \
        .insert = cpu_index_insert, .update = cpu_index_update, .remove = cpu_index_remove,        \
        .load = cpu_index_load, .get = cpu_index_get, .predecessor = cpu_index_predecessor,        \
        .scan = cpu_index_scan, .scan_count = cpu_index_scan_count,                                \
        .describe = cpu_index_describe, .check = cpu_index_check                                   \
    }

#endif
