/* An (a,b)-tree with its pairs in the leaves. A node takes four cache lines:
 *
 *     | count, keys 0-6 | keys 7-14 | slots 0-7 | slots 8-14 |
 *
 * A slot holds a value in a leaf, and a child above. There keys[i] is at most the least key below
 * child i, and greater than all below child i - 1. A search reads the keys in order until it passes
 * its own, and then one slot. Changes work from the top down: they split a full node, or fill a
 * least one, before they enter it.
 */
#include <inttypes.h>
#include <string.h>

#include "baselines/cpu/cpu_index.h"
#include "baselines/kinds.h"
#include "sim/support/error.h"

enum { LEAST = 6, MOST = 15 }; /* a and b */

typedef struct ab_node {
    uint32_t count, level; /* leaves have level 0 */
    uint64_t keys[MOST];
    uint64_t slots[MOST + 1]; /* the last is padding */
} ab_node;

#define KEY_AT(i) (offsetof(ab_node, keys) + (i) * sizeof(uint64_t))
#define SLOT_AT(i) (offsetof(ab_node, slots) + (i) * sizeof(uint64_t))

static ab_node *peek(const cpu_tree *tree, node_id id)
{
    return node_at(&tree->pool, id);
}

static ab_node *header(cpu_tree *tree, node_id id, bool written)
{
    node_touch(&tree->pool, id, 0, KEY_AT(0), written);
    return peek(tree, id);
}

static uint64_t *key_in(cpu_tree *tree, node_id id, uint32_t i, bool written)
{
    node_touch(&tree->pool, id, KEY_AT(i), KEY_AT(i + 1), written);
    return &peek(tree, id)->keys[i];
}

static uint64_t *slot_in(cpu_tree *tree, node_id id, uint32_t i, bool written)
{
    node_touch(&tree->pool, id, SLOT_AT(i), SLOT_AT(i + 1), written);
    return &peek(tree, id)->slots[i];
}

static node_id child_at(cpu_tree *tree, node_id id, uint32_t i)
{
    return (node_id)*slot_in(tree, id, i, false);
}

static void touch_entries(cpu_tree *tree, node_id id, uint32_t first, uint32_t count, bool written)
{
    node_touch(&tree->pool, id, KEY_AT(first), KEY_AT(first + count), written);
    node_touch(&tree->pool, id, SLOT_AT(first), SLOT_AT(first + count), written);
}

/* How many of the node's keys are at most `key`. Above the leaves that is one at least. */
static uint32_t rank_of(const ab_node *node, uint64_t key)
{
    uint32_t rank = 0;
    for (uint32_t i = 0; i < node->count; i++)
        rank += node->keys[i] <= key;
    return rank;
}

static node_id toward(const void *memory, uint64_t key)
{
    const ab_node *node = memory;
    return node->level ? (node_id)node->slots[rank_of(node, key) - 1] : 0;
}

static uint32_t rank_in(cpu_tree *tree, node_id id, uint64_t key)
{
    const ab_node *node = peek(tree, id);
    uint32_t rank = rank_of(node, key);
    node_touch(&tree->pool, id, 0, KEY_AT(rank + (rank < node->count)), false);
    return rank;
}

/* ---- Queries ---- */

/* The leaf whose range holds `key`, and the least key of that range. */
static node_id find_leaf(cpu_tree *tree, uint64_t key, uint64_t *low)
{
    node_id id = tree->root;
    for (*low = 0; peek(tree, id)->level;) {
        uint32_t i = rank_in(tree, id, key) - 1;
        *low = peek(tree, id)->keys[i];
        id = child_at(tree, id, i);
    }
    return id;
}

static uint64_t *find_value(cpu_tree *tree, uint64_t key, bool written)
{
    if (!tree->root)
        return NULL;
    uint64_t low;
    node_id leaf = find_leaf(tree, key, &low);
    uint32_t rank = rank_in(tree, leaf, key);
    bool present = rank && peek(tree, leaf)->keys[rank - 1] == key;
    return present ? slot_in(tree, leaf, rank - 1, written) : NULL;
}

static pimtree_answer get(cpu_tree *tree, uint64_t key)
{
    const uint64_t *value = find_value(tree, key, false);
    return value ? (pimtree_answer){key, *value, true} : (pimtree_answer){0};
}

static void update(cpu_tree *tree, uint64_t key, uint64_t value)
{
    uint64_t *slot = find_value(tree, key, true);
    if (slot)
        *slot = value;
}

/* If the leaf's least key was deleted, the answer may end the leaf before. */
static pimtree_answer predecessor(cpu_tree *tree, uint64_t key)
{
    for (uint64_t low; tree->root; key = low - 1) {
        node_id leaf = find_leaf(tree, key, &low);
        uint32_t rank = rank_in(tree, leaf, key);
        if (rank)
            return (pimtree_answer){peek(tree, leaf)->keys[rank - 1],
                                    *slot_in(tree, leaf, rank - 1, false), true};
        if (low == 0)
            break;
    }
    return (pimtree_answer){0};
}

static bool walk_below(cpu_tree *tree, node_id id, uint64_t from, pair_visitor *take, void *context)
{
    const ab_node *node = peek(tree, id);
    uint32_t rank = rank_in(tree, id, from);
    uint32_t first = rank && (node->level || node->keys[rank - 1] == from) ? rank - 1 : rank;
    uint32_t i = first;
    bool more = true;
    for (; more && i < node->count; i++)
        more = node->level ? walk_below(tree, child_at(tree, id, i), from, take, context)
                           : take(context, node->keys[i], node->slots[i]);
    if (!node->level && i > first)
        touch_entries(tree, id, first, i - first, false);
    return more;
}

static void walk(cpu_tree *tree, uint64_t from, pair_visitor *take, void *context)
{
    if (tree->root)
        walk_below(tree, tree->root, from, take, context);
}

/* ---- Changes ---- */

static void move_entries(cpu_tree *tree, node_id to, uint32_t at, node_id from, uint32_t first,
                         uint32_t count)
{
    if (count == 0)
        return;
    if (from != to)
        touch_entries(tree, from, first, count, false);
    touch_entries(tree, to, at, count, true);
    memmove(peek(tree, to)->keys + at, peek(tree, from)->keys + first, count * sizeof(uint64_t));
    memmove(peek(tree, to)->slots + at, peek(tree, from)->slots + first, count * sizeof(uint64_t));
}

static void add_entry(cpu_tree *tree, node_id id, uint32_t at, uint64_t key, uint64_t slot)
{
    move_entries(tree, id, at + 1, id, at, header(tree, id, true)->count++ - at);
    *key_in(tree, id, at, true) = key;
    *slot_in(tree, id, at, true) = slot;
}

static void drop_entry(cpu_tree *tree, node_id id, uint32_t at)
{
    move_entries(tree, id, at, id, at + 1, --header(tree, id, true)->count - at);
}

static node_id new_node(cpu_tree *tree, uint32_t level)
{
    node_id id = node_pool_take(&tree->pool);
    ab_node *node = header(tree, id, true);
    node->count = 0;
    node->level = level;
    return id;
}

/* Moves entries between two neighbours until the left has `kept`. */
static void share(cpu_tree *tree, node_id left_id, node_id right_id, uint32_t kept)
{
    ab_node *left = header(tree, left_id, true), *right = header(tree, right_id, true);
    uint32_t rest = left->count + right->count - kept;
    if (kept > left->count) {
        move_entries(tree, left_id, left->count, right_id, 0, kept - left->count);
        move_entries(tree, right_id, 0, right_id, kept - left->count, rest);
    } else {
        move_entries(tree, right_id, left->count - kept, right_id, 0, right->count);
        move_entries(tree, right_id, 0, left_id, kept, left->count - kept);
    }
    left->count = kept;
    right->count = rest;
}

static void split_child(cpu_tree *tree, node_id parent, uint32_t i)
{
    node_id left = child_at(tree, parent, i), right = new_node(tree, peek(tree, left)->level);
    share(tree, left, right, (MOST + 1) / 2);
    add_entry(tree, parent, i + 1, peek(tree, right)->keys[0], right);
}

static void insert(cpu_tree *tree, uint64_t key, uint64_t value)
{
    if (!tree->root)
        tree->root = new_node(tree, 0);
    node_id id = tree->root;
    if (peek(tree, id)->count == MOST) {
        tree->root = new_node(tree, peek(tree, id)->level + 1);
        add_entry(tree, tree->root, 0, 0, id);
        id = tree->root;
    }
    while (peek(tree, id)->level) {
        uint32_t i = rank_in(tree, id, key) - 1;
        node_id child = child_at(tree, id, i);
        if (peek(tree, child)->count == MOST)
            split_child(tree, id, i);
        else
            id = child;
    }
    uint32_t rank = rank_in(tree, id, key);
    if (rank && peek(tree, id)->keys[rank - 1] == key) {
        *slot_in(tree, id, rank - 1, true) = value;
        return;
    }
    add_entry(tree, id, rank, key, value);
    tree->keys++;
}

/* Merges children i and i + 1, or evens them out if they would not fit one node. */
static void fill_children(cpu_tree *tree, node_id parent, uint32_t i)
{
    node_id left = child_at(tree, parent, i), right = child_at(tree, parent, i + 1);
    uint32_t total = peek(tree, left)->count + peek(tree, right)->count;
    share(tree, left, right, total <= MOST ? total : total / 2);
    if (total <= MOST) {
        drop_entry(tree, parent, i + 1);
        node_pool_give_back(&tree->pool, right);
    } else {
        *key_in(tree, parent, i + 1, true) = peek(tree, right)->keys[0];
    }
}

static void remove_key(cpu_tree *tree, uint64_t key)
{
    node_id id = tree->root;
    if (!id)
        return;
    while (peek(tree, id)->level) {
        uint32_t i = rank_in(tree, id, key) - 1;
        node_id child = child_at(tree, id, i);
        if (peek(tree, child)->count == LEAST)
            fill_children(tree, id, i ? i - 1 : 0);
        else
            id = child;
    }
    uint32_t rank = rank_in(tree, id, key);
    if (rank && peek(tree, id)->keys[rank - 1] == key) {
        drop_entry(tree, id, rank - 1);
        tree->keys--;
    }
    node_id root = tree->root;
    if (peek(tree, root)->count == (peek(tree, root)->level ? 1 : 0)) {
        tree->root = peek(tree, root)->level ? child_at(tree, root, 0) : 0;
        node_pool_give_back(&tree->pool, root);
    }
}

/* ---- The check ---- */

typedef struct inspection {
    const cpu_tree *tree;
    size_t nodes, keys;
    pim_message *why;
} inspection;

/* All keys below `id` must be from `low` to `high`. */
static pim_error check_below(inspection *seen, uint64_t id, uint32_t level, uint64_t low,
                             uint64_t high)
{
    if (!id || id > seen->tree->pool.last_fresh)
        return FAIL(seen->why, PIM_ERROR_CORRUPT, "a link leads to no node");
    const ab_node *node = peek(seen->tree, (node_id)id);
    uint32_t least = id != seen->tree->root ? LEAST : level ? 2 : 1;
    if (node->level != level || node->count < least || node->count > MOST)
        return FAIL(seen->why, PIM_ERROR_CORRUPT, "a node on level %u has level %u and %u entries",
                    level, node->level, node->count);
    seen->nodes++;
    seen->keys += level ? 0 : node->count;
    for (uint32_t i = 0; i < node->count; i++) {
        uint64_t key = node->keys[i];
        bool follows = i ? key > node->keys[i - 1] : level ? key == low : key >= low;
        if (!follows || key > high)
            return FAIL(seen->why, PIM_ERROR_CORRUPT, "key %" PRIu64 " is out of order", key);
        if (level)
            TRY(check_below(seen, node->slots[i], level - 1, key,
                            i + 1 < node->count ? node->keys[i + 1] - 1 : high));
    }
    return PIM_OK;
}

static pim_error check(const cpu_tree *tree, size_t *nodes, size_t *keys, pim_message *why)
{
    inspection seen = {.tree = tree, .why = why};
    if (tree->root)
        TRY(check_below(&seen, tree->root, peek(tree, tree->root)->level, 0, UINT64_MAX));
    *nodes = seen.nodes;
    *keys = seen.keys;
    return PIM_OK;
}

/* keys / a + keys / a^2 + ..., and the root. */
static size_t most_nodes(size_t keys)
{
    return keys / (LEAST - 1) + 2;
}

static pim_error open_abtree(void *self, batch *b, const index_setting *setting,
                             const pimtree_options *options)
{
    (void)options;
    static const tree_methods methods = {
        .node_bytes = sizeof(ab_node),
        .most_nodes = most_nodes,
        .insert = insert,
        .update = update,
        .remove = remove_key,
        .get = get,
        .predecessor = predecessor,
        .walk = walk,
        .toward = toward,
        .check = check,
    };
    return cpu_index_open(self, b, setting, &methods);
}

const pimtree_kind baseline_abtree = CPU_INDEX_KIND("abtree", open_abtree);
