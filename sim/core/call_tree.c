#include "sim/core/call_tree.h"

#include <pim_fail.h>

/* Programs that are loaded later still get their roots. */
#define NODES_KEPT_FOR_ROOTS 1024

static uint32_t first_such_call(const pim_call_tree *tree, uint32_t number)
{
    const pim_call_node *call = &tree->nodes[number];
    for (uint32_t up = call->parent; tree->nodes[up].parent; up = tree->nodes[up].parent)
        if (tree->nodes[up].position == call->position && tree->nodes[up].target == call->target)
            return up;
    return number;
}

uint32_t pim_call_tree_enter(pim_call_tree *tree, const pim_executable *program, uint32_t parent,
                             uint32_t position, uint32_t target)
{
    uint32_t slot = (pim_site_of(parent, position) * 0x9e3779b1u >> 16) % COUNT_OF(tree->slots);
    for (; tree->slots[slot]; slot = (slot + 1) % COUNT_OF(tree->slots)) {
        const pim_call_node *node = &tree->nodes[tree->slots[slot]];
        if (node->parent == parent && node->position == position && node->target == target &&
            node->program == program) {
            tree->nodes[node->same_as].calls++;
            return node->same_as;
        }
    }
    if (tree->count + 1 >= MOST_CALL_NODES - (parent ? NODES_KEPT_FOR_ROOTS : 0))
        return parent;
    uint32_t number = ++tree->count;
    tree->slots[slot] = (uint16_t)number;
    tree->nodes[number] = (pim_call_node){program, parent, position, target, 0, 0};
    number = tree->nodes[number].same_as = first_such_call(tree, number);
    tree->nodes[number].calls++;
    return number;
}
