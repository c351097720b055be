/* The baselines, as kinds of index. */
#ifndef BASELINES_KINDS_H
#define BASELINES_KINDS_H

#include <pimtree_kind.h>

extern const pimtree_kind baseline_range;
extern const pimtree_kind baseline_range_classic;
extern const pimtree_kind baseline_jump_push;
extern const pimtree_kind baseline_push_pull;
extern const pimtree_kind baseline_abtree;
extern const pimtree_kind baseline_bst;

#endif
