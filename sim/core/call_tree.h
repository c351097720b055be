/* Every chain of calls that has been seen, as a tree. A node and the position of an instruction
 * make a site: 32 bits that stand for a whole backtrace. */
#ifndef SIM_CORE_CALL_TREE_H
#define SIM_CORE_CALL_TREE_H

#include "sim/core/simulator.h"

#define SITE_POSITION_BITS 17
#define MOST_CALL_NODES (1u << (32 - SITE_POSITION_BITS))

typedef uint32_t pim_site;

/* Node 0 is none. A root has no parent, and stands for a program's start. */
typedef struct pim_call_node {
    const pim_executable *program;
    uint32_t parent, position, target; /* the call is from `position` to `target` */
    uint32_t same_as;                  /* itself or, for a recursive call, the first such call */
    uint64_t calls;
} pim_call_node;

typedef struct pim_call_tree {
    uint32_t count; /* past node 0 */
    uint16_t slots[2 * MOST_CALL_NODES];
    pim_call_node nodes[MOST_CALL_NODES];
} pim_call_tree;

/* The node of a call. Once the tree is full, a new callee shares its caller's. */
uint32_t pim_call_tree_enter(pim_call_tree *tree, const pim_executable *program, uint32_t parent,
                             uint32_t position, uint32_t target);

static inline pim_site pim_site_of(uint32_t node, uint32_t position)
{
    return node << SITE_POSITION_BITS | position;
}

static inline uint32_t pim_site_node(pim_site site)
{
    return site >> SITE_POSITION_BITS;
}

static inline uint32_t pim_site_position(pim_site site)
{
    return site % (1u << SITE_POSITION_BITS);
}

#endif
