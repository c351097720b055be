/* An AVL tree: one pair in each node, and two nodes in each cache line. */
#include <inttypes.h>

#include "baselines/cpu/cpu_index.h"
#include "baselines/kinds.h"
#include "sim/support/error.h"

enum { LEFT, RIGHT };

/* A node holds the heights of its subtrees, so rebalancing reads no node that it does not turn. */
typedef struct bst_node {
    uint64_t key, value;
    node_id child[2];
    uint32_t height[2];
} bst_node;

static bst_node *visit(cpu_tree *tree, node_id id, bool written)
{
    node_touch(&tree->pool, id, 0, sizeof(bst_node), written);
    return node_at(&tree->pool, id);
}

/* ---- Queries ---- */

static node_id toward(const void *memory, uint64_t key)
{
    const bst_node *node = memory;
    return node->key == key ? 0 : node->child[node->key < key];
}

/* The node with the greatest key that is at most `key`. */
static node_id find_floor(cpu_tree *tree, uint64_t key)
{
    node_id best = 0;
    for (node_id id = tree->root; id;) {
        const bst_node *node = visit(tree, id, false);
        if (node->key == key)
            return id;
        best = node->key < key ? id : best;
        id = node->child[node->key < key];
    }
    return best;
}

static pimtree_answer predecessor(cpu_tree *tree, uint64_t key)
{
    node_id id = find_floor(tree, key);
    if (!id)
        return (pimtree_answer){0};
    const bst_node *node = node_at(&tree->pool, id);
    return (pimtree_answer){node->key, node->value, true};
}

static pimtree_answer get(cpu_tree *tree, uint64_t key)
{
    pimtree_answer floor = predecessor(tree, key);
    return floor.key == key ? floor : (pimtree_answer){0};
}

static void update(cpu_tree *tree, uint64_t key, uint64_t value)
{
    node_id id = find_floor(tree, key);
    if (id && ((const bst_node *)node_at(&tree->pool, id))->key == key)
        visit(tree, id, true)->value = value;
}

static bool walk_below(cpu_tree *tree, node_id id, uint64_t from, pair_visitor *take, void *context)
{
    while (id) {
        const bst_node *node = visit(tree, id, false);
        if (node->key > from && !walk_below(tree, node->child[LEFT], from, take, context))
            return false;
        if (node->key >= from && !take(context, node->key, node->value))
            return false;
        id = node->child[RIGHT];
    }
    return true;
}

static void walk(cpu_tree *tree, uint64_t from, pair_visitor *take, void *context)
{
    walk_below(tree, tree->root, from, take, context);
}

/* ---- Changes ---- */

typedef struct subtree {
    node_id root;
    uint32_t height;
} subtree;

static subtree subtree_at(node_id id, const bst_node *node)
{
    return (subtree){id, 1 + node->height[node->height[RIGHT] > node->height[LEFT]]};
}

static subtree child_of(const bst_node *node, int side)
{
    return (subtree){node->child[side], node->height[side]};
}

static void set_child(bst_node *node, int side, subtree child)
{
    node->child[side] = child.root;
    node->height[side] = child.height;
}

/* Lifts the child on `side` above the node. */
static subtree rotate(cpu_tree *tree, node_id id, int side)
{
    bst_node *node = visit(tree, id, true);
    node_id lifted_id = node->child[side];
    bst_node *lifted = visit(tree, lifted_id, true);
    set_child(node, side, child_of(lifted, !side));
    set_child(lifted, !side, subtree_at(id, node));
    return subtree_at(lifted_id, lifted);
}

/* Hangs `child` on a node that the search has read, and restores the balance. */
static subtree attach(cpu_tree *tree, node_id id, int side, subtree child)
{
    bst_node *node = node_at(&tree->pool, id);
    if (node->child[side] != child.root || node->height[side] != child.height)
        set_child(visit(tree, id, true), side, child);
    int tall = node->height[RIGHT] > node->height[LEFT];
    if (node->height[tall] - node->height[!tall] < 2)
        return subtree_at(id, node);
    const bst_node *below = visit(tree, node->child[tall], false);
    if (below->height[!tall] > below->height[tall])
        set_child(node, tall, rotate(tree, node->child[tall], !tall));
    return rotate(tree, id, tall);
}

static subtree insert_below(cpu_tree *tree, node_id id, uint64_t key, uint64_t value)
{
    if (!id) {
        id = node_pool_take(&tree->pool);
        *visit(tree, id, true) = (bst_node){.key = key, .value = value};
        tree->keys++;
        return (subtree){id, 1};
    }
    const bst_node *node = visit(tree, id, false);
    if (node->key == key) {
        visit(tree, id, true)->value = value;
        return subtree_at(id, node);
    }
    int side = node->key < key;
    return attach(tree, id, side, insert_below(tree, node->child[side], key, value));
}

static void insert(cpu_tree *tree, uint64_t key, uint64_t value)
{
    tree->root = insert_below(tree, tree->root, key, value).root;
}

/* Frees a node that has no child on the other side. */
static subtree replace_by_child(cpu_tree *tree, node_id id, int side)
{
    subtree child = child_of(node_at(&tree->pool, id), side);
    node_pool_give_back(&tree->pool, id);
    tree->keys--;
    return child;
}

/* Moves the least pair below `id` into `heir`. */
static subtree take_least(cpu_tree *tree, node_id id, bst_node *heir)
{
    const bst_node *node = visit(tree, id, false);
    if (node->child[LEFT])
        return attach(tree, id, LEFT, take_least(tree, node->child[LEFT], heir));
    heir->key = node->key;
    heir->value = node->value;
    return replace_by_child(tree, id, RIGHT);
}

static subtree remove_below(cpu_tree *tree, node_id id, uint64_t key)
{
    if (!id)
        return (subtree){0, 0};
    const bst_node *node = visit(tree, id, false);
    if (node->key != key) {
        int side = node->key < key;
        return attach(tree, id, side, remove_below(tree, node->child[side], key));
    }
    if (!node->child[LEFT] || !node->child[RIGHT])
        return replace_by_child(tree, id, node->child[LEFT] ? LEFT : RIGHT);
    return attach(tree, id, RIGHT, take_least(tree, node->child[RIGHT], visit(tree, id, true)));
}

static void remove_key(cpu_tree *tree, uint64_t key)
{
    tree->root = remove_below(tree, tree->root, key).root;
}

/* ---- The check ---- */

typedef struct inspection {
    const cpu_tree *tree;
    size_t nodes;
    uint64_t last_key;
    pim_message *why;
} inspection;

/* Heights fall on the way down, so this ends even on a cycle. */
static pim_error check_below(inspection *seen, subtree below)
{
    if (!below.root && !below.height)
        return PIM_OK;
    if (!below.root || below.root > seen->tree->pool.last_fresh)
        return FAIL(seen->why, PIM_ERROR_CORRUPT, "a link leads to no node");
    const bst_node *node = node_at(&seen->tree->pool, below.root);
    if (subtree_at(below.root, node).height != below.height ||
        node->height[LEFT] + 2 < below.height || node->height[RIGHT] + 2 < below.height)
        return FAIL(seen->why, PIM_ERROR_CORRUPT, "key %" PRIu64 " is out of balance", node->key);
    TRY(check_below(seen, child_of(node, LEFT)));
    if (seen->nodes++ && seen->last_key >= node->key)
        return FAIL(seen->why, PIM_ERROR_CORRUPT, "key %" PRIu64 " is out of order", node->key);
    seen->last_key = node->key;
    return check_below(seen, child_of(node, RIGHT));
}

static pim_error check(const cpu_tree *tree, size_t *nodes, size_t *keys, pim_message *why)
{
    inspection seen = {.tree = tree, .why = why};
    if (tree->root)
        TRY(check_below(&seen, subtree_at(tree->root, node_at(&tree->pool, tree->root))));
    *nodes = *keys = seen.nodes;
    return PIM_OK;
}

static size_t most_nodes(size_t keys)
{
    return keys;
}

static pim_error open_bst(void *self, batch *b, const index_setting *setting,
                          const pimtree_options *options)
{
    (void)options;
    static const tree_methods methods = {
        .node_bytes = sizeof(bst_node),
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

const pimtree_kind baseline_bst = CPU_INDEX_KIND("bst", open_bst);
