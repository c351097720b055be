/* The (a,b)-tree's queries and its check. */
#include "baselines/cpu/abtree.h"

#include <inttypes.h>

#include "baselines/kinds.h"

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
    return node->level ? (node_id)node->items[rank_of(node, key) - 1] : 0;
}

static uint64_t key_of(const void *memory)
{
    const ab_node *node = memory;
    return node->keys[node->count / 2];
}

uint32_t abtree_rank(cpu_tree *tree, node_id id, uint64_t key)
{
    const ab_node *node = ab_node_at(tree, id);
    uint32_t rank = rank_of(node, key), compared = rank + (rank < node->count) - (node->level > 0);
    node_touch(&tree->pool, id, 0, AB_KEY_AT(compared), false);
    return rank;
}

uint64_t abtree_item(cpu_tree *tree, node_id id, uint32_t i)
{
    node_touch(&tree->pool, id, AB_POINTER_AT(i), AB_POINTER_AT(i + 1), false);
    return ab_node_at(tree, id)->items[i];
}

/* The leaf whose range holds `key`, and the least key of that range. */
static node_id find_leaf(cpu_tree *tree, uint64_t key, uint64_t *low)
{
    node_id id = tree->root;
    for (*low = 0; ab_node_at(tree, id)->level;) {
        uint32_t i = abtree_rank(tree, id, key) - 1;
        *low = ab_node_at(tree, id)->keys[i];
        id = (node_id)abtree_item(tree, id, i);
    }
    return id;
}

static pimtree_answer get(cpu_tree *tree, uint64_t key)
{
    if (!tree->root)
        return (pimtree_answer){0};
    uint64_t low;
    node_id leaf = find_leaf(tree, key, &low);
    uint32_t rank = abtree_rank(tree, leaf, key);
    if (!rank || ab_node_at(tree, leaf)->keys[rank - 1] != key)
        return (pimtree_answer){0};
    return (pimtree_answer){key, abtree_item(tree, leaf, rank - 1), true};
}

/* If the leaf's least key was deleted, the answer may end the leaf before. */
static pimtree_answer predecessor(cpu_tree *tree, uint64_t key)
{
    for (uint64_t low; tree->root; key = low - 1) {
        node_id leaf = find_leaf(tree, key, &low);
        uint32_t rank = abtree_rank(tree, leaf, key);
        if (rank)
            return (pimtree_answer){ab_node_at(tree, leaf)->keys[rank - 1],
                                    abtree_item(tree, leaf, rank - 1), true};
        if (low == 0)
            break;
    }
    return (pimtree_answer){0};
}

static bool walk_below(cpu_tree *tree, node_id id, uint64_t from, pair_visitor *take, void *context)
{
    const ab_node *node = ab_node_at(tree, id);
    uint32_t rank = abtree_rank(tree, id, from);
    uint32_t first = rank && (node->level || node->keys[rank - 1] == from) ? rank - 1 : rank;
    uint32_t i = first;
    bool more = true;
    for (; more && i < node->count; i++)
        more = node->level
                   ? walk_below(tree, (node_id)abtree_item(tree, id, i), from, take, context)
                   : take(context, node->keys[i], node->items[i]);
    if (!node->level && i > first)
        node_touch(&tree->pool, id, AB_KEY_AT(first), AB_POINTER_AT(i), false);
    return more;
}

static void walk(cpu_tree *tree, uint64_t from, pair_visitor *take, void *context)
{
    if (tree->root)
        walk_below(tree, tree->root, from, take, context);
}

/* ---- The check ---- */

/* All keys below `id` must be from `low` to `high`. */
static pim_error check_below(tree_census *seen, uint64_t id, uint32_t level, uint64_t low,
                             uint64_t high)
{
    if (!id || id > seen->tree->pool.last_fresh)
        return FAIL(seen->why, PIM_ERROR_CORRUPT, "a link leads to no node");
    const ab_node *node = ab_node_at(seen->tree, (node_id)id);
    uint32_t least = id == seen->tree->root && !level ? 1 : AB_LEAST;
    if (node->level != level || node->count < least || node->count > AB_MOST)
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
            TRY(check_below(seen, node->items[i], level - 1, key,
                            i + 1 < node->count ? node->keys[i + 1] - 1 : high));
    }
    return PIM_OK;
}

static pim_error check(tree_census *seen)
{
    node_id root = seen->tree->root;
    return check_below(seen, root, ab_node_at(seen->tree, root)->level, 0, UINT64_MAX);
}

static pim_error open_abtree(void *self, batch *b, const index_setting *setting,
                             const pimtree_options *options)
{
    (void)options;
    static const tree_methods methods = {
        .layout = {.kept_bytes = sizeof(ab_node), .slot_bytes = 224, .first_slot_at = 16},
        .most_new_nodes = abtree_most_new_nodes,
        .insert = abtree_insert,
        .update = abtree_update,
        .remove = abtree_remove,
        .load = abtree_load,
        .get = get,
        .predecessor = predecessor,
        .walk = walk,
        .toward = toward,
        .key_of = key_of,
        .check = check,
    };
    return cpu_index_open(self, b, setting, &methods);
}

const pimtree_kind baseline_abtree = CPU_INDEX_KIND("abtree", open_abtree, 30);
