/* Bronson's optimistic AVL tree. The model sees the published node: one pair, its height, a lock,
 * a version, and three pointers, in one cache line. A search takes no lock. A change locks the
 * parent, and then mends heights and rotates upwards, each step under its own locks. */
#include <inttypes.h>

#include "baselines/cpu/cpu_index.h"
#include "baselines/kinds.h"

enum { LEFT, RIGHT };
enum { PUBLISHED_BYTES = 56 };

/* Unlike the published node, this holds its children's heights, which saves the simulator misses.
 */
typedef struct bst_node {
    uint32_t slot;
    uint16_t height[2];
    node_id child[2];
    uint64_t key, value;
} bst_node;

static bst_node *peek(const cpu_tree *tree, node_id id)
{
    return node_at(&tree->pool, id);
}

static bst_node *visit(cpu_tree *tree, node_id id, bool written)
{
    node_touch(&tree->pool, id, 0, PUBLISHED_BYTES, written);
    return peek(tree, id);
}

static bst_node *write_under_lock(cpu_tree *tree, node_id id)
{
    node_lock(&tree->pool, id);
    node_unlock(&tree->pool, id);
    return peek(tree, id);
}

/* ---- Queries ---- */

static node_id toward(const void *memory, uint64_t key)
{
    const bst_node *node = memory;
    return node->key == key ? 0 : node->child[node->key < key];
}

static uint64_t key_of(const void *memory)
{
    return ((const bst_node *)memory)->key;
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
    return (pimtree_answer){peek(tree, id)->key, peek(tree, id)->value, true};
}

static pimtree_answer get(cpu_tree *tree, uint64_t key)
{
    pimtree_answer floor = predecessor(tree, key);
    return floor.key == key ? floor : (pimtree_answer){0};
}

static void update(cpu_tree *tree, uint64_t key, uint64_t value)
{
    node_id id = find_floor(tree, key);
    if (id && peek(tree, id)->key == key)
        write_under_lock(tree, id)->value = value;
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
    return (subtree){id, 1u + node->height[node->height[RIGHT] > node->height[LEFT]]};
}

static subtree child_of(const bst_node *node, int side)
{
    return (subtree){node->child[side], node->height[side]};
}

static void set_child(bst_node *node, int side, subtree child)
{
    node->child[side] = child.root;
    node->height[side] = (uint16_t)child.height;
}

/* Reads a child's height, or mends its pointer to its parent. */
static void visit_child(cpu_tree *tree, const bst_node *node, int side, bool written)
{
    if (node->child[side])
        visit(tree, node->child[side], written);
}

/* Lifts the child on `side` above the node. */
static subtree rotate(cpu_tree *tree, node_id id, int side)
{
    bst_node *node = peek(tree, id);
    node_id lifted_id = node->child[side];
    bst_node *lifted = peek(tree, lifted_id);
    node_lock(&tree->pool, id);
    node_lock(&tree->pool, lifted_id);
    visit_child(tree, lifted, side, false);
    visit_child(tree, lifted, !side, true);
    set_child(node, side, child_of(lifted, !side));
    set_child(lifted, !side, subtree_at(id, node));
    node_unlock(&tree->pool, lifted_id);
    node_unlock(&tree->pool, id);
    return subtree_at(lifted_id, lifted);
}

/* Hangs `child` on a node that the search has read, and restores the balance. A new height below
 * makes it read the other child's, but it is locked only if a pointer or its own height changes. */
static subtree attach(cpu_tree *tree, node_id id, int side, subtree child)
{
    bst_node *node = peek(tree, id);
    subtree old = child_of(node, side), before = subtree_at(id, node);
    set_child(node, side, child);
    if (old.height != child.height)
        visit_child(tree, node, !side, false);
    if (old.root != child.root || subtree_at(id, node).height != before.height)
        write_under_lock(tree, id);
    int tall = node->height[RIGHT] > node->height[LEFT];
    if (node->height[tall] - node->height[!tall] < 2)
        return subtree_at(id, node);
    const bst_node *below = peek(tree, node->child[tall]);
    if (below->height[!tall] > below->height[tall])
        set_child(node, tall, rotate(tree, node->child[tall], !tall));
    return rotate(tree, id, tall);
}

static node_id new_leaf(cpu_tree *tree, uint64_t key, uint64_t value)
{
    node_id id = node_pool_take(&tree->pool);
    bst_node *node = visit(tree, id, true);
    *node = (bst_node){.slot = node->slot, .key = key, .value = value};
    tree->keys++;
    return id;
}

static subtree insert_below(cpu_tree *tree, node_id id, uint64_t key, uint64_t value)
{
    if (!id)
        return (subtree){new_leaf(tree, key, value), 1};
    const bst_node *node = visit(tree, id, false);
    if (node->key == key) {
        write_under_lock(tree, id)->value = value;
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
    const bst_node *node = write_under_lock(tree, id);
    subtree child = child_of(node, side);
    visit_child(tree, node, side, true);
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
    bst_node *heir = write_under_lock(tree, id);
    return attach(tree, id, RIGHT, take_least(tree, node->child[RIGHT], heir));
}

static void remove_key(cpu_tree *tree, uint64_t key)
{
    tree->root = remove_below(tree, tree->root, key).root;
}

/* ---- Bulk load ---- */

/* The tree of `left`, the node and `right`, in that order, whatever their heights. */
static subtree join(cpu_tree *tree, subtree left, node_id id, subtree right)
{
    if (left.height > right.height + 1)
        return attach(tree, left.root, RIGHT,
                      join(tree, child_of(peek(tree, left.root), RIGHT), id, right));
    if (right.height > left.height + 1)
        return attach(tree, right.root, LEFT,
                      join(tree, left, id, child_of(peek(tree, right.root), LEFT)));
    bst_node *node = peek(tree, id);
    set_child(node, LEFT, left);
    set_child(node, RIGHT, right);
    return subtree_at(id, node);
}

/* A node that has its left subtree, and waits for its right one. */
typedef struct open_node {
    subtree left;
    node_id id;
    uint32_t arrival;
} open_node;

enum { MOST_OPEN = 64 };

/* Builds the tree that inserts in the order of arrival would give, in which each node is above the
 * later ones, and balances it on the way up. So old nodes, which share pages, end near the root. */
static void load(cpu_tree *tree, change_list piece)
{
    subtree old = tree->root ? subtree_at(tree->root, peek(tree, tree->root)) : (subtree){0, 0};
    open_node open[MOST_OPEN] = {{old, new_leaf(tree, piece.keys[0], piece.values[0]), 0}};
    size_t count = 1;
    for (size_t i = 1; i < piece.count; i++) {
        node_id id = new_leaf(tree, piece.keys[i], piece.values[i]);
        open_node next = {{0, 0}, id, node_arrival(id)};
        for (; open[count - 1].arrival > next.arrival || count == MOST_OPEN; count--)
            next.left = join(tree, open[count - 1].left, open[count - 1].id, next.left);
        open[count++] = next;
    }
    subtree whole = {0, 0};
    while (count-- > 0)
        whole = join(tree, open[count].left, open[count].id, whole);
    tree->root = whole.root;
}

/* ---- The check ---- */

/* Heights fall on the way down, so this ends even on a cycle. */
static pim_error check_below(tree_census *seen, subtree below)
{
    if (!below.root && !below.height)
        return PIM_OK;
    if (!below.root || below.root > seen->tree->pool.last_fresh)
        return FAIL(seen->why, PIM_ERROR_CORRUPT, "a link leads to no node");
    const bst_node *node = peek(seen->tree, below.root);
    if (subtree_at(below.root, node).height != below.height ||
        node->height[LEFT] + 2u < below.height || node->height[RIGHT] + 2u < below.height)
        return FAIL(seen->why, PIM_ERROR_CORRUPT, "key %" PRIu64 " is out of balance", node->key);
    TRY(check_below(seen, child_of(node, LEFT)));
    seen->keys++;
    if (seen->nodes++ && seen->last_key >= node->key)
        return FAIL(seen->why, PIM_ERROR_CORRUPT, "key %" PRIu64 " is out of order", node->key);
    seen->last_key = node->key;
    return check_below(seen, child_of(node, RIGHT));
}

static pim_error check(tree_census *seen)
{
    return check_below(seen, subtree_at(seen->tree->root, peek(seen->tree, seen->tree->root)));
}

static size_t most_new_nodes(const cpu_tree *tree, size_t keys, bool loading)
{
    (void)tree;
    (void)loading;
    return keys;
}

static pim_error open_bst(void *self, batch *b, const index_setting *setting,
                          const pimtree_options *options)
{
    (void)options;
    static const tree_methods methods = {
        .layout = {.kept_bytes = sizeof(bst_node), .slot_bytes = LINE_BYTES},
        .most_new_nodes = most_new_nodes,
        .insert = insert,
        .update = update,
        .remove = remove_key,
        .load = load,
        .get = get,
        .predecessor = predecessor,
        .walk = walk,
        .toward = toward,
        .key_of = key_of,
        .check = check,
    };
    return cpu_index_open(self, b, setting, &methods);
}

const pimtree_kind baseline_bst = CPU_INDEX_KIND("bst", open_bst, 33);
