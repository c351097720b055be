/* Brown's lock-free (a,b)-tree, with its pairs in the leaves. The model sees the published node:
 *
 *     | header: 32 bytes | 11 keys | 11 pointers |     208 bytes, in a slot of 224
 *
 * A search reads the keys in order until it passes its own, and then one pointer.
 */
#ifndef BASELINES_CPU_ABTREE_H
#define BASELINES_CPU_ABTREE_H

#include "baselines/cpu/cpu_index.h"

enum { AB_LEAST = 2, AB_MOST = 11 }; /* a and b */

#define AB_KEY_AT(i) (32 + (size_t)(i)*8)
#define AB_POINTER_AT(i) AB_KEY_AT(AB_MOST + (i))

/* An item is a value in a leaf, and a child above. There keys[i] is at most the least key below
 * child i, and greater than all below child i - 1; the published node leaves out the first. */
typedef struct ab_node {
    uint32_t slot;
    uint16_t count, level;                          /* leaves have level 0 */
    uint64_t keys[AB_MOST + 1], items[AB_MOST + 1]; /* the last only until the node splits */
} ab_node;

static inline ab_node *ab_node_at(const cpu_tree *tree, node_id id)
{
    return node_at(&tree->pool, id);
}

/* Searches a node: how many of its keys are at most `key`. Above the leaves, one at least. */
uint32_t abtree_rank(cpu_tree *tree, node_id id, uint64_t key);

/* Reads one item. */
uint64_t abtree_item(cpu_tree *tree, node_id id, uint32_t i);

size_t abtree_most_new_nodes(const cpu_tree *tree, size_t keys, bool loading);
void abtree_insert(cpu_tree *tree, uint64_t key, uint64_t value);
void abtree_update(cpu_tree *tree, uint64_t key, uint64_t value);
void abtree_remove(cpu_tree *tree, uint64_t key);
void abtree_load(cpu_tree *tree, change_list piece);

#endif
