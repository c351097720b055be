/* The (a,b)-tree's changes. The published tree never changes a node but for one pointer: it builds
 * a copy, and swaps that into the parent with atomic operations. A thread that meets another's
 * swap in the same parent starts again, which the model treats as waiting for a lock.
 *
 * Here the node is changed where it is, and only its slot in the model is new.
 */
#include <string.h>

#include "baselines/cpu/abtree.h"

/* nodes[l] is on level l, and is child number at[l + 1] of the next. Past the root they are 0. */
typedef struct path {
    node_id nodes[TREE_MAX_LEVELS + 1];
    uint32_t at[TREE_MAX_LEVELS + 1]; /* at[0] is the key's rank in the leaf */
} path;

/* True if the key is present. */
static bool search(cpu_tree *tree, uint64_t key, path *to)
{
    uint32_t level = ab_node_at(tree, tree->root)->level;
    to->nodes[level + 1] = 0;
    for (to->nodes[level] = tree->root; level > 0; level--) {
        to->at[level] = abtree_rank(tree, to->nodes[level], key) - 1;
        to->nodes[level - 1] = (node_id)abtree_item(tree, to->nodes[level], to->at[level]);
    }
    to->at[0] = abtree_rank(tree, to->nodes[0], key);
    return to->at[0] && ab_node_at(tree, to->nodes[0])->keys[to->at[0] - 1] == key;
}

/* ---- Entries. These touch no line. ---- */

static node_id new_node(cpu_tree *tree, uint32_t level)
{
    node_id id = node_pool_take(&tree->pool);
    ab_node_at(tree, id)->count = 0;
    ab_node_at(tree, id)->level = (uint16_t)level;
    tree->nodes_on_level[level]++;
    return id;
}

static void free_node(cpu_tree *tree, node_id id)
{
    tree->nodes_on_level[ab_node_at(tree, id)->level]--;
    node_pool_give_back(&tree->pool, id);
}

static void move_entries(ab_node *to, uint32_t at, const ab_node *from, uint32_t first,
                         uint32_t count)
{
    memmove(to->keys + at, from->keys + first, count * sizeof(uint64_t));
    memmove(to->items + at, from->items + first, count * sizeof(uint64_t));
}

static void append_entry(ab_node *node, uint64_t key, uint64_t item)
{
    node->keys[node->count] = key;
    node->items[node->count++] = item;
}

static void add_entry(ab_node *node, uint32_t at, uint64_t key, uint64_t item)
{
    move_entries(node, at + 1, node, at, node->count++ - at);
    node->keys[at] = key;
    node->items[at] = item;
}

static void drop_entry(ab_node *node, uint32_t at)
{
    move_entries(node, at, node, at + 1, --node->count - at);
}

/* Moves entries between two neighbours until the left has `kept`. */
static void share(ab_node *left, ab_node *right, uint32_t kept)
{
    uint32_t rest = left->count + right->count - kept;
    if (kept > left->count) {
        move_entries(left, left->count, right, 0, kept - left->count);
        move_entries(right, 0, right, kept - left->count, rest);
    } else {
        move_entries(right, left->count - kept, right, 0, right->count);
        move_entries(right, 0, left, kept, left->count - kept);
    }
    left->count = (uint16_t)kept;
    right->count = (uint16_t)rest;
}

/* A node with the two as its children. */
static node_id new_parent(cpu_tree *tree, node_id left, node_id right, uint64_t right_key)
{
    node_id id = new_node(tree, ab_node_at(tree, left)->level + 1u);
    append_entry(ab_node_at(tree, id), 0, left);
    append_entry(ab_node_at(tree, id), right_key, right);
    return id;
}

/* ---- What the published tree does to the memory ---- */

static void touch_whole(cpu_tree *tree, node_id id, bool written)
{
    uint32_t count = ab_node_at(tree, id)->count;
    node_touch(&tree->pool, id, 0, AB_POINTER_AT(count < AB_MOST ? count : AB_MOST), written);
}

/* An inner node is frozen first, by an atomic operation. */
static void copy(cpu_tree *tree, node_id id)
{
    if (ab_node_at(tree, id)->level) {
        node_lock(&tree->pool, id);
        node_unlock(&tree->pool, id);
    }
    touch_whole(tree, id, false);
    node_pool_move(&tree->pool, id);
    touch_whole(tree, id, true);
}

static void begin_swap(cpu_tree *tree, const path *to, uint32_t level)
{
    if (to->nodes[level + 1])
        node_lock(&tree->pool, to->nodes[level + 1]);
}

/* Swaps the pointer to the path's node on `level`. */
static void end_swap(cpu_tree *tree, const path *to, uint32_t level)
{
    node_id parent = to->nodes[level + 1];
    if (!parent)
        return;
    cpu_lock(&tree->pool.cpu, node_address(&tree->pool, parent) + AB_POINTER_AT(to->at[level + 1]));
    node_unlock(&tree->pool, parent);
}

static void replace_leaf(cpu_tree *tree, const path *to)
{
    begin_swap(tree, to, 0);
    copy(tree, to->nodes[0]);
    end_swap(tree, to, 0);
}

/* ---- Insert and update ---- */

/* A node that overflows gives way to three: its halves, and a parent for them. The next swap, one
 * level up, absorbs that parent. Returns whether there is to be one. */
static bool replace_or_split(cpu_tree *tree, const path *to, uint32_t level)
{
    node_id left = to->nodes[level], right = 0, carrier = 0;
    begin_swap(tree, to, level);
    copy(tree, left);
    if (ab_node_at(tree, left)->count > AB_MOST) {
        right = new_node(tree, level);
        share(ab_node_at(tree, left), ab_node_at(tree, right), (AB_MOST + 1) / 2);
        carrier = new_parent(tree, left, right, ab_node_at(tree, right)->keys[0]);
        touch_whole(tree, right, true);
        touch_whole(tree, carrier, true);
    }
    end_swap(tree, to, level);
    if (carrier && left == tree->root)
        tree->root = carrier;
    if (!carrier || carrier == tree->root)
        return false;
    add_entry(ab_node_at(tree, to->nodes[level + 1]), to->at[level + 1] + 1,
              ab_node_at(tree, right)->keys[0], right);
    free_node(tree, carrier);
    return true;
}

static void overwrite(cpu_tree *tree, const path *to, uint64_t value)
{
    ab_node_at(tree, to->nodes[0])->items[to->at[0] - 1] = value;
    replace_leaf(tree, to);
}

void abtree_insert(cpu_tree *tree, uint64_t key, uint64_t value)
{
    if (!tree->root)
        tree->root = new_node(tree, 0);
    path to;
    if (search(tree, key, &to)) {
        overwrite(tree, &to, value);
        return;
    }
    add_entry(ab_node_at(tree, to.nodes[0]), to.at[0], key, value);
    tree->keys++;
    for (uint32_t level = 0; replace_or_split(tree, &to, level);)
        level++;
}

void abtree_update(cpu_tree *tree, uint64_t key, uint64_t value)
{
    path to;
    if (tree->root && search(tree, key, &to))
        overwrite(tree, &to, value);
}

/* A node splits once for its first new entry at worst, and then once for every six. */
size_t abtree_most_new_nodes(const cpu_tree *tree, size_t keys, bool loading)
{
    size_t total = TREE_MAX_LEVELS + 1;
    for (size_t level = 0, entries = keys; level < TREE_MAX_LEVELS; level++) {
        size_t splits = (loading ? 1 : tree->nodes_on_level[level]) + entries / 6;
        entries = splits < entries ? splits : entries;
        total += entries;
    }
    return total;
}

/* ---- Delete ---- */

/* The path's node on `level` is too small: merges it with a neighbour, or evens the two out. */
static void mend(cpu_tree *tree, const path *to, uint32_t level)
{
    ab_node *parent = ab_node_at(tree, to->nodes[level + 1]);
    uint32_t i = to->at[level + 1] ? to->at[level + 1] - 1 : 0;
    node_id left_id = (node_id)parent->items[i], right_id = (node_id)parent->items[i + 1];
    ab_node *left = ab_node_at(tree, left_id), *right = ab_node_at(tree, right_id);
    uint32_t total = left->count + right->count;
    begin_swap(tree, to, level + 1);
    if (total < 2 * AB_LEAST) {
        touch_whole(tree, right_id, false);
        share(left, right, total);
        drop_entry(parent, i + 1);
        free_node(tree, right_id);
    } else {
        share(left, right, total / 2);
        parent->keys[i + 1] = right->keys[0];
        copy(tree, right_id);
    }
    copy(tree, left_id);
    copy(tree, to->nodes[level + 1]);
    end_swap(tree, to, level + 1);
}

void abtree_remove(cpu_tree *tree, uint64_t key)
{
    path to;
    if (!tree->root || !search(tree, key, &to))
        return;
    drop_entry(ab_node_at(tree, to.nodes[0]), to.at[0] - 1);
    tree->keys--;
    replace_leaf(tree, &to);
    for (uint32_t level = 0;
         to.nodes[level + 1] && ab_node_at(tree, to.nodes[level])->count < AB_LEAST; level++)
        mend(tree, &to, level);
    node_id old = tree->root;
    const ab_node *root = ab_node_at(tree, old);
    if (root->count == (root->level ? 1 : 0)) {
        tree->root = root->level ? (node_id)root->items[0] : 0;
        free_node(tree, old);
    }
}

/* ---- Bulk load ---- */

/* Under random inserts, the share of nodes with j entries tends to 12 / (j (j + 1)), for j from 6
 * to 11 (Yao's fringe analysis). Rounding down 12 / (1 + u), for a uniform u, gives just that. */
static uint32_t entries_for(node_id id)
{
    uint64_t one = (uint64_t)1 << 32, u = mix64(id) % one + 1;
    return (uint32_t)((AB_MOST + 1) * one / (one + u));
}

/* Starts a new last node on `level`, whose least key is to be `key`. */
static void start_node(cpu_tree *tree, node_id *last, uint32_t level, uint64_t key)
{
    node_id full = last[level];
    last[level] = new_node(tree, level);
    if (full == tree->root) {
        tree->root = last[level + 1] = new_parent(tree, full, last[level], key);
        return;
    }
    if (ab_node_at(tree, last[level + 1])->count >= entries_for(last[level + 1]))
        start_node(tree, last, level + 1, key);
    append_entry(ab_node_at(tree, last[level + 1]), key, last[level]);
}

static ab_node *child_from_end(const cpu_tree *tree, const ab_node *node, uint32_t place)
{
    return ab_node_at(tree, (node_id)node->items[node->count - place]);
}

/* A last node with a single entry takes one from the full node before it. */
static void fill_last_nodes(cpu_tree *tree)
{
    for (ab_node *node = ab_node_at(tree, tree->root), *child; node->level; node = child) {
        child = child_from_end(tree, node, 1);
        if (child->count >= AB_LEAST)
            continue;
        ab_node *before = child_from_end(tree, node, 2);
        share(before, child, before->count - 1u);
        node->keys[node->count - 1] = child->keys[0];
    }
}

void abtree_load(cpu_tree *tree, change_list piece)
{
    if (!tree->root)
        tree->root = new_node(tree, 0);
    node_id last[TREE_MAX_LEVELS];
    uint32_t level = ab_node_at(tree, tree->root)->level;
    for (last[level] = tree->root; level > 0; level--) {
        const ab_node *node = ab_node_at(tree, last[level]);
        last[level - 1] = (node_id)node->items[node->count - 1];
    }
    for (size_t i = 0; i < piece.count;) {
        if (ab_node_at(tree, last[0])->count >= entries_for(last[0]))
            start_node(tree, last, 0, piece.keys[i]);
        ab_node *leaf = ab_node_at(tree, last[0]);
        for (uint32_t full = entries_for(last[0]); leaf->count < full && i < piece.count; i++)
            append_entry(leaf, piece.keys[i], piece.values[i]);
    }
    fill_last_nodes(tree);
    tree->keys += piece.count;
}
