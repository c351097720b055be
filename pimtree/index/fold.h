/* Folding the changes that a batch makes to one key. */
#ifndef PIMTREE_INDEX_FOLD_H
#define PIMTREE_INDEX_FOLD_H

#include <pimtree_kind.h>

/* Replaces the caller's changes by one for each key, ascending. With no combiner the last wins. */
pim_error changes_fold(batch *b, change_list *changes, const pimtree_combiner *combiner);

#endif
